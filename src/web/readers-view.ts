import { hearersOf, isReachable } from '../outgoing/recipients.js';
import type { Actor, Node } from '../security/grant.js';
import type { Item } from '../tracker/items.js';
import { maySee, NOTES } from '../tracker/permissions.js';
import { readersOf } from '../tracker/readership.js';
import type { Tracker } from '../tracker/tracker.js';
import { type User, usersByName } from '../tracker/users/users.js';

const MOST_NAMED = 12;

interface Mailed {
  names: string[];
  more: number;
}

/** Who is mailed a message from the form, and who a note. Null if the actor may not see who follows the item. */
export async function mailedView(
  tracker: Tracker,
  actor: Actor,
  item: Item | null,
  node: Node,
): Promise<Record<'message' | 'note', Mailed> | null> {
  if (!maySee(tracker, actor, node, 'nosy')) return null;
  const { read } = tracker.db;
  const hearers = await hearersOf(tracker, read, item, node.values);
  const users = await usersByName(
    read,
    [...hearers.keys()].filter((username) => username !== actor.username),
  );
  const reached = users.filter((user) => isReachable(tracker, user, node));
  const named = (some: User[]): Mailed => ({
    names: some.slice(0, MOST_NAMED).map(({ username }) => username),
    more: Math.max(some.length - MOST_NAMED, 0),
  });
  return {
    message: named(reached),
    note: named(reached.filter((user) => readersOf(tracker, node).includes(user, NOTES))),
  };
}
