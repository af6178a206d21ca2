import { reaches } from '../security/trust.js';
import { untilSettled } from '../store/contention.js';
import { dailyAllowance } from '../store/tallies.js';
import { defineWrite } from '../store/writes.js';
import { readersOf } from '../tracker/readership.js';
import type { Tracker } from '../tracker/tracker.js';
import { userByName } from '../tracker/users/users.js';
import type { Job } from './couriers/courier.js';
import { inboxOf, type Notification } from './outbox.js';

type Room = NonNullable<Notification['room']>;

const counted = defineWrite<{ id: number; room: Room }>({
  name: 'counted_rows',
  columns: 'id bigint, room text',
  lock: (row) => String(row.id),
  sql: `rows_marked as (
    update outbox set content = content || jsonb_build_object('room', room)
    from counted_rows where outbox.id = counted_rows.id)`,
});

/**
 * A forged From or a Cc can subscribe anyone's address, so an unproved address gets only so many notifications a day.
 * Says whether there is room for this one, and counts it once, however often it is tried.
 */
export async function roomFor(tracker: Tracker, job: Job, address: string): Promise<Room | 'none'> {
  const { db, config } = tracker;
  const limit = config.limits.unproved_notifications_per_day;
  if (job.kind !== 'notification' || limit === 0 || !job.user?.unproved.includes(address)) return 'some';
  if (job.content.room) return job.content.room;
  if (job.attempts > 0 || (await isByStaff(tracker, job))) return 'some';

  const key = `notifications ${inboxOf(address)}`;
  async function take(): Promise<Room | 'none'> {
    const allowance = await dailyAllowance(db.facts, key, limit);
    if (allowance.left <= 0) return 'none';
    const room = allowance.left === 1 ? 'last' : 'some';
    // Concurrent mails must leave the day's last place to a mail that tells the recipient it is the last.
    await db.commit([...allowance.spend(1, room === 'last' ? 0 : 1), counted({ id: job.id, room })]);
    return room;
  }
  return untilSettled(take, key);
}

/** Messages from proved staff are exempt. A forger cannot send them, and they must reach the customer. */
async function isByStaff(tracker: Tracker, { about }: Job): Promise<boolean> {
  if (!about || !reaches(about.entry.trust, 'token')) return false;
  const author = await userByName(tracker.db.facts, about.entry.author);
  return author !== null && readersOf(tracker, about.item).isStaff(author);
}
