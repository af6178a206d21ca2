import { reaches } from '../security/trust.js';
import { untilSettled } from '../store/contention.js';
import { dailyAllowance } from '../store/tallies.js';
import { isStaff } from '../tracker/permissions.js';
import type { Tracker } from '../tracker/tracker.js';
import { userByName } from '../tracker/users/users.js';
import type { Job } from './couriers/courier.js';
import { inboxOf } from './outbox.js';

/**
 * A forged From or a Cc can subscribe anyone's address. Until its owner has shown up, it gets only so
 * many notifications a day. This counts one, and says whether there was room for it.
 */
export async function roomFor(
  tracker: Tracker,
  job: Job,
  address: string,
): Promise<'some' | 'last' | 'none'> {
  const { db, config } = tracker;
  const limit = config.limits.unproved_notifications_per_day;
  const counts = job.kind === 'notification' && job.attempts === 0 && job.user?.unproved.includes(address);
  if (limit === 0 || !counts || (await isByStaff(tracker, job))) return 'some';

  const key = `notifications ${inboxOf(address)}`;
  async function take(): ReturnType<typeof roomFor> {
    const allowance = await dailyAllowance(db.read, key, limit);
    if (allowance.left <= 0) return 'none';
    await db.commit(allowance.spend());
    return allowance.left === 1 ? 'last' : 'some';
  }
  return untilSettled(take, key);
}

/** Messages from proved staff are exempt. A forger cannot send them, and they must reach the customer. */
async function isByStaff(tracker: Tracker, { about }: Job): Promise<boolean> {
  if (!about || !reaches(about.entry.trust, 'token')) return false;
  const author = await userByName(tracker.db.read, about.entry.author);
  return author !== null && isStaff(tracker, author, about.item);
}
