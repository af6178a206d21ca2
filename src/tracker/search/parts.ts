/** Writes the words of journal entries into `search_parts`. The caller must hold the lock on the search index. */

import type { Sql } from '../../store/pool.js';
import { mapGently } from '../../threads/gently.js';
import { indexedForms } from './forms.js';
import { readStemmers, type Stemmer } from './stemmers.js';
import { sizeOf, sizeOfWord, vectorOf } from './vectors.js';
import { type Word, wordsOf } from './words.js';

/**
 * A tsvector has room for a megabyte and for 16,383 positions. By `sizeOfWord`, a part has at most 12,000 words. The other
 * positions are for the title and the keywords. In all their forms, the three together stay below the megabyte.
 */
const PART_SIZE = 60_000;
const HEADING_SIZE = 16_000;
const HEADING_CHARACTERS = 2000;
/** A long message is cut into pieces that overlap by this many words, so that a phrase is whole in one of them. */
const OVERLAP = 20;
/** Searches wait for a batch, so only this much of one message is indexed. */
const SEARCHED_CHARACTERS = 2_000_000;
const MOST_PIECES = 40;
/** Splitting holds up the daemon, so it stops to write whenever it has made this much. */
const STEP_SIZE = 100_000;

/** What each part of an item repeats, as tsvectors. */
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
interface Addition extends Part {
  words: Word[];
  files: Word[];
}

export async function indexEntries(sql: Sql, entries: string[]): Promise<void> {
  if (entries.length === 0) return;
  const stemmers = await readStemmers(sql);
  let [step, size] = [[] as Addition[], 0];
  for (const addition of additionsOf(await readSources(sql, entries))) {
    step.push(addition);
    size += addition.size;
    if (size < STEP_SIZE) continue;
    await append(sql, stemmers, step);
    [step, size] = [[], 0];
  }
  if (step.length > 0) await append(sql, stemmers, step);
  await renewHeadings(sql, stemmers, entries);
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
  for (const piece of cut(words)) yield { words: piece, files: [], size: sizeOf(piece) };
  if (files) for (const piece of cut(files)) yield { words: [], files: piece, size: sizeOf(piece) };
}

function* cut(text: string, most = PART_SIZE): Generator<Word[], void> {
  let piece: Word[] = [];
  let [size, count] = [sizeOf(piece), 0];
  for (const word of wordsOf(text)) {
    if (size + sizeOfWord(word.text) > most) {
      yield piece;
      if (++count === MOST_PIECES) return;
      piece = piece.slice(-OVERLAP);
      size = sizeOf(piece);
    }
    piece.push(word);
    size += sizeOfWord(word.text);
  }
  yield piece;
}

/** The additions to one part follow each other. */
function byPart(additions: Addition[]): (Part & { words: Word[][]; files: Word[][] })[] {
  const parts: ReturnType<typeof byPart> = [];
  for (const { item, internal, part, size, words, files } of additions) {
    let last = parts.at(-1);
    if (last?.item !== item || last.internal !== internal || last.part !== part)
      parts.push((last = { item, internal, part, size: 0, words: [], files: [] }));
    last.size += size;
    last.words.push(words);
    last.files.push(files);
  }
  return parts;
}

function* textsOf(lists: Word[][]): Generator<string, void> {
  for (const words of lists) for (const { text } of words) yield text;
}

async function append(sql: Sql, stemmers: Stemmer[], additions: Addition[]): Promise<void> {
  const headings = await readHeadings(sql, stemmers, additions);
  const forms = await indexedForms(
    sql,
    stemmers,
    textsOf(additions.flatMap(({ words, files }) => [words, files])),
  );
  const added = await mapGently(byPart(additions), (part) => ({
    ...part,
    words: vectorOf(part.words, forms),
    files: vectorOf(part.files, forms),
  }));
  await sql.query(
    `insert into search_parts as stored (item, internal, part, size, title, keywords, words, files)
     select item, internal, part, size, title, keywords, words, files
     from json_to_recordset($1) as added(item text, internal boolean, part integer, size integer, words tsvector, files tsvector)
     join json_to_recordset($2) as heading(item text, title tsvector, keywords tsvector) using (item)
     on conflict (item, internal, part) do update
     set size = stored.size + excluded.size, words = stored.words || excluded.words, files = stored.files || excluded.files`,
    [JSON.stringify(added), JSON.stringify(headings)],
  );
}

async function renewHeadings(sql: Sql, stemmers: Stemmer[], entries: string[]): Promise<void> {
  const changed = await sql.query<{ item: string }>(
    `select item from journal where id = any ($1) and id <> item
       and changes @? '$[*] ? (@.property == "title" || @.property == "keyword")'`,
    [entries],
  );
  if (changed.length === 0) return;
  await sql.query(
    `update search_parts set title = heading.title, keywords = heading.keywords
     from json_to_recordset($1) as heading(item text, title tsvector, keywords tsvector)
     where search_parts.item = heading.item`,
    [JSON.stringify(await readHeadings(sql, stemmers, changed))],
  );
}

async function readHeadings(sql: Sql, stemmers: Stemmer[], of: { item: string }[]): Promise<Heading[]> {
  const textOf = (property: string): string => `coalesce(left((
    select string_agg(value #>> '{}', ' ') from jsonb_path_query(properties, '$.${property}[*]') as value
    ), ${HEADING_CHARACTERS}), '')`;
  const rows = await sql.query<Heading>(
    `select key as item, ${textOf('title')} as title, ${textOf('keyword')} as keywords from items where key = any ($1)`,
    [of.map(({ item }) => item)],
  );
  const split = await mapGently(rows, ({ item, title, keywords }) => {
    const [[titleWords = []], [keywordWords = []]] = [cut(title, HEADING_SIZE), cut(keywords, HEADING_SIZE)];
    return { item, title: titleWords, keywords: keywordWords };
  });
  const forms = await indexedForms(
    sql,
    stemmers,
    textsOf(split.flatMap(({ title, keywords }) => [title, keywords])),
  );
  return mapGently(split, ({ item, title, keywords }) => ({
    item,
    title: vectorOf([title], forms),
    keywords: vectorOf([keywords], forms),
  }));
}
