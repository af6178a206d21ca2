import { say } from '../../language/words.js';
import { invalid } from '../../tracker/refusals.js';
import type { UserKey } from '../keys.js';
import type { Scheme } from '../scheme.js';
import type { Certificate } from './certificate.js';
import { encryptionFault, signingFault } from './fitness.js';
import { isSignedByAnother } from './other-signer.js';
import { asNewKey, certificatesIn, chainOf, standsFor } from './pem.js';
import { sealing } from './seal.js';
import { storedFault } from './standing.js';
import { inspect } from './verify.js';

const MOST_IN_FILE = 8;

export const scheme: Scheme = {
  inspect,
  isSignedByAnother,
  keyFrom: (bytes, stored) => Promise.resolve().then(() => keyFrom(bytes, stored)),
  // A certificate never changes: a renewed one is another.
  merge: (stored) => Promise.resolve(stored),
  privateKeyOf: (key) => chainOf(key)[0].keyAlias,
  // Without an authority, a thief could copy the key into a certificate that no revocation list will name.
  renews: async (holder, stored, fresh) =>
    chainOf(stored)[0].keyAlias === chainOf(fresh)[0].keyAlias &&
    !(await storedFault(holder, { ...fresh, trust: 'domain' }, signingFault)),
  async describe(holder, key) {
    const [own] = chainOf(key);
    return {
      userIds: userIdsOf(own),
      expires: own.expires,
      fault: await storedFault(holder, key, signingFault),
    };
  },
  async encryptionOf(holder, key) {
    const fault = await storedFault(holder, key, encryptionFault);
    return fault ? { fault: say('smime-this-certificate', { fault }) } : { fingerprint: key.fingerprint };
  },
  sealing,
};

function userIdsOf({ label, addresses }: Certificate): string[] {
  if (addresses.length === 0) return [label];
  return addresses.map((address) => (label && label !== address ? `${label} <${address}>` : address));
}

/** The file may also hold the certificates of the authorities, in any order. */
function keyFrom(bytes: Buffer, stored: UserKey[]): UserKey {
  if (bytes.includes('PRIVATE KEY-----')) throw invalid(say('key-private'), say('smime-how-to-export'));
  const found = certificatesIn(bytes, MOST_IN_FILE);
  const all = found.filter((certificate) => certificate !== null);
  if (all.length === 0 || all.length < found.length)
    throw invalid(say('smime-none-in-file'), say('smime-how-to-export'));
  const [own, ...more] = all.filter(
    (each) =>
      !all.some((other) => other.issuer === each.subject && other.body !== each.body && each.isAuthority),
  );
  if (!own || more.length > 0)
    throw invalid(
      say('key-several-in-file', { count: own ? more.length + 1 : all.length }),
      say('key-export-one'),
    );
  const known = stored.find((key) => standsFor(key, own));
  return (
    known ??
    asNewKey(
      own,
      all.filter((each) => each !== own),
    )
  );
}
