import { parseSubject } from '../gateway/syntax/subject.js';
import { say, type Sentence } from '../language/words.js';
import { inert } from '../outgoing/compose/subject.js';
import { inBatches } from '../store/batch.js';
import type { Tracker } from '../tracker/tracker.js';
import { type ItemFile, listFiles, placeOfFile } from './files.js';
import type { Plan } from './plan.js';
import { type EntryFacts, type ItemKeys, placeOfEntry, type Target } from './plan-item.js';
import { pictureLinksIn } from './search/picture-links.js';
import { Search } from './search/search.js';
import { NOTHING, REMOVED, type Sought } from './search/sought.js';
import type { Echo, Said } from './search/tasks.js';

/** The index of a passage takes some twenty bytes for each character. */
const LONGEST_PASSAGE = 1_000_000;

export interface Entry extends EntryFacts {
  claimedAddress: string | null;
  size: number;
  subject: string | null;
  mailSubject: string | null;
  /** The title that it gave the item, and whether there was none before. */
  title: string | null;
  isFirstTitle: boolean;
}

export interface Unwanted {
  isRemoved: (entry: Entry) => boolean;
  /** The titles that those entries gave go too. */
  withTitles?: boolean;
  /** A template may have put those titles into other messages, without a label. */
  areTitlesPrinted?: boolean;
  names?: string[];
}

export async function describeMessages(
  tracker: Tracker,
  item: ItemKeys,
  { isRemoved, withTitles = false, areTitlesPrinted = false, names = [] }: Unwanted,
): Promise<Target> {
  const entries = await readEntries(tracker, item.key);
  const [removed, staying] = [entries.filter(isRemoved), entries.filter((entry) => !isRemoved(entry))];
  const removedIds = new Set(removed.map(({ id }) => id));
  const files = await listFiles(tracker.db, 'item = $1', [item.key]);
  const ownFiles = files.filter(({ entry }) => removedIds.has(entry));

  const passages = await eachMessage(new Search(tracker, NOTHING), 'passageOf', removed);
  const { headings, stayingTitles } = headingsOf(
    tracker,
    entries,
    (entry) => removedIds.has(entry.id),
    withTitles,
  );
  const first: Sought = {
    ...NOTHING,
    names,
    headings,
    sparedHeadings: stayingTitles.flatMap((title) => [title, inert(title)]),
    passages: passages.filter((passage) => passage.trim() !== ''),
  };
  const echoes = await eachMessage(new Search(tracker, first), 'echoOf', staying);
  const echoOf = new Map(staying.map(({ id }, index) => [id, echoes[index]]));

  const authors = new Set(removed.map(({ author }) => author));
  const sayingTheSame = staying.filter(({ id, author }) => {
    const { ownLines, isCopy } = echoOf.get(id) ?? {};
    return ownLines && (!isCopy || authors.has(author));
  });
  const spared = [...stayingTitles, ...sayingTheSame.map(({ id }) => echoOf.get(id)?.ownLines ?? '')];
  const shared = sharedFiles(files, removedIds, echoOf);
  const sharedContents = new Set(shared.map(({ key }) => key));
  const unshared = ownFiles.filter(({ key }) => !sharedContents.has(key));
  const ofFiles = soughtOfFiles(
    unshared,
    files.filter(({ entry }) => !removedIds.has(entry)),
  );
  const printed = areTitlesPrinted ? phrasesAmong(removed, headings, stayingTitles) : [];
  const sought: Sought = {
    ...first,
    names: [...names, ...printed, ...linksIn(first.passages, spared)],
    headings: [...headings, ...ofFiles.headings],
    files: ofFiles.files,
    spared,
  };
  const keeping =
    (why: Sentence) =>
    (entry: Entry): Plan['kept'][number] => ({ ...placeOfEntry(item, entry), why, entry: entry.id });
  const kept = [
    ...sayingTheSame.map(keeping(say('kept-same-lines'))),
    ...shared.map((file) => ({
      ...placeOfFile(file),
      why: say('kept-same-file'),
      entry: file.entry,
    })),
    ...(removed.some(({ size }) => size > LONGEST_PASSAGE) ? [tooLong(item)] : []),
  ];
  const search = new Search(tracker, sought);
  return { item: item.key, search, entries: removedIds, files: new Set(ownFiles.map(({ id }) => id)), kept };
}

/** Every copy of one content. */
export async function describeFile(tracker: Tracker, item: ItemKeys, sha256: string): Promise<Target> {
  const files = await listFiles(tracker.db, 'item = $1', [item.key]);
  const copies = files.filter(({ key }) => key === sha256);
  const search = new Search(tracker, { ...NOTHING, ...soughtOfFiles(copies, files) });
  return { item: item.key, search, entries: new Set(), files: new Set(copies.map(({ id }) => id)), kept: [] };
}

export function describeWords(tracker: Tracker, itemKey: string, sought: Partial<Sought>): Target {
  const search = new Search(tracker, { ...NOTHING, ...sought });
  return { item: itemKey, search, entries: new Set(), files: new Set(), kept: [] };
}

