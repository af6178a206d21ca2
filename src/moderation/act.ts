import { judgeFor } from '../tracker/change/judge.js';
import { getItem } from '../tracker/query/checked-reads.js';
import { type SeenItem, toJudge } from '../tracker/query/sight.js';
import { orThrow } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';

export async function itemToModerate(caller: Caller, id: string): Promise<SeenItem> {
  const { tracker, actor } = caller;
  const item = await getItem(caller, id);
  orThrow(judgeFor(tracker, actor, []).lacks('Moderate', toJudge(item)));
  return item;
}

/** All of them, or a refusal before anything is done to one. */
export async function itemsToModerate(caller: Caller, ids: string[]): Promise<SeenItem[]> {
  const items = new Map<string, SeenItem>();
  for (const id of ids) {
    const item = await itemToModerate(caller, id);
    items.set(item.key, item);
  }
  return [...items.values()];
}

export interface Manner {
  dryRun?: boolean | undefined;
}
