/** Opening and changing items. Like a mail, each act passes `authorizeDraft` and is one commit. */

import { findUnregistered, readCustomer } from '../gateway/delegation.js';
import type { Mailbox } from '../mail/message.js';
import { itemToModerate } from '../moderation/act.js';
import { announcements } from '../outgoing/outbox.js';
import { reachesNobody } from '../outgoing/reach.js';
import { subscriptionOf } from '../outgoing/unsubscribe.js';
import { untilSettled } from '../store/contention.js';
import { type Facts, remembering } from '../store/lookups.js';
import { noRemovalSince } from '../store/removals.js';
import { react } from '../tracker/change/audit.js';
import { authorizeDraft } from '../tracker/change/authorize-draft.js';
import type { Change, Draft, Merge } from '../tracker/change/change.js';
import { changesNothing } from '../tracker/change/entries.js';
import { commitChanges } from '../tracker/change/save.js';
import { designate, type ItemClass, parseDesignator } from '../tracker/classes.js';
import { findItem, type Item } from '../tracker/items.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { getClass, getItem, listLinked } from '../tracker/query/checked-reads.js';
import { readersOf } from '../tracker/readership.js';
import { invalid, orThrow, quoted, refused, Refused } from '../tracker/refusals.js';
import { type Caller, personOf, type Rules } from '../tracker/tracker.js';
import { actingAt, findUser, userByName } from '../tracker/users/users.js';
import { membersOf } from '../tracker/values.js';
import { channels, spendingOf } from './caller.js';
import { blankItem, type Edit, type Wish, wishOf } from './edit.js';
import { itemRecord, type ItemRecord } from './records.js';

export { ONLY_LINKED } from '../tracker/change/merge.js';
export { REACHES_NOBODY } from '../outgoing/reach.js';

export interface Done {
  /** The item's designator. */
  id: string;
  /** The item as the caller sees it now. Null if they may open items without reading them, or have just left it. */
  record: ItemRecord | null;
  reachesNobody: boolean;
  merge: Merge['kind'] | null;
  /** The properties that were to be set, and that this item kept because it was only linked to the named one. */
  kept: string[];
  /** How many items were left alone although `linked` was asked for, because only their senders' mail links them. */
  passedOver: number;
}

interface Intent extends Wish, Pick<Draft, 'item' | 'itemClass'> {
  customer?: Mailbox | undefined;
  kept?: string[];
  passedOver?: number;
}

/** `customer` is whom it is opened for: a user name or an address. */
export async function openItem(
  caller: Caller,
  className: string | undefined,
  edit: Edit,
  customer?: string,
): Promise<Done> {
  const { tracker, actor, via } = caller;
  // Delegate is the right to open items for others, on any channel.
  if (channels[via].needsEditOnAll && customer === undefined) requireOnEverything(caller, 'Edit');
  const itemClass = getClass(tracker, className ?? tracker.config.tracker.default_class);
  const intent = {
    ...wishOf(caller, blankItem(itemClass, actor), edit),
    item: null,
    itemClass,
    subscribe: channels[via].authorJoins,
    customer: customer === undefined ? undefined : readCustomer(customer),
  };
  return (await carryOut(caller, () => [intent]))[0] as Done;
}

/** Changes all of the items, or none. With `linked`, also those that staff have linked to them. */
export function changeItems(
  caller: Caller,
  ids: string[],
  edit: Edit,
  { linked = false } = {},
): Promise<Done[]> {
  if (channels[caller.via].needsEditOnAll) requireOnEverything(caller, 'Edit');
  return carryOut(caller, async (facts) => {
    const named: Intent[] = [];
    for (const id of ids) {
      const target = await naming(ids.length > 1 && id, locate(caller, facts, id));
      named.push({ ...target, ...wishOf(caller, target.item, edit) });
    }
    if (!linked) return named;
    const groups: Group[] = [];
    for (const intent of named) groups.push(await withLinked(caller, facts, intent));
    return [...groups.map((group) => group.named), ...groups.flatMap((group) => group.copies)];
  });
}

/** If a merge would let someone see more than before, the items are only linked. */
export async function mergeItems(
  caller: Caller,
  from: string,
  into: string,
): Promise<Done & { into: string }> {
  const { id, className } = await itemToModerate(caller, from);
  const mergeInto = parseDesignator(caller.tracker.classes, into, className);
  if (!mergeInto) throw invalid(`${quoted(into)} as an item`, `Write it as ${className}12.`);
  const other = await getItem(caller, designate(mergeInto));
  const [done] = await carryOut(caller, async (facts) => [
    { ...(await locate(caller, facts, id)), assignments: [], mergeInto },
  ]);
  return { ...(done as Done), into: other.id };
}

/** Takes the caller off `nosy`, without permission or limit. It succeeds for any id, and so reveals no item. */
export async function leaveItem(caller: Caller, id: string): Promise<void> {
  const { tracker, actor } = caller;
  const designator = parseDesignator(tracker.classes, id);
  async function leaving(facts: Facts): Promise<Intent[]> {
    const item = designator && (await findItem(facts, designator));
    if (!item || !membersOf(item.values.nosy).includes(actor.username)) return [];
    const assignments = [{ property: 'nosy', text: `-${actor.username}` }];
    return [{ item, itemClass: getClass(tracker, item.class), assignments }];
  }
  await carryOut(caller, leaving, false);
}

