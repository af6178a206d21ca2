import type { Tracker } from '../tracker/tracker.js';
import { recipientKeys } from './sealer.js';

/**
 * The keys to which a sign-in link can be encrypted now: approved, and neither expired nor revoked. By the fingerprint
 * of each, it gives that of the key or subkey which encrypts. Null if the user has none.
 */
export async function linkKeysOf(
  tracker: Pick<Tracker, 'config' | 'db'>,
  username: string,
): Promise<Record<string, string> | null> {
  const approved = (await recipientKeys(tracker, username)).filter(({ trust }) => trust === 'admin-key');
  return approved.length > 0
    ? Object.fromEntries(approved.map((key) => [key.fingerprint, key.encryptsWith]))
    : null;
}
