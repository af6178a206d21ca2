/**
 * Writes to items and the journal that bypass `authorizeDraft`: a moderator's, who has been checked by
 * `itemToModerate`, and an import's, which is history and nobody's act.
 */

import { newId } from '../../store/ids.js';
import type { Sql } from '../../store/pool.js';
import { defineWrite } from '../../store/writes.js';
import type { Caller } from '../tracker.js';
import { MODERATION } from './change.js';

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

export async function setHidden(
  sql: Sql,
  key: string,
  from: 'spam' | null,
  to: 'spam' | null,
): Promise<boolean> {
  const changed = await sql.query(
    `update items set hidden = $3, hidden_at = case when $3::text is not null then now() end, version = version + 1
     where key = $1 and hidden is not distinct from $2 returning 1`,
    [key, from, to],
  );
  return changed.length > 0;
}

/** Hides the items from every reader. Gives those that it hid. */
export function markDeleted(
  sql: Sql,
  keys: string[],
  isOnlySpam: boolean,
): Promise<{ key: string; isMerged: boolean }[]> {
  return sql.query(
    `update items set hidden = 'deleted', hidden_at = now(), version = version + 1
     where key = any ($1) and hidden is distinct from 'deleted' and (not $2 or hidden = 'spam')
     returning key, merged_into is not null as "isMerged"`,
    [keys, isOnlySpam],
  );
}

/** Strips deleted items down to their numbers. The caller must hold the lock on the search index. */
export async function emptyItems(sql: Sql, keys: string[]): Promise<void> {
  await sql.query(
    `with words as (delete from search_parts where item = any ($1)),
     unqueued as (delete from unindexed where entry = any ($1))
     update items set properties = '{"creator": "anonymous"}' where key = any ($1)`,
    [keys],
  );
}

/** Optimistic locking: makes changes decided on the old values retry. Gives the item's key, following a merge. */
export async function raiseVersion(sql: Sql, key: string): Promise<string | undefined> {
  const [item] = await sql.query<{ key: string }>(
    `update items set version = version + 1
     where key = (select coalesce(merged_into, key) from items where key = $1) and coalesce(hidden, 'spam') = 'spam' returning key`,
    [key],
  );
  return item?.key;
}

export const importedItem = defineWrite<object>({
  name: 'old_items',
  columns:
    'key text, class text, number integer, properties jsonb, retired boolean, creation timestamptz, activity timestamptz',
  sql: `kept_items as (
      insert into items (key, class, number, properties, confidential, creation, activity, hidden, hidden_at)
      select key, class, number, properties, false, creation, activity,
             case when retired then 'deleted' end, case when retired then activity end from old_items),
    noted_items as (insert into roundup_issues select key, activity from old_items)`,
});

export const importedEntry = defineWrite<object>({
  name: 'old_entries',
  columns: 'id text, item text, at timestamptz, author text, changes jsonb',
  bulky: { text: 'text' },
  sql: `kept_entries as (
    insert into journal (id, item, at, author, via, trust, changes, text, internal, confidential)
    select id, item, at, author, 'roundup', 'address', changes, text, false, false from old_entries)`,
});
