/** Decides what is indexed for search, and when. */

import { untilSettled } from '../../store/contention.js';
import type { Pool, Sql } from '../../store/pool.js';
import { indexEntries } from '../search/parts.js';
import { AWAITS_INDEXING, indexPeople } from '../search/people.js';
import { changedLanguages, storeLanguages, type Wish } from '../search/stemmers.js';
import type { Tracker } from '../tracker.js';

/** Background indexing waits until no mail has come for this long, or until the backlog has grown old. */
const QUIET_SECONDS = 0.5;
const OVERDUE_SECONDS = 600;

/** While all is indexed anew, a batch with room to spare takes on at most this many old items. */
const RENEWED_AT_ONCE = 40;

export interface Batch {
  from: 'oldest' | 'newest';
  entries: number;
  bytes: number;
}

const inBackground: Batch = { from: 'oldest', entries: 200, bytes: 1_000_000 };
const beforeSearch: Batch = { from: 'newest', entries: 1000, bytes: 2_000_000 };

/** These ask for the first row in an index's order, because the tables may be mostly dead rows that a scan would read. */
const queuedAt = (order: 'asc' | 'desc'): string =>
  `(select queued from unindexed order by entry ${order} limit 1)`;
const PEOPLE_WAIT = `(select created from users where ${AWAITS_INDEXING} order by created desc limit 1) is not null`;
const IS_RENEWING = 'exists (select from search_renewal)';

const namesBytes = (entry: string): string =>
  `(select coalesce(sum(octet_length(name)), 0) from files where entry = ${entry})`;

/**
 * A daemon's round of indexing. Only its first round with a configuration drops languages. Otherwise every process only
 * adds its own, so two that differ settle on the languages of both, and do not undo each other's work for ever.
 */
export function indexingRound(tracker: Tracker): (signal: AbortSignal) => Promise<void> {
  let applied: Tracker['languages'] | undefined;
  return async (signal) => {
    const { db, languages } = tracker;
    await stemIn(db, { tags: languages.offered, others: languages === applied ? 'stay' : 'go' });
    applied = languages;
    // A reload ends the round, so that a renewal for the former languages is not finished first.
    while (!signal.aborted && tracker.languages === languages && (await isDue(db)))
      await indexBatch(db, inBackground);
  };
}

export function addLanguages({ db, languages }: Tracker): Promise<void> {
  return stemIn(db, { tags: languages.offered, others: 'stay' });
}

async function stemIn(db: Pool, wish: Wish): Promise<void> {
  if (!(await changedLanguages(db, wish))) return;
  await db.transaction(async (sql) => {
    await lockSearchIndex(sql);
    const languages = await changedLanguages(sql, wish);
    if (languages) await storeLanguages(sql, languages);
  });
}

async function isDue(db: Pool): Promise<boolean> {
  const due = `select where ${IS_RENEWING} or
    coalesce(${queuedAt('desc')} < now() - interval '${QUIET_SECONDS} seconds', ${PEOPLE_WAIT}) or
    ${queuedAt('asc')} < now() - interval '${OVERDUE_SECONDS} seconds'`;
  return (await db.query(due)).length > 0;
}

/** Indexes the newest entries, so that a mail just accepted is found. Says whether that was all. */
export async function catchUp(tracker: Tracker): Promise<boolean> {
  const { db } = tracker;
  await addLanguages(tracker);
  if (await isIndexed(db)) return true;
  await indexBatch(db, beforeSearch);
  return isIndexed(db);
}

export async function isIndexed(sql: Sql): Promise<boolean> {
  const waits = `select where ${queuedAt('desc')} is not null or ${PEOPLE_WAIT} or ${IS_RENEWING}`;
  return (await sql.query(waits)).length === 0;
}

export function indexBatch(db: Pool, batch: Batch): Promise<void> {
  const attempt = (): Promise<void> =>
    db.transaction(async (sql) => {
      await lockSearchIndex(sql);
      await sql.query('set local enable_seqscan = off');
      await renewSome(sql, batch);
      await indexEntries(sql, await take(sql, batch));
      await indexPeople(sql, batch.entries);
    });
  // A merge moves entries without the lock, and can deadlock with a batch.
  return untilSettled(attempt, 'search index');
}

/** Only one process indexes at a time. A search then waits for the entries that another has taken, and misses none. */
export async function lockSearchIndex(sql: Sql): Promise<void> {
  await sql.query(`select pg_advisory_xact_lock(hashtext('postern search ' || current_schema()))`);
}

/**
 * Forgets all words of these items, and queues their entries to be indexed as they are now. An item that was merged
 * into one of them can have words too, if a batch was under way at the time.
 */
export async function reindex(sql: Sql, itemKeys: string[]): Promise<void> {
  await sql.query(
    `with forgotten as (
       delete from search_parts where item = any ($1::text[] || array(select key from items where merged_into = any ($1))))
     insert into unindexed (entry, bytes) select id, coalesce(octet_length(text), 0) from journal where item = any ($1)
     on conflict do nothing`,
    [itemKeys],
  );
}

/**
 * Goes on with what `index_items_anew()` began, unless a whole batch waits already. It takes only the items that this batch
 * can finish, and at least one, because a search misses an item's words from now until they are indexed again.
 */
async function renewSome(sql: Sql, batch: Batch): Promise<void> {
  const [renewal] = await sql.query<{ keys: string[] }>(
    `select array(select key from items where key <= next order by key desc limit ${RENEWED_AT_ONCE + 1}) as keys
     from search_renewal where (select entry from unindexed order by entry offset $1 limit 1) is null`,
    [batch.entries],
  );
  if (!renewal) return;
  const fitting = await sql.query(
    `with weighed as (
       select item, count(*) as entries, sum(coalesce(octet_length(text), 0) + ${namesBytes('journal.id')}) as bytes
       from journal where item = any ($1) group by item),
     waiting as (select count(*) as entries, coalesce(sum(bytes + ${namesBytes('unindexed.entry')}), 0) as bytes from unindexed)
     select from waiting, (
       select sum(entries) over newest as entries, sum(bytes) over newest as bytes
       from unnest($1::text[]) with ordinality as given(item, place) left join weighed using (item)
       window newest as (order by place)) as renewed
     where waiting.entries + coalesce(renewed.entries, 0) <= $2 and waiting.bytes + coalesce(renewed.bytes, 0) < $3`,
    [renewal.keys.slice(0, RENEWED_AT_ONCE), batch.entries, batch.bytes],
  );
  const count = Math.max(fitting.length, 1);
  const next = renewal.keys[count];
  await reindex(sql, renewal.keys.slice(0, count));
  if (next) await sql.query('update search_renewal set next = $1', [next]);
  else await sql.query('delete from search_renewal');
}

async function take(sql: Sql, { from, entries, bytes }: Batch): Promise<string[]> {
  const order = `order by entry ${from === 'newest' ? 'desc' : 'asc'}`;
  const rows = await sql.query<{ entry: string }>(
    `with weighed as (
       select entry, bytes + ${namesBytes('unindexed.entry')} as bytes
       from unindexed ${order} limit $1),
     next as (select entry, sum(bytes) over (${order}) - bytes as bytes_before from weighed)
     delete from unindexed where entry = any (array(select entry from next where bytes_before < $2))
     returning entry`,
    [entries, bytes],
  );
  return rows.map((row) => row.entry);
}
