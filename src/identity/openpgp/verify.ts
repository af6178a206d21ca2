import { createHash } from 'node:crypto';
import { createMessage, enums, type Key, readSignature, type SignaturePacket } from 'openpgp';
import { say, type Sentence } from '../../language/words.js';
import type { UserKey } from '../keys.js';
import type { GoodSignature } from '../scheme.js';
import { CLOCK_SKEW_MS, whyInFuture } from '../signatures.js';
import type { Seal } from '../unwrap.js';
import { causeOf, parseKey } from './public-keys.js';

const MOST_SIGNATURES = 4;
/** RFC 9580, section 5.2.3.36. */
const INTENDED_RECIPIENT = 35;

const weakHashes = new Map<number, string>([
  [enums.hash.md5, 'MD5'],
  [enums.hash.sha1, 'SHA-1'],
  [enums.hash.ripemd, 'RIPEMD-160'],
]);

/** Gives each OpenPGP signature if it is good, or else the cause. The caller judges its age and the key's trust. */
export async function verifySeal(
  seal: Seal,
  keys: UserKey[],
  now: Date,
): Promise<(GoodSignature | Sentence)[]> {
  const packets = await packetsOf(seal);
  if (packets.length === 0) return [say('signature-unreadable')];
  return Promise.all(packets.map((packet) => verifyPacket(packet, seal, keys, now)));
}

export function packetsOf(seal: Pick<Seal, 'signature'>): Promise<SignaturePacket[]> {
  const bytes = Buffer.from(seal.signature.buffer, seal.signature.byteOffset, seal.signature.length);
  const reading = bytes.includes('-----BEGIN PGP')
    ? readSignature({ armoredSignature: bytes.toString('latin1').replaceAll('PGP MESSAGE', 'PGP SIGNATURE') })
    : readSignature({ binarySignature: bytes });
  return reading.then(
    (signature) => [...signature.packets].slice(0, MOST_SIGNATURES),
    () => [],
  );
}

async function verifyPacket(
  packet: SignaturePacket,
  seal: Seal,
  keys: UserKey[],
  now: Date,
): Promise<GoodSignature | Sentence> {
  if ('rawContent' in packet) return describeUnparsed(packet.rawContent as Uint8Array);
  const { signatureType, created: made, issuerKeyID } = packet;
  // Other types of signature cover no content, and so would verify against any.
  const isOnContent = signatureType === enums.signature.binary || signatureType === enums.signature.text;
  if (!isOnContent || !made) return say('signature-not-on-text');
  const weakness = weaknessOf(packet);
  if (weakness) return weakness;

  const parsed = await Promise.all(keys.map(parseKey));
  const position = parsed.findIndex((key) => key.getKeyIDs().some((id) => id.equals(issuerKeyID)));
  const [key, publicKey] = [keys[position], parsed[position]];
  if (!key || !publicKey) return say('signature-key-unknown', { id: issuerKeyID.toHex().toUpperCase() });
  if (key.trust === 'revoked') return say('signature-key-revoked', { fingerprint: key.fingerprint });

  // The library would only say that it does not match.
  const early = whyInFuture(made, now);
  if (early) return early;
  const latest = new Date(now.getTime() + CLOCK_SKEW_MS);
  // The key must be valid now, and not only at the signature's date. Whoever holds an expired key can backdate.
  const signer = await publicKey
    .getSigningKey(issuerKeyID, made > now ? made : now)
    .catch((error: unknown) => error as Error);
  if (signer instanceof Error)
    return say('signature-key-unfit', { fingerprint: key.fingerprint, fault: describeKeyFault(signer) });

  const intended = takeIntendedRecipients(packet);
  for (const signed of seal.candidates) {
    const [literal = {}] = (await createMessage({ binary: signed.bytes })).packets;
    const fault = await packet.verify(signer.keyPacket, signatureType, literal, latest, true).then(
      () => null,
      (error: unknown) => (error as Error).message,
    );
    if (fault?.includes('expired')) return say('signature-expired');
    if (fault?.includes('critical')) return say('signature-critical');
    if (fault) continue;
    if (intended.length > 0 && !intended.some((fingerprint) => seal.recipientKeys.includes(fingerprint)))
      return say('signature-for-other-recipients');
    return { key, made, signed, digest: digestOf(packet, key, signed.bytes) };
  }
  return say('signature-mismatch');
}

/** The library does not know this subpacket, and would fail a version 6 signature, in which it is critical. */
function takeIntendedRecipients(packet: SignaturePacket): string[] {
  const holder = packet as unknown as { unknownSubpackets: { type: number; body: Uint8Array }[] };
  const named = holder.unknownSubpackets.filter(({ type }) => type === INTENDED_RECIPIENT);
  holder.unknownSubpackets = holder.unknownSubpackets.filter((each) => !named.includes(each));
  // The key's version stands before its fingerprint.
  return named.map(({ body }) => Buffer.from(body.subarray(1)).toString('hex'));
}

function weaknessOf({
  publicKeyAlgorithm,
  hashAlgorithm,
}: {
  publicKeyAlgorithm?: number | null;
  hashAlgorithm?: number | null;
}): Sentence | null {
  const weak = [
    publicKeyAlgorithm === enums.publicKey.dsa.valueOf() && 'DSA',
    weakHashes.get(hashAlgorithm ?? 0),
  ].filter(Boolean);
  return weak.length > 0 ? say('signature-weak', { algorithms: weak.join(', ') }) : null;
}

/** The library does not read version 3, which has its algorithms at fixed places (RFC 9580, section 5.2.2). */
function describeUnparsed(packet: Uint8Array): Sentence {
  const weakness =
    packet[0] === 3 ? weaknessOf({ publicKeyAlgorithm: packet[15], hashAlgorithm: packet[16] }) : null;
  return weakness ?? say('signature-unsupported', { version: packet[0] ?? 0 });
}

function describeKeyFault(error: Error): Sentence {
  const { message } = error;
  if (/revoked/i.test(message)) return say('key-is-revoked');
  if (/expired/i.test(message)) return say('key-has-expired');
  return /weak|insecure/i.test(message)
    ? say('key-is-weak', { cause: causeOf(error) })
    : say('key-cannot-sign', { cause: causeOf(error) });
}

export function signingFault(key: Key): Promise<Sentence | null> {
  return key.getSigningKey().then(
    () => null,
    (error: unknown) => describeKeyFault(error as Error),
  );
}

/** Hashes what was signed, because signatures are malleable: anyone can alter their numbers and unhashed fields. */
function digestOf(packet: SignaturePacket, key: UserKey, form: Uint8Array): string {
  const isText = packet.signatureType === enums.signature.text;
  const content = isText ? form.filter((byte) => byte !== 0x0d) : form;
  return createHash('sha256')
    .update(key.fingerprint)
    .update(packet.signatureData ?? '')
    .update(content)
    .digest('base64');
}
