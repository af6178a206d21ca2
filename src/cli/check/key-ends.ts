import { endingKeys } from '../../acts/key-expiry.js';
import { expiresSoon, NOTICE_DAYS } from '../../identity/keys.js';
import { ownKeys } from '../../identity/published-keys.js';
import { english } from '../../language/voice.js';
import { firstOf } from '../../language/words.js';
import type { Tracker } from '../../tracker/tracker.js';
import { type CheckResult, okUnless } from './result.js';

const MOST_NAMED = 4;

const endOf = (expires: Date | null): string =>
  `${expires && expires < new Date() ? 'expired' : 'expires'} on ${expires?.toISOString().slice(0, 10) ?? ''}`;

/** A reporter's own key is left to its owner, who is mailed. */
export async function checkKeyEnds(tracker: Tracker): Promise<CheckResult> {
  // A key file that cannot be read fails the checks of keys and of S/MIME.
  const own = (await ownKeys(tracker.config).catch(() => [])).filter(expiresSoon);
  const ending = (await endingKeys(tracker)).filter(
    ({ trust, isStaffs }) => trust === 'admin-key' || isStaffs,
  );
  const successors = await tracker.db.query<{ username: string }>(
    `select distinct username from keys where trust = 'pending' and vouched_by is not null order by username`,
  );
  const waiting = english(
    firstOf(
      successors.map(({ username }) => username),
      MOST_NAMED,
    ),
  );
  return okUnless(
    [
      ...own.map(
        ({ kind, expires }) => `the tracker's ${kind === 'smime' ? 'certificate' : 'key'} ${endOf(expires)}`,
      ),
      successors.length > 0 && `a new key of ${waiting} waits for approval: see "postern key list"`,
      ending.length > 0 &&
        english(
          firstOf(
            ending.map(({ username, expires }) => `a key of ${username} ${endOf(expires)}`),
            MOST_NAMED,
          ),
        ),
    ],
    `no key expires within ${NOTICE_DAYS} days, and no successor waits`,
  );
}
