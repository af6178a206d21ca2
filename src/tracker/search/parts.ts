/** Writes the words of journal entries into `search_parts`. The caller must hold the lock on the search index. */

import type { Sql } from '../../store/pool.js';
import { mapGently } from '../../threads/gently.js';
import { type Word, wordsOf } from './words.js';

/**
 * A tsvector has room for a megabyte and for 16,383 positions. A word takes up its bytes, and at least `LEAST_SIZE`, so
 * a part has at most 12,000 words. The other positions are for the title and the keywords.
 */
const PART_SIZE = 60_000;
const LEAST_SIZE = 5;
const HEADING_CHARACTERS = 2000;
/** A long message is cut into pieces that overlap by this many words, so that a phrase is whole in one of them. */
const OVERLAP = 20;
/** Searches wait for a batch, so only this much of one message is indexed. */
const SEARCHED_CHARACTERS = 2_000_000;
const MOST_PIECES = 40;
/** Splitting holds up the daemon, so it stops to write whenever it has made this much. */
const STEP_SIZE = 100_000;

/** What each part of an item repeats, in the form that `vector_of` takes. */
interface Heading {
  item: string;
  title: string;
  keywords: string;
}

interface Part {
  item: string;
  internal: boolean;
  part: number;
  size: number;
}

interface Source {
  item: string;
  internal: boolean;
  words: string;
  files: string;
  /** The item's latest part of this kind, as it is stored. */
  last: Part | null;
}

/** Words that are appended to a part. */
type Addition = Part & Pick<Source, 'words' | 'files'>;

export async function indexEntries(sql: Sql, entries: string[]): Promise<void> {
  let [step, size] = [[] as Addition[], 0];
  for (const addition of additionsOf(await readSources(sql, entries))) {
    step.push(addition);
    size += addition.size;
    if (size < STEP_SIZE) continue;
    await append(sql, step);
    [step, size] = [[], 0];
  }
  if (step.length > 0) await append(sql, step);
  await renewHeadings(sql, entries);
}

/** An item's first entry makes a part even without a message, to hold the heading. */
function readSources(sql: Sql, entries: string[]): Promise<Source[]> {
  return sql.query(
    `with sources as (
       select item, internal, position, coalesce(left(text, ${SEARCHED_CHARACTERS}), '') as words,
         coalesce((select string_agg(name, ' ' order by id) from files where entry = journal.id), '') as files
       from journal where id = any ($1)),
     wanted as (
       select * from sources where words <> '' or files <> ''
       union all select item, false, 0, '', '' from journal where id = any ($1) and id = item)
     select item, internal, words, files, (
       select json_build_object('item', item, 'internal', internal, 'part', part, 'size', size) from search_parts as stored
       where (stored.item, stored.internal) = (wanted.item, wanted.internal) order by part desc limit 1) as last
     from wanted order by item, internal, position`,
    [entries],
  );
}

/** Each piece goes to its item's latest part, or begins the next if it does not fit. */
function* additionsOf(sources: Source[]): Generator<Addition, void> {
  let current: Part | undefined;
  for (const source of sources) {
    const { item, internal, last } = source;
    if (current?.item !== item || current.internal !== internal)
      current = last ?? { item, internal, part: 0, size: 0 };
    for (const piece of piecesOf(source)) {
      if (current.size + piece.size > PART_SIZE) current = { ...current, part: current.part + 1, size: 0 };
      current.size += piece.size;
      yield { ...current, ...piece };
    }
  }
}

function* piecesOf({ words, files }: Source): Generator<Pick<Addition, 'words' | 'files' | 'size'>, void> {
  for (const piece of cut(words)) yield { words: written(piece), files: '', size: sizeOf(piece) };
  if (files) for (const piece of cut(files)) yield { words: '', files: written(piece), size: sizeOf(piece) };
}

function* cut(text: string): Generator<Word[], void> {
  let piece: Word[] = [];
  let [size, count] = [sizeOf(piece), 0];
  for (const word of wordsOf(text)) {
    if (size + sizeOfWord(word) > PART_SIZE) {
      yield piece;
      if (++count === MOST_PIECES) return;
      piece = piece.slice(-OVERLAP);
      size = sizeOf(piece);
    }
    piece.push(word);
    size += sizeOfWord(word);
  }
  yield piece;
}

const sizeOfWord = ({ text }: Word): number => Math.max(Buffer.byteLength(text), LEAST_SIZE);

/** With the gap before them. */
const sizeOf = (words: Word[]): number => words.reduce((sum, word) => sum + sizeOfWord(word), LEAST_SIZE);

/** As `vector_of` takes them. They begin with a gap, so that no phrase runs on from one text into the next. */
function written(words: Word[]): string {
  return words.map(({ text, isDomain }) => (isDomain ? ` @${text}` : ` ${text}`)).join('');
}

async function append(sql: Sql, additions: Addition[]): Promise<void> {
  const headings = await readHeadings(
    sql,
    additions.map(({ item }) => item),
  );
  await sql.query(
    `with added as (
       select item, internal, part, sum(size) as size,
         string_agg(nullif(words, ''), ' ' order by place) as words, string_agg(nullif(files, ''), ' ' order by place) as files
       from rows from (json_to_recordset($1) as (item text, internal boolean, part integer, size integer, words text, files text))
         with ordinality as given(item, internal, part, size, words, files, place)
       group by item, internal, part)
     insert into search_parts as stored (item, internal, part, size, title, keywords, words, files)
     select item, internal, part, size, vector_of(title), vector_of(keywords), vector_of(words), vector_of(files)
     from added join json_to_recordset($2) as heading(item text, title text, keywords text) using (item)
     on conflict (item, internal, part) do update
     set size = stored.size + excluded.size, words = stored.words || excluded.words, files = stored.files || excluded.files`,
    [JSON.stringify(additions), JSON.stringify(headings)],
  );
}

async function renewHeadings(sql: Sql, entries: string[]): Promise<void> {
  const changed = await sql.query<{ item: string }>(
    `select item from journal where id = any ($1) and id <> item
       and changes @? '$[*] ? (@.property == "title" || @.property == "keyword")'`,
    [entries],
  );
  if (changed.length === 0) return;
  const headings = await readHeadings(
    sql,
    changed.map(({ item }) => item),
  );
  await sql.query(
    `with heading as materialized (
       select item, vector_of(title) as title, vector_of(keywords) as keywords
       from json_to_recordset($1) as given(item text, title text, keywords text))
     update search_parts set title = heading.title, keywords = heading.keywords
     from heading where search_parts.item = heading.item`,
    [JSON.stringify(headings)],
  );
}

async function readHeadings(sql: Sql, itemKeys: string[]): Promise<Heading[]> {
  const textOf = (property: string): string => `coalesce(left((
    select string_agg(value #>> '{}', ' ') from jsonb_path_query(properties, '$.${property}[*]') as value
    ), ${HEADING_CHARACTERS}), '')`;
  const rows = await sql.query<Heading>(
    `select key as item, ${textOf('title')} as title, ${textOf('keyword')} as keywords from items where key = any ($1)`,
    [itemKeys],
  );
  return mapGently(rows, ({ item, title, keywords }) => ({
    item,
    title: written([...wordsOf(title)]),
    keywords: written([...wordsOf(keywords)]),
  }));
}
