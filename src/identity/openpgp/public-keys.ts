import { setImmediate } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import {
  type AnyKeyPacket,
  type Key,
  type PartialConfig,
  type PublicKey,
  readKey,
  readKeys,
  type SignaturePacket,
} from 'openpgp';
import { say, type Sentence, verbatim, type Words } from '../../language/words.js';
import { invalid } from '../../tracker/refusals.js';
import type { UserKey } from '../keys.js';

const MOST_SELF_SIGNATURES = 100;

/** The most bytes for each number of an RSA or DSA key. A huge key would take very long to verify. */
const longestNumbers: Record<string, number> = { n: 1024, e: 8, p: 512, q: 32, g: 512, y: 512 };

/** Parsed keys are cached because they remember which self-signatures were checked. Trust is never cached. */
const parsed = new LRUCache<string, Promise<PublicKey>>({
  max: 2000,
  maxSize: 8_000_000,
  sizeCalculation: (_key, armored) => armored.length,
});

export function parseKey({ armored }: Pick<UserKey, 'armored'>): Promise<PublicKey> {
  const key = parsed.get(armored) ?? readKey({ armoredKey: armored });
  parsed.set(armored, key);
  return key;
}

export function fingerprintOf(key: PublicKey): string {
  return key.getFingerprint().toUpperCase();
}

export const isIdOf = (userId: string, address: string): boolean =>
  userId.toLowerCase() === address || userId.toLowerCase().includes(`<${address}>`);

export function namesAddress(key: PublicKey, address: string): boolean {
  return key.getUserIDs().some((id) => isIdOf(id, address));
}

/** All keys in armoured or binary bytes. `fault` says why a key among them cannot be read. */
export async function readKeyBytes(bytes: Buffer): Promise<{ keys: PublicKey[]; fault: Sentence | null }> {
  const blocks = bytes
    .toString()
    .split(/(?=-----BEGIN PGP (?:PUBLIC|PRIVATE) KEY BLOCK-----)/)
    .filter((block) => block.startsWith('-----BEGIN'));
  const sources = blocks.length > 0 ? blocks : [bytes];
  const keys = (await Promise.all(sources.map((source) => keysIn(source).catch(() => [])))).flat();
  return { keys, fault: keys.length > 0 ? null : await whyUnreadable(sources[0] ?? bytes) };
}

function keysIn(source: string | Buffer, config: PartialConfig = {}): Promise<PublicKey[]> {
  return typeof source === 'string'
    ? readKeys({ armoredKeys: source, config })
    : readKeys({ binaryKeys: source, config });
}

/** Null if there is no sign of a key. Unless it is told otherwise, the library skips a key that it does not support. */
async function whyUnreadable(source: string | Buffer): Promise<Sentence | null> {
  const config = { ignoreUnsupportedPackets: false };
  const message = await keysIn(source, config).then(() => '', messageOf);
  const version = /(?:v|version )(\d+) (?:entities|of the key)/i.exec(message)?.[1];
  if (version) return say('key-other-version', { version });
  // A revocation certificate is armoured like a key.
  if (/no key packet/i.test(message)) return null;
  if (/unsupported|unknown (?:curve|public key)/i.test(message))
    return say('key-other-algorithm', { cause: message });
  return typeof source === 'string' && /^-----BEGIN PGP \w+ KEY/.test(source)
    ? say('key-damaged', { cause: message })
    : null;
}

const WRONG_KIND = ['key-other-version', 'key-other-algorithm', 'key-too-long'];

export function unusableKey(fault: Sentence): Error {
  const advice = say('key-kinds-that-work');
  return invalid(say('key-unusable', { fault }), WRONG_KIND.includes(fault.messageKey) ? advice : undefined);
}

const messageOf = (error: unknown): string => (error as Error).message;

/** The library lets a key of 2048 bits be one bit short, and so names a size that nobody has heard of. */
export const causeOf = (error: unknown): string =>
  (messageOf(error).split(': ').at(-1) ?? '').replace('2047 bits', '2048 bits');

/** When it will stop signing or being encrypted to, whichever comes first. Null if never. */
export async function endOf(key: Key): Promise<Date | null> {
  const usesAt = async (date: Date): Promise<number> =>
    (
      await Promise.allSettled([key.getSigningKey(undefined, date), key.getEncryptionKey(undefined, date)])
    ).filter(({ status }) => status === 'fulfilled').length;
  const [own, ...others] = await Promise.all([key, ...key.subkeys].map((each) => each.getExpirationTime()));
  const now = new Date();
  const uses = await usesAt(now);
  const ends = [own, ...others].filter((end) => end instanceof Date).filter((end) => end > now);
  for (const end of ends.sort((one, other) => Number(one) - Number(other)))
    if ((await usesAt(new Date(Number(end) + 1000))) < uses) return end;
  return own instanceof Date ? own : null;
}

