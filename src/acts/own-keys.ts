/** A user's own keys. Only an admin can vouch for a key, so no session makes one count. */

import { keyFrom } from '../identity/key-from.js';
import { keysByUser, LARGEST_KEY, MOST_PENDING, saveKey } from '../identity/keys.js';
import { say } from '../language/words.js';
import { excerpt, invalid, refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { ownAccount, requireFullTrust } from './account.js';
import { commitWithin } from './caller.js';

/** A new key is `pending`. A newer copy of a known one, or a revocation certificate, is merged as from a mail. */
export async function offerKey(caller: Caller, bytes: Buffer): Promise<void> {
  const { tracker } = caller;
  const { username } = (await ownAccount(caller)).user;
  if (bytes.length > LARGEST_KEY)
    throw refused('too-large', say('key-too-large', { kibibytes: LARGEST_KEY / 1024 }));
  const limit = { [`changes by ${username}`]: tracker.config.limits.sender_messages_per_hour };
  await commitWithin(tracker, limit, async () => {
    const stored = (await keysByUser(tracker.db.facts, username)) ?? [];
    const key = await keyFrom(bytes, stored);
    const isNew = key.version === 0;
    if (isNew && key.trust === 'revoked') throw invalid(say('key-revoked'));
    if (isNew && stored.filter(({ trust }) => trust === 'pending').length >= MOST_PENDING)
      throw invalid(say('keys-waiting', { count: MOST_PENDING }), say('key-remove-one'));
    return [saveKey(username, key)];
  });
}

export async function removeOwnKey(caller: Caller, fingerprint: string): Promise<void> {
  const { db } = caller.tracker;
  const { username } = (await ownAccount(caller)).user;
  const key = (await keysByUser(db.facts, username))?.find((each) => each.fingerprint === fingerprint);
  if (!key) throw invalid(say('key-not-yours', { fingerprint: excerpt(fingerprint) }));
  if (key.trust === 'revoked') throw invalid(say('key-stays-on-record'));
  if (key.trust !== 'pending') await requireFullTrust(caller);
  const removed = await db.query(
    'delete from keys where username = $1 and fingerprint = $2 and trust = $3 returning 1',
    [username, fingerprint, key.trust],
  );
  // An admin has approved or revoked it meanwhile, so the rules above may now say otherwise.
  if (removed.length === 0) await removeOwnKey(caller, fingerprint);
}
