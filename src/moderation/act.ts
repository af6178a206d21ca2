import type { Actor, ProvedActor } from '../security/grant.js';
import { untilSettled } from '../store/contention.js';
import { newId } from '../store/ids.js';
import type { Sql } from '../store/pool.js';
import { MODERATION } from '../tracker/change/change.js';
import { judgeFor } from '../tracker/change/judge.js';
import type { Item } from '../tracker/items.js';
import { getItem } from '../tracker/query/checked-reads.js';
import { lockSearchIndex } from '../tracker/query/search-index.js';
import { type SeenItem, toJudge } from '../tracker/query/sight.js';
import { invalid, orThrow } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';

/** Who moderates, and by which way. */
export interface Moderator {
  actor: ProvedActor;
  via: 'cli' | 'web' | 'housekeeping';
}

/** The item, if the actor may see and moderate it. Every moderator's act starts here. */
export async function itemToModerate(tracker: Tracker, actor: Actor, id: string): Promise<SeenItem> {
  const item = await getItem(tracker, actor, id);
  orThrow(judgeFor(tracker, actor, []).lacks('Moderate', toJudge(item)));
  return item;
}

/** All of them, or a refusal before anything is done to one. */
export async function itemsToModerate(tracker: Tracker, actor: Actor, ids: string[]): Promise<SeenItem[]> {
  const items = new Map<string, SeenItem>();
  for (const id of ids) {
    const item = await itemToModerate(tracker, actor, id);
    items.set(item.key, item);
  }
  return [...items.values()];
}

/** Says in the journal what was done. `line` never holds what was removed. */
export async function recordAct(
  sql: Sql,
  { actor, via }: Moderator,
  itemKey: string,
  line: string,
  id = newId(),
): Promise<void> {
  await sql.query(
    `insert into journal (id, item, at, author, via, trust, changes, internal, confidential)
     values ($1, $2, now(), $3, $4, $5, $6, false, false)`,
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

/**
 * A transaction for taking content out of an item. Mail for the item that was decided before it is decided again,
 * and no commit can come to rely on bytes that it deletes.
 */
export function removing<T>(
  { db }: Tracker,
  itemKey: string | null,
  work: (sql: Sql) => Promise<T>,
): Promise<T> {
  const attempt = (): Promise<T> =>
    db.transaction(async (sql) => {
      await lockSearchIndex(sql);
      await sql.query('lock table blobs in share row exclusive mode');
      const [item] = await sql.query<Pick<Item, 'hidden'>>(
        'update items set version = version + 1 where key = $1 returning hidden',
        [itemKey],
      );
      if (item?.hidden === 'merged') throw invalid('the item has just been merged', 'Try again.');
      // A courier may hold the item's text in memory. It lets go of a row whose claim is no longer its own.
      await sql.query(
        `update outbox set claim = gen_random_uuid()
         where state = 'pending' and claim is not null and entry in (select id from journal where item = $1)`,
        [itemKey],
      );
      return work(sql);
    });
  return untilSettled(attempt, itemKey ?? '');
}

/** The item's key, and those of the items that it has taken in. The mail log still names those. */
export async function keysOf(sql: Sql, itemKey: string): Promise<string[]> {
  const merged = await sql.query<{ key: string }>('select key from items where merged_into = $1', [itemKey]);
  return [itemKey, ...merged.map(({ key }) => key)];
}
