import type { PrivateKey } from 'openpgp';
import type { Tracker } from '../tracker/tracker.js';
import { isTrusted, keysByUser, type UserKey } from './keys.js';
import { trackerKeyFile } from './openpgp/key-file.js';

/** The OpenPGP work that outgoing mail needs. Signatures and ciphertext are ASCII-armoured. */
export interface Sealer {
  hasKey(username: string): Promise<boolean>;
  /** Encrypts, and signs too if the tracker signs its mail. */
  encrypt(content: Buffer, username: string): Promise<string>;
  /** Absent unless the tracker signs its mail. */
  sign?: (content: Buffer) => Promise<{ signature: string; micalg: string }>;
}

/** The library is loaded only once a mail needs it. */
const load = (): Promise<typeof import('./openpgp/seal.js')> => import('./openpgp/seal.js');

export async function pgpSealer(tracker: Tracker): Promise<Sealer> {
  const signingKeys = tracker.config.openpgp.sign ? await currentKey(tracker) : [];
  return {
    async hasKey(username) {
      const keys = await recipientKeys(tracker, username);
      return keys.length > 0 && (await (await load()).encryptable(keys)).length > 0;
    },
    encrypt: async (content, username) =>
      (await load()).encryptTo(content, await recipientKeys(tracker, username), signingKeys),
    ...(signingKeys.length > 0 && {
      sign: async (content) => (await load()).signDetached(content, signingKeys),
    }),
  };
}

async function currentKey({ config }: Tracker): Promise<PrivateKey[]> {
  const { readTrackerKeys } = await import('./openpgp/tracker-key.js');
  return (await readTrackerKeys(trackerKeyFile(config))).slice(0, 1);
}

/** Once an admin has vouched for a key, one that merely came with the first mail is no longer used. */
async function recipientKeys({ db }: Tracker, username: string): Promise<UserKey[]> {
  const trusted = ((await keysByUser(db.facts, username)) ?? []).filter(isTrusted);
  const vouched = trusted.filter((key) => key.trust === 'admin-key');
  return vouched.length > 0 ? vouched : trusted;
}
