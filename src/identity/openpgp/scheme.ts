import type { PublicKey } from 'openpgp';
import { isSentence, say } from '../../language/words.js';
import { invalid } from '../../tracker/refusals.js';
import type { KeyQuestion } from '../key-evidence.js';
import type { UserKey } from '../keys.js';
import type { Offer } from '../offers.js';
import type { Offered, Scheme } from '../scheme.js';
import { isSignedByAnother } from './other-signer.js';
import {
  asNewKey,
  encryptionFault,
  endOf,
  fingerprintOf,
  merged,
  namesAddress,
  parseKey,
  readKeyBytes,
  revocationsIn,
  revokedBy,
  selfSignedPart,
  unusableKey,
} from './public-keys.js';
import { sealing } from './seal.js';
import { signingFault, verifySeal } from './verify.js';

export const scheme: Scheme = {
  async inspect(_holder, question, stored) {
    // Updates come first: the signature may be by a new subkey, or by a key that this mail revokes.
    const offered = await takeOffers(question, stored);
    const keys = [
      ...offered.map(({ key }) => key),
      ...stored.filter((key) => !offered.some((offer) => offer.key.fingerprint === key.fingerprint)),
    ];
    return { offered, results: question.seal ? await verifySeal(question.seal, keys, question.now) : [] };
  },
  isSignedByAnother: ({ facts }, seal, address) => isSignedByAnother(facts, seal, address),
  async keyFrom(bytes, stored) {
    const given = await readGivenKey(bytes, stored);
    const known = stored.find(({ fingerprint }) => fingerprint === fingerprintOf(given));
    return known ? merged(known, given) : asNewKey(given, 'pending');
  },
  merge: async (stored, copy) => merged(stored, await parseKey(copy)),
  // A prolonged key keeps its fingerprint, and is merged.
  renews: () => Promise.resolve(false),
  privateKeyOf: ({ fingerprint }) => fingerprint,
  async describe(_holder, stored) {
    const key = await parseKey(stored);
    return {
      userIds: key.getUserIDs(),
      expires: await endOf(key),
      fault: await signingFault(key),
    };
  },
  async encryptionOf(_holder, stored) {
    const key = await parseKey(stored);
    const fault = await encryptionFault(key);
    return fault ? { fault } : { fingerprint: (await key.getEncryptionKey()).getFingerprint().toUpperCase() };
  },
  sealing,
};

async function takeOffers({ offers, address }: KeyQuestion, stored: UserKey[]): Promise<Offered[]> {
  const offered = new Map<string, Offered>();
  for (const offer of offers) {
    const given = (await soleKey(offer)) ?? (await revokedBy(offer.bytes.toString(), stored));
    if (!given) continue;
    const earlier = offered.get(fingerprintOf(given));
    const known = stored.find(({ fingerprint }) => fingerprint === fingerprintOf(given));
    const latest = earlier?.key ?? known;
    const key = latest ? await merged(latest, given) : await asNewKey(given, 'pending');
    offered.set(key.fingerprint, {
      key,
      namesSender: offer.file === null || namesAddress(given, address) || earlier?.namesSender === true,
      files: [...(earlier?.files ?? []), ...(offer.file ? [offer.file] : [])],
      revokes: known !== undefined && (await revocationsIn(key)) > (await revocationsIn(known)),
    });
  }
  return [...offered.values()];
}

/** A keyring, a private key or a DSA key is treated as an ordinary attachment, and not as the sender's key. */
async function soleKey({ bytes }: Offer): Promise<PublicKey | null> {
  const [key, ...more] = (await readKeyBytes(bytes)).keys;
  const isOffer = key && more.length === 0 && !key.isPrivate() && key.getAlgorithmInfo().algorithm !== 'dsa';
  const kept = isOffer ? await selfSignedPart(key).catch(() => null) : null;
  return isSentence(kept) ? null : kept;
}

async function readGivenKey(bytes: Buffer, stored: UserKey[]): Promise<PublicKey> {
  const { keys, fault } = await readKeyBytes(bytes);
  const [first, ...more] = keys;
  if (more.length > 0)
    throw invalid(say('key-several-in-file', { count: more.length + 1 }), say('key-export-one'));
  if (first?.isPrivate()) throw invalid(say('key-private'), say('key-give-public'));
  const key = first
    ? await selfSignedPart(first).catch((error: unknown) =>
        say('key-damaged', { cause: (error as Error).message }),
      )
    : ((await revokedBy(bytes.toString(), stored)) ?? fault);
  if (isSentence(key)) throw unusableKey(key);
  if (!key) throw invalid(say('key-none-in-file'), say('key-how-to-export'));
  return key;
}