/** The link in a notification names a user and an item, and needs no session. Gives the item's designator. */
export async function followUnsubscribeLink(
  visitor: Caller,
  token: string,
  isConfirmed: boolean,
): Promise<string> {
  const { db } = visitor.tracker;
  const subscription = await subscriptionOf(db.facts, token);
  if (!subscription) throw refused('not-found');
  const user = isConfirmed && (await userByName(db.facts, subscription.username));
  if (user) await leaveItem({ ...visitor, actor: actingAt(user, 'address') }, subscription.item);
  return subscription.item;
}

/** The properties that a linked item keeps as they are: its title, its successor, and all that decide who reads it. */
export function keptByLinked(rules: Rules, item: Item): string[] {
  const readers = readersOf(rules, item);
  return [...getClass(rules, item.class).properties.keys()].filter(
    (name) => ['title', 'nosy', 'superseder'].includes(name) || readers.dependsOn(name),
  );
}

interface Group {
  named: Intent;
  copies: Intent[];
}

/** Each item that staff have linked gets its own copy of the message. The other linked items are counted. */
async function withLinked(caller: Caller, facts: Facts, intent: Intent): Promise<Group> {
  const { tracker, actor } = caller;
  const linked = await listLinked(tracker, actor, await getItem(caller, designate(intent.item as Item)));
  const written = intent.assignments.findLast(({ property }) => property === 'assignedto')?.text.trim();
  const assignee = written ? await findUser(facts, written) : null;
  const confirmed = linked.filter((other) => other.confirmed);
  const targets = await Promise.all(confirmed.map(({ id }) => locate(caller, facts, id)));
  const copies = targets.map((target) => {
    // An assignee joins `nosy`, which might show them more of the linked item. That item then keeps its assignee.
    const gains = assignee && readersOf(tracker, target.item).gainsByJoining(assignee);
    const own = [...keptByLinked(tracker, target.item), ...(gains ? ['assignedto'] : [])];
    const assignments = intent.assignments.filter(({ property }) => !own.includes(property));
    const kept = intent.assignments.flatMap(({ property }) => (own.includes(property) ? property : []));
    return { ...intent, ...target, assignments, kept, mergeInto: null };
  });
  return { named: { ...intent, passedOver: linked.length - confirmed.length }, copies };
}

async function locate(
  { tracker }: Caller,
  facts: Facts,
  id: string,
): Promise<{ item: Item; itemClass: ItemClass }> {
  const designator = parseDesignator(tracker.classes, id, tracker.config.tracker.default_class);
  const item = designator && (await findItem(facts, designator));
  if (!item) throw new Refused({ reason: 'no-such-item', quote: designator ? designate(designator) : id });
  return { item, itemClass: getClass(tracker, item.class) };
}

/** Optimistic locking: decides on fresh facts and commits, and retries if someone else's change came first. */
async function carryOut(
  caller: Caller,
  intend: (facts: Facts) => Intent[] | Promise<Intent[]>,
  isLimited = channels[caller.via].isLimited,
): Promise<Done[]> {
  const { tracker } = caller;
  const limit = isLimited ? tracker.config.limits.sender_messages_per_hour : 0;
  async function attempt(): Promise<(Decided & { id: string })[]> {
    const facts = remembering(tracker.db.facts);
    const writes = [
      await noRemovalSince(facts),
      ...(await spendingOf(facts, { [`changes by ${personOf(caller)}`]: limit })),
    ];
    const decided = await decideAll(caller, facts, await intend(facts));
    for (const { change } of decided) writes.push(...(await announcements(tracker, facts, change)));
    const ids = await commitChanges(
      tracker.db,
      decided.map(({ change }) => change),
      writes,
    );
    return decided.map((each, index) => ({ ...each, id: ids[index] ?? '' }));
  }
  const done: Done[] = [];
  for (const { change, ...outcome } of await untilSettled(attempt, personOf(caller))) {
    if (!changesNothing(change)) await react(tracker, change, outcome.id);
    const item = await getItem(caller, outcome.id).catch(() => null);
    done.push({ ...outcome, record: item && itemRecord(tracker, item) });
  }
  return done;
}

type Decided = Omit<Done, 'id' | 'record'> & { change: Change };

/** An item that is named twice, or that a merge has changed already, is changed once. */
async function decideAll(
  { tracker, actor, via }: Caller,
  facts: Facts,
  intents: Intent[],
): Promise<Decided[]> {
  const decided = new Map<string, Decided>();
  for (const { customer, kept = [], passedOver = 0, ...wish } of intents) {
    if (wish.item && decided.has(wish.item.key)) continue;
    const draft: Draft = {
      ...wish,
      origin: { actor, via, at: new Date() },
      delegation: customer && { customer: customer.address },
      unregistered: await findUnregistered(tracker, facts, wish.assignments, customer),
    };
    const deciding = authorizeDraft({ rules: tracker, facts, draft }).then(orThrow<Change>);
    const change = await naming(intents.length > 1 && wish.item && designate(wish.item), deciding);
    const merge = change.draft.merge?.kind ?? null;
    decided.set(change.itemKey, {
      change,
      kept,
      passedOver,
      merge,
      reachesNobody: await reachesNobody(tracker, facts, change),
    });
  }
  return [...decided.values()];
}

/** Where several items are changed, a refusal says which one it is about. */
function naming<T>(id: string | false | null, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    if (!id || !(error instanceof Refused)) throw error;
    const advice = [error.refusal.advice, `That is for ${id}. No item was changed.`]
      .filter(Boolean)
      .join(' ');
    throw new Refused({ ...error.refusal, advice });
  });
}
