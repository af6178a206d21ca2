/** Merging two items, and undoing a link. */

import { say } from '../language/words.js';
import { itemToModerate } from '../moderation/act.js';
import type { Facts } from '../store/lookups.js';
import type { Merge } from '../tracker/change/change.js';
import { designate, parseDesignator } from '../tracker/classes.js';
import { getItem, listLinked } from '../tracker/query/checked-reads.js';
import { type SeenItem, toJudge } from '../tracker/query/sight.js';
import { excerpt, invalid, refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { carryOut, decideAll, type Done, type Intent, locate } from './carry-out.js';
import { type Edit, wishOf } from './edit.js';

export { ONLY_LINKED } from '../tracker/change/merge.js';

type Pair = [from: SeenItem, into: SeenItem];

async function pairOf(caller: Caller, from: string, into: string): Promise<Pair> {
  const item = await itemToModerate(caller, from);
  const designator = parseDesignator(caller.tracker.classes, into.trim(), item.className);
  if (!designator)
    throw invalid(
      say('as-an-item', { text: excerpt(into) }),
      say('write-designator', { class: item.className }),
    );
  const other = await getItem(caller, designate(designator));
  if (other.key === item.key)
    throw invalid(say('as-other-item', { item: designate(designator) }), say('same-item'));
  return [item, other];
}

const merging =
  (caller: Caller, [{ id }, other]: Pair, unlinks = false) =>
  async (facts: Facts): Promise<Intent[]> => [
    {
      ...(await locate(caller, facts, id)),
      assignments: [],
      mergeInto: { class: other.className, number: other.number },
      unlinks,
    },
  ];

export interface MergeForecast {
  items: Pair;
  outcome: Merge['kind'] | null;
}

/** What a merge would do. It changes nothing, and is refused as the merge would be. */
export async function forecastMerge(caller: Caller, from: string, into: string): Promise<MergeForecast> {
  const { facts } = caller.tracker.db;
  const items = await pairOf(caller, from, into);
  const [decided] = await decideAll(caller, facts, await merging(caller, items)(facts));
  return { items, outcome: decided?.merge ?? null };
}

/** The item that a `/merge` line in the message names, if there is one. */
export async function mergeTargetIn(caller: Caller, id: string, edit: Edit): Promise<string | null> {
  const { mergeInto } = wishOf(caller, toJudge(await getItem(caller, id)), edit);
  return mergeInto ? designate(mergeInto) : null;
}

/** If a merge would let someone see more than before, the items are only linked. */
export async function mergeItems(
  caller: Caller,
  from: string,
  into: string,
): Promise<Done & { into: string }> {
  const pair = await pairOf(caller, from, into);
  const [done] = await carryOut(caller, merging(caller, pair));
  return { ...(done as Done), into: pair[1].id };
}

/** Removes the link between two items, whether staff or a sender's mail made it. */
export async function unlinkItems(caller: Caller, id: string, otherId: string): Promise<[string, string]> {
  const [item, other] = await pairOf(caller, id, otherId);
  const linked = await listLinked(caller.tracker, caller.actor, item);
  if (!linked.some(({ key }) => key === other.key))
    throw refused('bad-value', say('not-linked', { item: item.id, other: other.id }));
  await carryOut(caller, merging(caller, [item, other], true));
  return [item.id, other.id];
}
