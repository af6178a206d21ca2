import { newId } from '../store/ids.js';
import type { Sql } from '../store/pool.js';
import { MODERATION } from '../tracker/change/change.js';
import { judgeFor } from '../tracker/change/judge.js';
import { getItem } from '../tracker/query/checked-reads.js';
import { type SeenItem, toJudge } from '../tracker/query/sight.js';
import { orThrow } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';

/** The item, if the actor may see and moderate it. Every moderator's act starts here. */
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

/** Says in the journal what was done. `line` never holds what was removed. */
export async function recordAct(
  sql: Sql,
  { actor, via }: Omit<Caller, 'tracker'>,
  itemKey: string,
  line: string,
  id = newId(),
): Promise<void> {
  await sql.query(
    `insert into journal (id, item, at, author, via, trust, changes, internal, confidential)
     values ($1, $2, now(), $3, $4, $5, $6, false, false) on conflict (id) do nothing`,
    [
      id,
      itemKey,
      actor.username,
      via,
      actor.trust,
      JSON.stringify([{ property: MODERATION, from: null, to: line }]),
    ],
  );
}

/** With `dryRun`, a removal only says what it would do. */
export interface Manner {
  dryRun?: boolean | undefined;
}
