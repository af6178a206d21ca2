import type { Pool, Sql } from '../../store/pool.js';

/** A part holds less than twice this many characters, which keeps any text within a tsvector's limits. */
const PART = 40_000;
/** A long message is cut into pieces that overlap, so that each word is whole in one of them. */
const OVERLAP = 100;
const SEARCHED_CHARACTERS = 2_000_000;

/** Background indexing waits until no mail has come for this long, or until the backlog has grown old. */
const QUIET_SECONDS = 0.5;
const OVERDUE_SECONDS = 600;

export interface Batch {
  from: 'oldest' | 'newest';
  entries: number;
  bytes: number;
}

const inBackground: Batch = { from: 'oldest', entries: 200, bytes: 1_000_000 };
const beforeSearch: Batch = { from: 'newest', entries: 1000, bytes: 2_000_000 };

export async function indexWhenQuiet(db: Pool, signal: AbortSignal): Promise<void> {
  const isDue = `select where
    (select queued from unindexed order by entry desc limit 1) < now() - interval '${QUIET_SECONDS} seconds' or
    (select queued from unindexed order by entry limit 1) < now() - interval '${OVERDUE_SECONDS} seconds'`;
  while (!signal.aborted && (await db.query(isDue)).length > 0) await indexBatch(db, inBackground);
}

/** Indexes the newest entries, so that a mail just accepted is found. Says whether that was all. */
export async function catchUp(db: Pool): Promise<boolean> {
  if (await isIndexed(db)) return true;
  await indexBatch(db, beforeSearch);
  return isIndexed(db);
}

export async function isIndexed(sql: Sql): Promise<boolean> {
  return (await sql.query('select from unindexed order by entry desc limit 1')).length === 0;
}

export function indexBatch(db: Pool, batch: Batch): Promise<void> {
  return db.transaction(async (sql) => {
    await lockSearchIndex(sql);
    await sql.query('set local enable_seqscan = off');
    const entries = await take(sql, batch);
    await addWords(sql, entries);
    await renewTitles(sql, entries);
  });
}

/** Only one process indexes at a time. A search then waits for the entries that another has taken, and misses none. */
export async function lockSearchIndex(sql: Sql): Promise<void> {
  await sql.query(`select pg_advisory_xact_lock(hashtext('postern search ' || current_schema()))`);
}

/** Forgets all words of these items, and queues their entries to be indexed as they are now. */
export async function reindex(sql: Sql, itemKeys: string[]): Promise<void> {
  await sql.query(
    `with forgotten as (delete from search_parts where item = any ($1))
     insert into unindexed (entry, bytes) select id, coalesce(octet_length(text), 0) from journal where item = any ($1)
     on conflict do nothing`,
    [itemKeys],
  );
}

async function take(sql: Sql, { from, entries, bytes }: Batch): Promise<string[]> {
  const order = `order by entry ${from === 'newest' ? 'desc' : 'asc'}`;
  const rows = await sql.query<{ entry: string }>(
    `with next as (
       select entry, sum(bytes) over (${order}) - bytes as bytes_before from unindexed ${order} limit $1)
     delete from unindexed where entry = any (array(select entry from next where bytes_before < $2))
     returning entry`,
    [entries, bytes],
  );
  return rows.map((row) => row.entry);
}

const titleWords = `(
  select to_tsvector('stemmed', searchable(coalesce(properties ->> 'title', ''))) from items where key = item)`;

/** An item's first entry makes a row even without a message, to hold the title. */
async function addWords(sql: Sql, entries: string[]): Promise<void> {
  await sql.query(
    `with texts as (
       select item, internal, position, left(text, ${SEARCHED_CHARACTERS}) as text
       from journal where id = any ($1) and text <> ''
       union all select item, false, 0, ' ' from journal where id = any ($1) and id = item),
     pieces as (
       select item, internal, position, cut, substr(text, cut, ${PART + OVERLAP}) as text
       from texts, generate_series(1, length(text), ${PART}) as cut),
     placed as (
       select *, sum(length(text)) over (partition by item, internal order by position, cut) - length(text)
         + (select coalesce(sum(characters), 0) from search_parts as old
            where (old.item, old.internal) = (pieces.item, pieces.internal)) as start
       from pieces)
     insert into search_parts as stored (item, internal, part, characters, title, words)
     select item, internal, start / ${PART}, sum(length(text)), ${titleWords},
            to_tsvector('stemmed', searchable(string_agg(text, ' ' order by start)))
     from placed group by 1, 2, 3
     on conflict (item, internal, part) do update
     set characters = stored.characters + excluded.characters, words = stored.words || excluded.words`,
    [entries],
  );
}

async function renewTitles(sql: Sql, entries: string[]): Promise<void> {
  await sql.query(
    `update search_parts set title = ${titleWords} where item = any (array(
       select item from journal where id = any ($1) and id <> item and changes @> '[{"property": "title"}]'))`,
    [entries],
  );
}
