import { setImmediate } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { type AnyKeyPacket, type PublicKey, readKey, readKeys, type SignaturePacket } from 'openpgp';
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

/** All keys in armoured or binary bytes; none if there is something else in them. */
export async function readKeyBytes(bytes: Buffer): Promise<PublicKey[]> {
  const blocks = bytes
    .toString()
    .split(/(?=-----BEGIN PGP (?:PUBLIC|PRIVATE) KEY BLOCK-----)/)
    .filter((block) => block.startsWith('-----BEGIN'));
  const readings =
    blocks.length > 0
      ? blocks.map((armoredKeys) => readKeys({ armoredKeys }))
      : [readKeys({ binaryKeys: bytes })];
  return (await Promise.all(readings.map((reading) => reading.catch(() => [])))).flat();
}

/**
 * Keeps only what the key's owner signed, because an attacker can mail us a copy stuffed with other packets
 * (certificate flooding). Null if nothing is left, or if checking it would take too long.
 */
export async function selfSignedPart(given: PublicKey): Promise<PublicKey | null> {
  const key = (await readKey({ binaryKey: given.write() })) as PublicKey & {
    directSignatures: SignaturePacket[];
  };
  const primary: AnyKeyPacket = key.keyPacket;
  if (!isAffordable(primary)) return null;
  key.subkeys = key.subkeys.filter((subkey) => isAffordable(subkey.keyPacket));
  let budget = MOST_SELF_SIGNATURES;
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
      if (
        await check.then(
          () => true,
          () => false,
        )
      )
        kept.push(signature);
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
  return budget >= 0 && key.users.length + key.directSignatures.length > 0 ? key : null;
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
