/** Joining and leaving an item's `nosy` list. */

import { subscriptionOf } from '../outgoing/unsubscribe.js';
import type { Facts } from '../store/lookups.js';
import { parseDesignator } from '../tracker/classes.js';
import { findItem, type Item } from '../tracker/items.js';
import { getClass } from '../tracker/query/checked-reads.js';
import { readersOf } from '../tracker/readership.js';
import { refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { actingAt, findUser, userByName } from '../tracker/users/users.js';
import { membersOf } from '../tracker/values.js';
import { carryOut, type Intent } from './carry-out.js';

/** Takes the caller off `nosy`, without permission or limit. It succeeds for any id, and so reveals no item. */
export async function leaveItem(caller: Caller, id: string): Promise<void> {
  async function leaving(facts: Facts): Promise<Intent[]> {
    const item = await followedItem(caller, facts, id);
    const assignments = [{ property: 'nosy', text: `-${caller.actor.username}` }];
    return item ? [{ item, itemClass: getClass(caller.tracker, item.class), assignments }] : [];
  }
  await carryOut(caller, leaving, false);
}

/** Whether the caller reads the item's messages only because they follow it. */
export async function leavingEndsAccess(caller: Caller, id: string): Promise<boolean> {
  const { tracker, actor } = caller;
  const item = await followedItem(caller, tracker.db.facts, id);
  if (!item) return false;
  const nosy = membersOf(item.values.nosy).filter((username) => username !== actor.username);
  const left = { ...item, values: { ...item.values, nosy } };
  return (
    readersOf(tracker, item).includes(actor, 'messages') &&
    !readersOf(tracker, left).includes(actor, 'messages')
  );
}

async function followedItem({ tracker, actor }: Caller, facts: Facts, id: string): Promise<Item | null> {
  const designator = parseDesignator(tracker.classes, id);
  const item = designator && (await findItem(facts, designator));
  return item && membersOf(item.values.nosy).includes(actor.username) ? item : null;
}

/** The link in a notification names a user and an item, and needs no session. */
export async function followUnsubscribeLink(
  visitor: Caller,
  token: string,
  isConfirmed: boolean,
): Promise<{ id: string; endsAccess: boolean }> {
  const { db } = visitor.tracker;
  const subscription = await subscriptionOf(db.facts, token);
  if (!subscription) throw refused('not-found');
  const { item: id, username } = subscription;
  // The link may be from before its user was joined to another.
  const user = (await userByName(db.facts, username)) ?? (await findUser(db.facts, username));
  if (!user) return { id, endsAccess: false };
  const caller = { ...visitor, actor: actingAt(user, 'address') };
  const endsAccess = await leavingEndsAccess(caller, id);
  if (isConfirmed) await leaveItem(caller, id);
  return { id, endsAccess };
}
