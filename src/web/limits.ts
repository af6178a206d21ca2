import { untilSettled } from '../store/contention.js';
import { hourlyAllowance } from '../store/tallies.js';
import type { Write } from '../store/writes.js';
import { refused } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import { personKey } from './client.js';
import type { Visit } from './visit.js';

/** Counts one event against each hourly limit, by its key, and commits the writes along with that. */
export function withinLimits(
  { db }: Tracker,
  limits: Record<string, number>,
  writes: () => Write[] | Promise<Write[]> = () => [],
): Promise<void> {
  async function attempt(): Promise<void> {
    const allowances = await Promise.all(
      Object.entries(limits).map(([key, limit]) => hourlyAllowance(db.read, key, limit)),
    );
    if (allowances.some(({ left }) => left <= 0)) throw refused('too-many-requests');
    await db.commit([...allowances.flatMap((allowance) => allowance.spend()), ...(await writes())]);
  }
  return untilSettled(attempt, Object.keys(limits).join());
}

/** Each change sends notifications, so the web has the same hourly limit as mail. */
export function countChange(visit: Visit): Promise<void> {
  const { tracker } = visit.var;
  const limit = tracker.config.limits.sender_messages_per_hour;
  return withinLimits(tracker, { [`changes by ${personKey(visit)}`]: limit });
}
