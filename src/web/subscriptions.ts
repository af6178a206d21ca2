import { changeDirectly } from '../gateway/change-directly.js';
import type { ProvedActor } from '../security/grant.js';
import { parseDesignator } from '../tracker/classes.js';
import { findItem } from '../tracker/items.js';
import type { Tracker } from '../tracker/tracker.js';
import { membersOf } from '../tracker/values.js';

/**
 * Takes the actor off `nosy`, which needs no permission. It also succeeds if they are not
 * on it, and so reveals nothing.
 */
export async function unsubscribe(tracker: Tracker, actor: ProvedActor, id: string): Promise<void> {
  const designator = parseDesignator(tracker.classes, id);
  const item = designator && (await findItem(tracker.db.read, designator));
  if (!membersOf(item?.values.nosy).includes(actor.username)) return;
  const assignments = [{ property: 'nosy', text: `-${actor.username}` }];
  await changeDirectly(tracker, { actor, via: 'web', target: { id }, assignments });
}
