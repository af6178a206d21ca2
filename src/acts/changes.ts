/** Opening, changing and merging items. */

import { readCustomer } from '../gateway/delegation.js';
import { itemToModerate } from '../moderation/act.js';
import type { Facts } from '../store/lookups.js';
import { designate, parseDesignator } from '../tracker/classes.js';
import type { Item } from '../tracker/items.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { getClass, getItem, listLinked } from '../tracker/query/checked-reads.js';
import type { SeenItem } from '../tracker/query/sight.js';
import { readersOf } from '../tracker/readership.js';
import { invalid, quoted, refused } from '../tracker/refusals.js';
import type { Caller, Rules } from '../tracker/tracker.js';
import { findUser } from '../tracker/users/users.js';
import { channels } from './caller.js';
import { carryOut, type Done, type Intent, locate, naming } from './carry-out.js';
import { blankItem, type Edit, wishOf } from './edit.js';
import { compareWithShown, type Comparison, refuseOverNews, type Shown } from './meanwhile.js';

export type { Done } from './carry-out.js';
export { ONLY_LINKED } from '../tracker/change/merge.js';
export { REACHES_NOBODY } from '../outgoing/reach.js';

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

/**
 * Changes all of the items, or none. With `linked`, also those that staff have linked to them. `shown` is what a page
 * showed of them.
 */
export function changeItems(
  caller: Caller,
  ids: string[],
  edit: Edit,
  { linked = false, shown = [] }: { linked?: boolean; shown?: Shown[] } = {},
): Promise<Done[]> {
  if (channels[caller.via].needsEditOnAll) requireOnEverything(caller, 'Edit');
  return carryOut(caller, async (facts) => {
    const named: Intent[] = [];
    const comparisons: Comparison[] = [];
    for (const id of ids) {
      const target = await naming(ids.length > 1 && id, locate(caller, facts, id));
      const wish = wishOf(caller, target.item, edit);
      const comparison = await compareWithShown(
        caller,
        facts,
        target.item,
        wish,
        shown.find((each) => each.id === id),
      );
      comparisons.push(comparison);
      named.push({ ...target, ...wish, ...comparison.premises });
    }
    refuseOverNews(comparisons);
    if (!linked) return named;
    const groups: Group[] = [];
    for (const intent of named) groups.push(await withLinked(caller, facts, intent, named));
    return [...groups.map((group) => group.named), ...groups.flatMap((group) => group.copies)];
  });
}

export async function itemsToMerge(
  caller: Caller,
  from: string,
  into: string,
): Promise<[SeenItem, SeenItem]> {
  const item = await itemToModerate(caller, from);
  const designator = parseDesignator(caller.tracker.classes, into.trim(), item.className);
  if (!designator) throw invalid(`${quoted(into)} as an item`, `Write it as ${item.className}12.`);
  const other = await getItem(caller, designate(designator));
  if (other.key === item.key)
    throw invalid(`${designate(designator)} as the other item`, 'That is the same item.');
  return [item, other];
}

/** If a merge would let someone see more than before, the items are only linked. */
export async function mergeItems(
  caller: Caller,
  from: string,
  into: string,
): Promise<Done & { into: string }> {
  const [{ id }, other] = await itemsToMerge(caller, from, into);
  const mergeInto = { class: other.className, number: other.number };
  const [done] = await carryOut(caller, async (facts) => [
    { ...(await locate(caller, facts, id)), assignments: [], mergeInto },
  ]);
  return { ...(done as Done), into: other.id };
}

/** Removes the link between two items, whether staff or a sender's mail made it. */
export async function unlinkItems(caller: Caller, id: string, otherId: string): Promise<[string, string]> {
  const [item, other] = await itemsToMerge(caller, id, otherId);
  const linked = await listLinked(caller.tracker, caller.actor, item);
  if (!linked.some(({ key }) => key === other.key))
    throw refused('bad-value', `${item.id} is not linked to ${other.id}.`);
  const mergeInto = { class: other.className, number: other.number };
  await carryOut(caller, async (facts) => [
    { ...(await locate(caller, facts, item.id)), assignments: [], mergeInto, unlinks: true },
  ]);
  return [item.id, other.id];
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
async function withLinked(caller: Caller, facts: Facts, intent: Intent, named: Intent[]): Promise<Group> {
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
    return {
      ...intent,
      ...target,
      assignments,
      kept,
      mergeInto: null,
      position: undefined,
      keepsStatus: false,
    };
  });
  const left = linked.filter(
    (other) => !other.confirmed && !named.some(({ item }) => item?.key === other.key),
  );
  return { named: { ...intent, passedOver: left.length }, copies };
}
