import { ConfigError } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import { ownAddresses } from '../../config/own-addresses.js';
import { smimeFiles } from '../../identity/key-files.js';
import { expiresSoon } from '../../identity/keys.js';
import { type Authorities, authoritiesOf } from '../../identity/smime/authorities.js';
import { allows, canEncrypt, dayOf, generalFault } from '../../identity/smime/fitness.js';
import { isListed, isStale } from '../../identity/smime/revocation.js';
import { sealing } from '../../identity/smime/seal.js';
import { readTrackerKeys } from '../../identity/smime/tracker-keys.js';
import { english } from '../../language/voice.js';
import { type CheckResult, okUnless } from './result.js';

/** Loads PKI.js, so it is imported only if the settings name any file. */
export async function checkSmime(config: Config): Promise<CheckResult> {
  const [authorities, now] = [await authoritiesOf(config), new Date()];
  const { certificates, lists } = authorities;
  const own = readTrackerKeys(smimeFiles(config)).keys.map(({ certificate }) => certificate);
  await sealing(config);

  const signing = config.smime.sign ? own.find((certificate) => allows(certificate, 'signing')) : undefined;
  const current = [...new Set([signing, own.find(canEncrypt)])].filter((each) => each !== undefined);
  for (const certificate of current) {
    const fault = generalFault(certificate, now);
    if (fault) throw new ConfigError(`smime.certificate ${english(fault)}`);
  }
  const unnamed = ownAddresses(config).filter((address) =>
    current.some((each) => !each.addresses.includes(address)),
  );
  const isUsable = certificates.some((certificate) => !generalFault(certificate, now));
  return okUnless(
    [
      certificates.length > 0 &&
        !isUsable &&
        'every authority in authentication.smime_ca is expired, weak or not for mail',
      ...certificates
        .filter((each) => expiresSoon(each) && each.expires > now)
        .map(({ label, expires }) => `the authority "${label}" expires on ${dayOf(expires)}`),
      ...warningsOnLists(authorities, now),
      current.some((each) => isListed(lists, each)) && 'smime.certificate is on a revocation list',
      own.length > 0 &&
        !own.some(canEncrypt) &&
        'nothing can be encrypted to smime.certificate: its key usage does not allow it',
      unnamed.length > 0 &&
        `mail programs will not accept smime.certificate for ${unnamed.join(', ')}, which it does not name`,
    ],
    [
      `authorities: ${certificates.length}`,
      `revocation lists: ${lists.length}`,
      current[0]
        ? `the tracker's certificate is valid until ${dayOf(current[0].expires)}`
        : 'the tracker has no certificate',
    ].join(', '),
  );
}

function warningsOnLists({ certificates, lists }: Authorities, now: Date): (string | false)[] {
  return [...new Map(lists.map((list) => [list.issuer, list])).values()].flatMap(
    ({ issuer, issuerLabel, file }) => [
      !lists.some((list) => list.issuer === issuer && !list.isDelta && !isStale(list, now)) &&
        `"${issuerLabel}" vouches for nobody, because it has no current, full revocation list: renew ${file} and reload`,
      !certificates.some(({ subject }) => subject === issuer) &&
        `the signature on ${file} can be checked only with a mail: add "${issuerLabel}" to authentication.smime_ca`,
    ],
  );
}
