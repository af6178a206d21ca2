import type { PrivateKey, PublicKey, SignaturePacket } from 'openpgp';
import type { Tracker } from '../tracker/tracker.js';
import { isTrusted, keysByUser } from './keys.js';
import { trackerKeyFile } from './openpgp/key-file.js';

interface PgpSealer {
  hasKey(username: string): Promise<boolean>;
  encrypt(content: Buffer, username: string): Promise<string>;
  sign?: (content: Buffer) => Promise<{ signature: string; micalg: string }>;
}

/** Signs and encrypts outgoing mail. The library is loaded only once a mail needs it. */
export async function pgpSealer(tracker: Tracker): Promise<PgpSealer> {
  const signingKeys = tracker.config.openpgp.sign ? await currentKey(tracker) : [];
  const sealer: PgpSealer = {
    hasKey: async (username) => (await usableKeys(tracker, username)).length > 0,
    async encrypt(content, username) {
      const { createMessage, encrypt } = await import('openpgp');
      const message = await createMessage({ binary: content });
      const encryptionKeys = await usableKeys(tracker, username);
      return (await encrypt({ message, encryptionKeys, signingKeys, format: 'object' })).armor();
    },
  };
  return signingKeys.length > 0
    ? { ...sealer, sign: (content) => signDetached(content, signingKeys) }
    : sealer;
}

async function currentKey({ config }: Tracker): Promise<PrivateKey[]> {
  const { readTrackerKeys } = await import('./openpgp/tracker-key.js');
  return (await readTrackerKeys(trackerKeyFile(config))).slice(0, 1);
}

async function signDetached(
  content: Buffer,
  signingKeys: PrivateKey[],
): Promise<{ signature: string; micalg: string }> {
  const { createMessage, enums, sign } = await import('openpgp');
  const signature = await sign({
    message: await createMessage({ binary: content }),
    signingKeys,
    detached: true,
    format: 'object',
  });
  const hash =
    Object.entries(enums.hash).find(
      ([, id]) => id === (signature.packets[0] as SignaturePacket).hashAlgorithm,
    )?.[0] ?? '';
  return { signature: signature.armor(), micalg: `pgp-${hash.replace('_', '-')}` };
}

/** Once an admin has vouched for a key, one that merely came with the first mail is no longer used. */
async function usableKeys({ db }: Tracker, username: string): Promise<PublicKey[]> {
  const trusted = ((await keysByUser(db.read, username)) ?? []).filter(isTrusted);
  if (trusted.length === 0) return [];
  const vouched = trusted.filter((key) => key.trust === 'admin-key');
  const { parseKey } = await import('./openpgp/public-keys.js');
  const keys = await Promise.all((vouched.length > 0 ? vouched : trusted).map(parseKey));
  const usable = await Promise.all(keys.map((key) => key.getEncryptionKey().catch(() => null)));
  return keys.filter((_key, index) => usable[index]);
}
