import { announcements } from '../outgoing/outbox.js';
import type { Actor } from '../security/grant.js';
import { untilSettled } from '../store/contention.js';
import { react } from '../tracker/change/audit.js';
import { authorizeDraft } from '../tracker/change/authorize-draft.js';
import type { Draft } from '../tracker/change/change.js';
import { changesNothing, commitChange } from '../tracker/change/save.js';
import { designate, parseDesignator } from '../tracker/classes.js';
import { findItem } from '../tracker/items.js';
import { getClass } from '../tracker/query/checked-reads.js';
import { orThrow, Refused } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';

export interface Request extends Pick<Draft, 'assignments' | 'message' | 'files' | 'internal' | 'subscribe'> {
  actor: Required<Actor>;
  via: 'cli' | 'web';
  /** An item's designator, or the class of a new one. */
  target: { id: string } | { className: string };
}

/**
 * Changes an item from the command line or the web, with the same checks as for a mail.
 * Gives the item's designator, or throws `Refused`.
 */
export function changeDirectly(
  tracker: Tracker,
  { actor, via, target, ...wanted }: Request,
): Promise<string> {
  async function attempt(): Promise<string> {
    const draft = { ...wanted, ...(await locate(tracker, target)), origin: { actor, via, at: new Date() } };
    const change = orThrow(await authorizeDraft({ rules: tracker, read: tracker.db.read, draft }));
    const id = await commitChange(tracker.db, change, announcements(tracker, change));
    if (!changesNothing(change)) await react(tracker, change, id);
    return id;
  }
  return untilSettled(attempt, JSON.stringify(target));
}

async function locate(
  tracker: Tracker,
  target: Request['target'],
): Promise<Pick<Draft, 'item' | 'itemClass'>> {
  if ('className' in target) return { item: null, itemClass: getClass(tracker, target.className) };
  const designator = parseDesignator(tracker.classes, target.id, tracker.config.tracker.default_class);
  const item = designator && (await findItem(tracker.db.read, designator));
  if (!item)
    throw new Refused({ reason: 'no-such-item', quote: designator ? designate(designator) : target.id });
  return { item, itemClass: getClass(tracker, item.class) };
}
