import { HELD_COUNT } from '../gateway/log/held.js';
import { moderatesMail, requireOnEverything } from '../tracker/permissions.js';
import type { Caller } from '../tracker/tracker.js';

export async function countHeld(caller: Caller): Promise<number> {
  if (!moderatesMail(caller.tracker, caller.actor)) requireOnEverything(caller, 'Access');
  const [row] = await caller.tracker.db.query<{ count: number }>(HELD_COUNT);
  return row?.count ?? 0;
}
