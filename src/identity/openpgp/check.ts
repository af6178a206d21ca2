import type { PublicKey } from 'openpgp';
import { isSentence, say, type Sentence } from '../../language/words.js';
import type { Facts } from '../../store/lookups.js';
import type { KeyEvidence, KeyQuestion, Signature } from '../key-evidence.js';
import { isTrusted, keysByAddress, MOST_PENDING, type UserKey } from '../keys.js';
import type { Offer } from '../offers.js';
import { whyUsedUp } from '../signatures.js';
import {
  asNewKey,
  fingerprintOf,
  merged,
  namesAddress,
  readKeyBytes,
  revocationsIn,
  revokedBy,
  selfSignedPart,
} from './public-keys.js';
import { type GoodSignature, verifySeal } from './verify.js';

export async function checkKeys(facts: Facts, question: KeyQuestion): Promise<KeyEvidence> {
  const { address, seal, isFirstMail } = question;
  const stored = (await keysByAddress(facts, address)) ?? [];
  // Updates come first: the signature may be by a new subkey, or by a key that this mail revokes.
  const offered = await takeOffers(question, stored);
  const keys = [
    ...offered.map(({ key }) => key),
    ...stored.filter((key) => !offered.some((offer) => offer.key.fingerprint === key.fingerprint)),
  ];
  const results = seal ? await verifySeal(seal, keys, question.now, question.days) : [];
  const good = results
    .flatMap((result) => (isSentence(result) ? [] : result))
    .sort((one, other) => rank(other) - rank(one));

  const verdict = good[0] ? await judge(facts, question, good[0]) : results.find(isSentence);
  const signature = verdict && !isSentence(verdict) ? verdict : null;
  const own = offered.filter(
    ({ key, namesSender }) => key.version > 0 || namesSender || key === good[0]?.key,
  );
  let room = MOST_PENDING - stored.filter((key) => key.trust === 'pending').length;
  const taken = own.filter(({ key }) => key.version > 0 || room-- > 0);
  const updates = taken
    .map(({ key }): UserKey =>
      isFirstMail && key.fingerprint === signature?.fingerprint ? { ...key, trust: 'self-key' } : key,
    )
    .filter((key) => !stored.some((known) => known.armored === key.armored));
  const revoking = await Promise.all(updates.map((key) => revokesMore(key, stored)));
  return {
    signature,
    fault: isSentence(verdict) ? verdict : null,
    updates,
    revocations: updates.filter((_key, index) => revoking[index]),
    keyFiles: taken.flatMap(({ files }) => files),
  };
}

async function revokesMore(update: UserKey, stored: UserKey[]): Promise<boolean> {
  const known = stored.find(({ fingerprint }) => fingerprint === update.fingerprint);
  return known !== undefined && (await revocationsIn(update)) > (await revocationsIn(known));
}

function rank({ key }: GoodSignature): number {
  return ['pending', 'self-key', 'admin-key'].indexOf(key.trust);
}

async function judge(
  facts: Facts,
  question: KeyQuestion,
  { key, made, digest, signed }: GoodSignature,
): Promise<Signature | Sentence> {
  const whole = question.seal?.whole === true;
  const trust = isTrusted(key) ? key.trust : question.isFirstMail && whole ? 'self-key' : null;
  if (!trust) return say('signature-key-pending', { fingerprint: key.fingerprint });
  // The username is included, or an attacker who registered the same key could spend its owner's signatures.
  const use = `${digest} ${question.username}`;
  const objection =
    signed.flaw ??
    question.objectionTo(signed.content) ??
    (await whyUsedUp(facts, use, made, question.isByAdmin));
  return objection ?? { content: signed.content, whole, trust, fingerprint: key.fingerprint, use, made };
}

interface Offered {
  key: UserKey;
  namesSender: boolean;
  /** The attachments that hold nothing but this key. */
  files: string[];
}

async function takeOffers({ offers, address }: KeyQuestion, stored: UserKey[]): Promise<Offered[]> {
  const offered = new Map<string, Offered>();
  for (const offer of offers) {
    const key = (await soleKey(offer)) ?? (await revokedBy(offer.bytes.toString(), stored));
    if (!key) continue;
    const earlier = offered.get(fingerprintOf(key));
    const known = earlier?.key ?? stored.find(({ fingerprint }) => fingerprint === fingerprintOf(key));
    offered.set(fingerprintOf(key), {
      key: known ? await merged(known, key) : await asNewKey(key, 'pending'),
      namesSender: offer.file === null || namesAddress(key, address) || earlier?.namesSender === true,
      files: [...(earlier?.files ?? []), ...(offer.file ? [offer.file] : [])],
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