function readEntries({ db }: Tracker, itemKey: string): Promise<Entry[]> {
  return db.query(
    `select id, at, author, mail, text is not null as "isMessage", claimed_address as "claimedAddress", subject,
       coalesce(octet_length(full_text), octet_length(text), 0) as size,
       (select subject from mails where mails.id = mail) as "mailSubject",
       retitling ->> 'to' as title, retitling ->> 'from' is null as "isFirstTitle"
     from journal left join jsonb_path_query_first(changes, '$[*] ? (@.property == "title")') as retitling on true
     where item = $1 order by position`,
    [itemKey],
  );
}

async function eachMessage<Name extends 'passageOf' | 'echoOf'>(
  search: Search,
  name: Name,
  entries: Entry[],
): Promise<(Name extends 'echoOf' ? Echo : string)[]> {
  const results: unknown[] = [];
  for (const batch of inBatches(entries)) {
    const said = await search.tracker.db.query<Said>(
      `select left(coalesce(text, ''), $2) as text, left(full_text, $2) as "fullText"
       from unnest($1::text[]) with ordinality as wanted(id, place) left join journal using (id) order by place`,
      [batch.map(({ id }) => id), name === 'passageOf' ? LONGEST_PASSAGE : 2 ** 30],
    );
    results.push(...(await search.run(name, said as never[])));
  }
  return results as (Name extends 'echoOf' ? Echo : string)[];
}

/**
 * A title or subject belongs to the entry that gave it first, and is removed with that entry. If two merged items were
 * opened under the same title, it stays as long as either opening does.
 */
function headingsOf(
  { classes }: Tracker,
  entries: Entry[],
  isRemoved: (entry: Entry) => boolean,
  withTitles: boolean,
): { headings: string[]; stayingTitles: string[] } {
  const [going, staying] = [new Set<string>(), new Set<string>()];
  const give = (heading: string | null, goes: boolean, isOpening = false): void => {
    if (!heading || heading === REMOVED) return;
    if (goes && !staying.has(heading)) going.add(heading);
    if (goes || (going.has(heading) && !isOpening)) return;
    going.delete(heading);
    staying.add(heading);
  };
  for (const entry of entries) {
    const goes = isRemoved(entry);
    give(entry.title, goes && withTitles, entry.isFirstTitle || !withTitles);
    // A reply that adds words to a subject still repeats it.
    const isRepeat = [...going].some((heading) => entry.subject?.includes(heading));
    if (goes || !isRepeat) give(entry.subject, goes);
    // A command may have set another title than the subject that the replies repeat.
    if (entry.isFirstTitle && entry.title)
      give(parseSubject(entry.mailSubject ?? '', classes).title, goes && withTitles, true);
  }
  return {
    headings: [...new Set([...going].flatMap((heading) => [heading, inert(heading)]))],
    stayingTitles: [...staying],
  };
}

/** The titles that go, and that can be told from an everyday word and from the titles that stay. */
function phrasesAmong(removed: Entry[], going: string[], staying: string[]): string[] {
  return removed
    .flatMap(({ title }) => title ?? [])
    .filter((title) => going.includes(title) && /\S\s+\S/.test(title))
    .filter((title) => !staying.some((other) => other.includes(title)));
}

/** The same content on a message that stays. A later message that repeats the removed one has only passed the file on. */
function sharedFiles(
  files: ItemFile[],
  removed: Set<string>,
  echoOf: Map<string, Echo | undefined>,
): ItemFile[] {
  const own = new Set(files.flatMap(({ key, entry }) => (removed.has(entry) ? key : [])));
  const brought = new Set<string>();
  return files.filter(({ key, entry }) => {
    if (removed.has(entry)) brought.add(key);
    return own.has(key) && !removed.has(entry) && !(brought.has(key) && echoOf.get(entry)?.repeats);
  });
}

/** A name such as "image.png" is not sought while another file on the item has it. Every empty part has an empty file's hash. */
function soughtOfFiles(going: ItemFile[], others: ItemFile[]): Pick<Sought, 'files' | 'headings'> {
  const contents = new Set(going.map(({ key }) => key));
  const taken = new Set(others.flatMap(({ key, name }) => (contents.has(key) ? [] : name)));
  const copies = others.filter(({ key }) => contents.has(key));
  return {
    files: [...new Set(going.flatMap(({ key, size }) => (size > 0 ? key : [])))],
    headings: [...new Set([...going, ...copies].map(({ name }) => name))].filter((name) => !taken.has(name)),
  };
}

function linksIn(passages: string[], spared: string[]): string[] {
  const kept = new Set(spared.flatMap(pictureLinksIn));
  return [...new Set(passages.flatMap(pictureLinksIn))].filter((link) => !kept.has(link));
}

function tooLong({ id }: ItemKeys): Plan['kept'][number] {
  const why = say('kept-long-message', { most: LONGEST_PASSAGE });
  return { kind: 'item', id, item: id, about: say('place-other-messages'), why, entry: null };
}
