import type { KeyKind, UserKey } from './keys.js';
import { schemeOf } from './schemes.js';

/** One of the stored keys with what these bytes add to it, or else a new key that is `pending`. */
export async function keyFrom(bytes: Buffer, stored: UserKey[]): Promise<UserKey> {
  const kind = kindOfFile(bytes);
  const ofKind = stored.filter((key) => key.kind === kind);
  return (await schemeOf(kind)).keyFrom(bytes, ofKind);
}

/** DER starts with a sequence, and OpenPGP's packets with a byte that has its highest bit set. */
function kindOfFile(bytes: Buffer): KeyKind {
  if (bytes.includes('-----BEGIN PGP ')) return 'openpgp';
  return bytes[0] === 0x30 || bytes.includes('-----BEGIN ') ? 'smime' : 'openpgp';
}

/** Those of `keys` that are not `key`, but have its private key. */
export async function twinsOf(key: UserKey, keys: UserKey[]): Promise<UserKey[]> {
  const scheme = await schemeOf(key.kind);
  return keys.filter(
    (other) =>
      other.kind === key.kind &&
      other.fingerprint !== key.fingerprint &&
      scheme.privateKeyOf(other) === scheme.privateKeyOf(key),
  );
}

/** Whether one of a key's user IDs is one of these addresses. */
export const namesAnyOf = (userIds: string[], addresses: readonly string[]): boolean =>
  userIds.some((id) => addresses.includes((/<(.*)>$/.exec(id)?.[1] ?? id).toLowerCase()));
