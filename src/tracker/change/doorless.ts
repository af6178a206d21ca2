/**
 * Writes to items and the journal that bypass `authorizeDraft`: a moderator's, who has been checked by
 * `itemToModerate`; an import's, which is history and nobody's act; and the operator's, which make stored items
 * follow the configuration or the clock, and are no activity.
 */

import type { Sentence } from '../../language/words.js';
import { newId } from '../../store/ids.js';
import type { Sql } from '../../store/pool.js';
import { defineWrite } from '../../store/writes.js';
import type { Values } from '../items.js';
import type { Caller } from '../tracker.js';
import { moderationChange, type PropertyChange } from './change.js';

/** Says in the journal what was done. `line` never holds what was removed. */
export async function recordAct(
  sql: Sql,
  { actor, via }: Omit<Caller, 'tracker'>,
  itemKey: string,
  line: Sentence,
  id = newId(),
): Promise<void> {
  await sql.query(
    `insert into journal (id, item, at, author, via, trust, changes, internal, confidential)
     values ($1, $2, now(), $3, $4, $5, $6, false, false) on conflict (id) do nothing`,
    [id, itemKey, actor.username, via, actor.trust, JSON.stringify([moderationChange(line)])],
  );
}

/** Adds an entry to each of these items. Nobody is told of it. */
export async function recordUnmailed(
  sql: Sql,
  { actor, via }: Omit<Caller, 'tracker'>,
  entries: { item: string; changes: PropertyChange[] }[],
): Promise<void> {
  await sql.query(
    `insert into journal (id, item, at, author, via, trust, changes, internal, confidential, unmailed)
     select id, item, now(), $2, $3, $4, changes, false, false, true
     from json_to_recordset($1) as given(id text, item text, changes jsonb)`,
    [JSON.stringify(entries.map((entry) => ({ id: newId(), ...entry }))), actor.username, via, actor.trust],
  );
}

/**
 * Locks the items whose row is still the one that was read, as its `xmin` tells. It waits for no lock, so it cannot
 * deadlock with a group commit. Gives the keys of those that it has locked.
 */
export async function lockUnchanged(sql: Sql, items: { key: string; xmin: string }[]): Promise<Set<string>> {
  const locked = await sql.query<{ key: string; xmin: string }>(
    'select key, xmin from items where key = any ($1) for update skip locked',
    [items.map(({ key }) => key)],
  );
  const read = new Map(items.map(({ key, xmin }) => [key, xmin]));
  return new Set(locked.flatMap(({ key, xmin }) => (read.get(key) === xmin ? key : [])));
}

/** The higher version makes a mail that was decided on the old values be decided again. */
export async function replaceValues(sql: Sql, items: { key: string; values: Values }[]): Promise<void> {
  await sql.query(
    `update items set properties = given.values, version = version + 1
     from json_to_recordset($1) as given(key text, "values" jsonb) where items.key = any ($2) and items.key = given.key`,
    [JSON.stringify(items), items.map(({ key }) => key)],
  );
}

/**
 * Gives items another class and number. Each leaves a row behind as a merged item does, so that its old designator
 * leads to it and is not given out again.
 */
export async function moveItems(
  sql: Sql,
  { from, to }: Record<'from' | 'to', string>,
  moves: { key: string; number: number; oldNumber: number; oldKey: string }[],
): Promise<void> {
  await sql.query(
    `with moved as (
       update items set class = $3, number = given.number, version = version + 1
       from json_to_recordset($1) as given(key text, number integer, "oldNumber" integer, "oldKey" text)
       where items.key = any ($4) and items.key = given.key returning given.*, creation, activity)
     insert into items (key, class, number, properties, confidential, creation, activity, hidden, merged_into)
     select "oldKey", $2, "oldNumber", '{"creator": "anonymous"}', false, creation, activity, 'merged', key from moved`,
    [JSON.stringify(moves), from, to, moves.map(({ key }) => key)],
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

/** Dates up to `most` items back from after `horizon` to just before now, and keeps their order. Gives their number. */
export async function dateBack(sql: Sql, horizon: Date, most: number): Promise<number> {
  const dated = await sql.query(
    `with ahead as (
       select key, activity from items where activity > $1 order by activity, key limit $2 for no key update skip locked),
     timed as (
       select key, $3::timestamptz - interval '1 microsecond' * row_number() over (order by activity desc, key desc) as time from ahead)
     update items set activity = time, creation = least(creation, time) from timed where items.key = timed.key returning 1`,
    [horizon, most, new Date()],
  );
  return dated.length;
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
