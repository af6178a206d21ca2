import {
  createMessage,
  encrypt,
  enums,
  type PrivateKey,
  type PublicKey,
  sign,
  type SignaturePacket,
} from 'openpgp';
import type { UserKey } from '../keys.js';
import { parseKey } from './public-keys.js';

export async function signDetached(
  content: Buffer,
  signingKeys: PrivateKey[],
): Promise<{ signature: string; micalg: string }> {
  const signature = await sign({
    message: await createMessage({ binary: content }),
    signingKeys,
    detached: true,
    format: 'object',
  });
  const { hashAlgorithm } = signature.packets[0] as SignaturePacket;
  const hash = Object.entries(enums.hash).find(([, id]) => id === hashAlgorithm)?.[0] ?? '';
  return { signature: signature.armor(), micalg: `pgp-${hash.replace('_', '-')}` };
}

export async function encryptTo(
  content: Buffer,
  keys: UserKey[],
  signingKeys: PrivateKey[],
): Promise<string> {
  return encrypt({
    message: await createMessage({ binary: content }),
    encryptionKeys: await encryptable(keys),
    signingKeys,
  });
}

/** Leaves out keys that have expired, are weak, or can only sign. */
export async function encryptable(stored: UserKey[]): Promise<PublicKey[]> {
  const keys = await Promise.all(stored.map(parseKey));
  const usable = await Promise.all(keys.map((key) => key.getEncryptionKey().catch(() => null)));
  return keys.filter((_key, index) => usable[index]);
}
