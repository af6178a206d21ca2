import type { Config } from '../../config/load.js';
import { say } from '../../language/words.js';
import { aligns } from './alignment.js';
import { affordable, coverageOf, signaturesOf, splitRaw, weaknessOf } from './dkim.js';
import { findKeyRecords } from './dkim-keys.js';
import { dkimVerifier } from './dkim-verify.js';
import { dmarcOf } from './dmarc.js';
import { resolverFor } from './dns/resolver.js';
import { type DomainEvidence, type DomainQuestion, FORWARDED, noEvidence, SPF_FAILURES } from './evidence.js';
import { checkSpf, type UntrustedClient } from './spf.js';

/** RFC 6376 counts such mail as unsigned. Other verifiers pass it, so domains leave the flag on even under `p=reject`. */
const TESTING = say('dkim-testing');

/**
 * mailauth checks SPF. DMARC is judged here, because its own check lets a relaxed match satisfy
 * a strict policy, and needs a record before it looks at alignment.
 */
export async function checkWithDns(
  config: Config,
  question: DomainQuestion,
  client: UntrustedClient,
): Promise<DomainEvidence> {
  const { domain } = question;
  const resolver = resolverFor(config);
  const dmarc = dmarcOf(resolver, domain);
  const mail = splitRaw(question.raw);
  // The keys are fetched meanwhile, though they are needed only if SPF proves nothing.
  const signatures = affordable(signaturesOf(mail, domain)).map((signature) => ({
    signature,
    records: findKeyRecords(signature, resolver),
  }));
  // A proxy may be unable to name the client, and a sender such as <root> has no domain.
  const hasSpfSubject = client.address !== '' && (client.mailFrom === '' || /.@/.test(client.mailFrom));
  const spf = hasSpfSubject ? await checkSpf(client, resolver) : null;
  const spfSays = !spf
    ? 'none'
    : aligns(spf.domain, domain)
      ? await forDmarc(spf.result, () => dmarc.aligns(spf.domain, 'spf'))
      : 'unaligned';
  if (spfSays === 'pass' && question.isOwnEnvelope(client.mailFrom))
    return { ...noEvidence(`SPF passes and aligns with ${domain}`), proof: { by: 'server' } };

  const verifyDkim = dkimVerifier(mail);
  const checked = await Promise.all(
    signatures.map(async ({ signature, records }) => {
      const verified = await verifyDkim(signature, records);
      const result = await forDmarc(verified === 'testing' ? 'pass' : verified, () =>
        dmarc.aligns(signature.tags.get('d') ?? '', 'dkim'),
      );
      return { signature, result, weakness: verified === 'testing' ? TESTING : weaknessOf(signature) };
    }),
  );
  const passing = checked.filter(({ result }) => result === 'pass');
  const sound = passing.find(({ weakness }) => !weakness);
  if (sound) {
    const proof = { by: 'dkim', coverage: coverageOf(mail, [sound.signature]) } as const;
    return { ...noEvidence(`DKIM passes and aligns with ${domain}`), proof };
  }

  // A weak signature or a forwarder's SPF earns no trust from us, but does satisfy DMARC, so no policy applies.
  const asked = passing.length > 0 || spfSays === 'pass' ? null : await dmarc.policy;
  const policy = asked === 'unknown' ? { policy: null, isPolicyUnknown: true } : { policy: asked };
  if (spfSays === 'temperror' || checked.some(({ result }) => result === 'temperror'))
    return { ...noEvidence(`a DNS failure left ${domain} unchecked`), ...policy, unsure: true };
  const dkimSays = (passing[0] ?? checked[0])?.result ?? 'none';
  const dmarcSays = asked === 'unknown' ? 'DNS failure' : `p=${asked ?? 'none'}`;
  const weakness = passing[0]?.weakness;
  const fault = weakness ? say('dkim-weak', { weakness }) : spfSays === 'pass' ? FORWARDED : undefined;
  return {
    ...noEvidence(`${domain} is checked (SPF: ${spfSays}; DKIM: ${dkimSays}; DMARC: ${dmarcSays})`, fault),
    ...policy,
    failsSpf: passing.length === 0 && SPF_FAILURES.includes(spf?.result ?? 'none'),
  };
}

/** What a result is worth to the From domain. Alignment may cost queries, so it is not asked of a check that failed. */
async function forDmarc(result: string, isAligned: () => Promise<boolean>): Promise<string> {
  if (result !== 'pass' && result !== 'temperror') return result;
  return isAligned().then(
    (aligned) => (aligned ? result : 'unaligned'),
    () => 'temperror',
  );
}
