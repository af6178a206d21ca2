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