/** Why nothing can be encrypted to the key. Null if it can. */
export function encryptionFault(key: Key): Promise<Words | null> {
  return key.getEncryptionKey().then(
    () => null,
    (error: unknown) => {
      const cause = causeOf(error);
      return cause.startsWith('Could not find') ? say('key-no-encryption-subkey') : verbatim(cause);
    },
  );
}

/**
 * Keeps only what the key's owner signed, because an attacker can mail us a copy stuffed with other packets
 * (certificate flooding). Gives the cause instead if nothing is left, or if checking it would take too long.
 */
export async function selfSignedPart(given: PublicKey): Promise<PublicKey | Sentence> {
  const key = (await readKey({ binaryKey: given.write() })) as PublicKey & {
    directSignatures: SignaturePacket[];
  };
  const primary: AnyKeyPacket = key.keyPacket;
  if (!isAffordable(primary)) return say('key-too-long');
  key.subkeys = key.subkeys.filter((subkey) => isAffordable(subkey.keyPacket));
  let budget = MOST_SELF_SIGNATURES;
  const faults: string[] = [];
  async function genuine(signatures: SignaturePacket[], subject: object): Promise<SignaturePacket[]> {
    const kept: SignaturePacket[] = [];
    for (const signature of signatures) {
      if (!signature.issuerKeyID.equals(key.getKeyID()) || signature.signatureType === null || budget-- <= 0)
        continue;
      // Some algorithms are computed in JavaScript, and other connections must get their turn.
      await setImmediate();
      const check = signature.verify(
        primary,
        signature.signatureType,
        { key: primary, ...subject },
        null as never,
      );
      await check.then(
        () => kept.push(signature),
        (error: unknown) => faults.push(messageOf(error)),
      );
    }
    return kept;
  }

  key.revocationSignatures = await genuine(key.revocationSignatures, {});
  key.directSignatures = await genuine(key.directSignatures, {});
  for (const user of key.users) {
    user.selfCertifications = user.userID
      ? await genuine(user.selfCertifications, { userID: user.userID })
      : [];
    user.revocationSignatures = await genuine(user.revocationSignatures, { userID: user.userID });
    user.otherCertifications = [];
  }
  for (const subkey of key.subkeys) {
    subkey.bindingSignatures = await genuine(subkey.bindingSignatures, { bind: subkey.keyPacket });
    subkey.revocationSignatures = await genuine(subkey.revocationSignatures, { bind: subkey.keyPacket });
  }
  key.users = key.users.filter((user) => user.selfCertifications.length > 0);
  key.subkeys = key.subkeys.filter((subkey) => subkey.bindingSignatures.length > 0);
  if (budget < 0) return say('key-too-many-signatures', { most: MOST_SELF_SIGNATURES });
  if (key.users.length + key.directSignatures.length > 0) return key;
  return faults[0] ? say('key-bad-self-signature', { cause: faults[0] }) : say('key-no-user-id');
}

function isAffordable({ publicParams }: AnyKeyPacket): boolean {
  return Object.entries(publicParams).every(
    ([name, value]) => !(value instanceof Uint8Array) || value.length <= (longestNumbers[name] ?? Infinity),
  );
}

/** A stored key with what a newer copy adds: an expiry date, a subkey, a revocation. */
export async function merged(stored: UserKey, copy: PublicKey): Promise<UserKey> {
  const key = await (await parseKey(stored)).update(copy);
  return { ...stored, armored: key.armor(), trust: (await key.isRevoked()) ? 'revoked' : stored.trust };
}

export async function asNewKey(key: PublicKey, trust: UserKey['trust']): Promise<UserKey> {
  return {
    kind: 'openpgp',
    fingerprint: fingerprintOf(key),
    armored: key.armor(),
    trust: (await key.isRevoked()) ? 'revoked' : trust,
    version: 0,
  };
}

/** The stored key that this revocation certificate is for, with it applied. */
export async function revokedBy(text: string, stored: UserKey[]): Promise<PublicKey | null> {
  // GnuPG puts a colon before its ready-made certificates, against use by accident.
  const certificate = text.replace(':-----BEGIN', '-----BEGIN');
  for (const each of stored) {
    const key = (await parseKey(each)) as PublicKey & {
      applyRevocationCertificate(certificate: string): Promise<PublicKey>;
    };
    const revoked = await key.applyRevocationCertificate(certificate).catch(() => null);
    if (revoked) return revoked;
  }
  return null;
}

export async function revocationsIn(stored: UserKey): Promise<number> {
  const key = await parseKey(stored);
  return [key, ...key.subkeys].filter((each) => (each as PublicKey).revocationSignatures.length > 0).length;
}
