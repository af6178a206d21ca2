import { rawKey } from '../gateway/log/write.js';
import type { Words } from '../language/words.js';
import type { Sql } from '../store/pool.js';
import { allTables, typed } from './columns.js';
import { fileStep, type ItemFile, listFiles, placeOfFile, searchFiles } from './files.js';
import {
  aboutProperties,
  byAndWhen,
  type Going,
  joinPlans,
  type Place,
  type Plan,
  type Step,
} from './plan.js';
import { type MailRow, mailsAbout, mailStep, placeOfMail, searchMails } from './raw-mail.js';
import { changedColumns, type Columns, listRows, type Row, searchRows } from './rows.js';
import type { Search } from './search/search.js';
import { REMOVED } from './search/sought.js';
import { type Person, sparingFormerHolders, withoutPerson } from './person.js';

export interface Target {
  /** The item's key. */
  item: string;
  search: Search;
  /** The entries whose messages go whole, and the files that do. */
  entries: ReadonlySet<string>;
  files: ReadonlySet<number>;
  /** Who is being erased. */
  person?: Person | undefined;
  /** The places that keep some of it, by right. */
  kept: Plan['kept'];
}

export interface ItemKeys {
  key: string;
  /** Such as `issue12`. */
  id: string;
  /** With those of the items that it has taken in, which the mail log still names. */
  keys: string[];
}

/** The item, or the one that has taken it in. */
export async function keysOf(sql: Sql, itemKey: string): Promise<ItemKeys> {
  const [item] = await sql.query<ItemKeys>(
    `select key, class || number as id, key || array(select key from items as merged where merged_into = items.key) as keys
     from items where key = (select coalesce(merged_into, key) from items where key = $1)`,
    [itemKey],
  );
  return item as ItemKeys;
}

export interface EntryFacts {
  id: string;
  at: Date;
  author: string;
  mail: string | null;
  isMessage: boolean;
}

export function listEntries(sql: Sql, itemKey: string): Promise<EntryFacts[]> {
  return sql.query(
    'select id, at, author, mail, text is not null as "isMessage" from journal where item = $1 order by position',
    [itemKey],
  );
}

export function placeOfEntry(item: ItemKeys, { id, at, author, isMessage }: EntryFacts): Place {
  return { kind: isMessage ? 'message' : 'change', id, item: item.id, about: byAndWhen(author, at) };
}

interface Stock {
  item: ItemKeys;
  entries: Map<string, EntryFacts>;
  files: Map<string, ItemFile>;
  mails: Map<string, MailRow>;
  entryOfMail: Map<string, string>;
}

export async function planItem(target: Target): Promise<Plan & { item: ItemKeys }> {
  const { db } = target.search.tracker;
  const item = await keysOf(db, target.item);
  const [entries, files] = [await listEntries(db, item.key), await listFiles(db, 'item = $1', [item.key])];
  const { mails, spared } = sparingFormerHolders(await mailsAbout(db, item.keys), target.person);
  const stock: Stock = {
    item,
    entries: new Map(entries.map((entry) => [entry.id, entry])),
    files: new Map(files.map((file) => [String(file.id), file])),
    mails: new Map(mails.map((mail) => [mail.id, mail])),
    entryOfMail: new Map(entries.toReversed().flatMap(({ id, mail }) => (mail ? [[mail, id]] : []))),
  };
  const inRows = { steps: await planRows(target, stock), kept: [...target.kept, ...spared] };
  const found = joinPlans(inRows, await planFiles(target, files, inRows.steps));
  return { item, ...joinPlans(found, await planMails(target, stock, found.steps)) };
}

async function planRows(target: Target, stock: Stock): Promise<Step[]> {
  const { search, entries, person } = target;
  const removedMails = new Set([...entries].flatMap((id) => stock.entries.get(id)?.mail ?? []));
  function edit(row: Row): Columns {
    const { table, key } = row;
    const after = person ? withoutPerson(search.tracker, row, person) : row.after;
    if (table === 'mails' && removedMails.has(key)) return { ...after, subject: '' };
    const isWhole = table === 'journal' && entries.has(key) && after.text !== null;
    return isWhole ? { ...after, text: REMOVED, full_text: null, subject: null } : after;
  }

  const steps: Step[] = [];
  for (const [table, { search: how }] of allTables) {
    if (!how?.onItems) continue;
    const where = typed(how.onItems, 'text[]', 'text[]');
    const listed = await listRows(search.tracker.db, table, where, [
      stock.item.keys,
      [...stock.mails.keys()],
    ]);
    for (const row of await searchRows(search, table, listed, edit)) steps.push(rowStep(target, stock, row));
  }
  return steps;
}

function rowStep(target: Target, { item, entries, files, mails, entryOfMail }: Stock, row: Row): Step {
  const { table, key, size } = row;
  const isWhole = table === 'journal' && target.entries.has(key);
  // A person's name on the item is how an erasure that was cut off finds the item again.
  const isOriginal =
    isWhole ||
    table === 'items' ||
    changedColumns(row).some((column) => ['author', 'delegate', 'changes'].includes(column));
  const step = (place: Place | undefined, entry: string | null = null): Step => {
    const going: Going | null = place
      ? { ...place, fate: isWhole && place.kind === 'message' ? 'deleted' : 'changed' }
      : null;
    return { kind: 'row', row, isWhole, place: going, entry, isOriginal, size };
  };
  const [entry, file, mail] = [entries.get(key), files.get(key), mails.get(key)];
  if (table === 'journal') return step(entry && placeOfEntry(item, entry), key);
  if (table === 'files') return step(file && placeOfFile(file), file?.entry);
  if (table === 'mails') return step(mail && { ...placeOfMail(mail), kind: 'log row' }, entryOfMail.get(key));
  return step(
    table === 'items' ? { kind: 'values', id: item.id, item: item.id, about: changedValues(row) } : undefined,
  );
}

function changedValues({ before, after }: Row): Words {
  const [old, fresh] = [before.properties as Columns, after.properties as Columns];
  return aboutProperties(
    Object.keys(old).filter((name) => JSON.stringify(old[name]) !== JSON.stringify(fresh[name])),
  );
}

async function planFiles(
  { search, files: unwanted }: Target,
  files: ItemFile[],
  rows: Step[],
): Promise<Plan> {
  const contents = new Set(search.sought.files);
  const isKnown = ({ id, key }: ItemFile): boolean => unwanted.has(id) || contents.has(key);
  const { steps, kept } = await searchFiles(
    search,
    files.filter((file) => !isKnown(file)),
  );
  const renamed = new Map(
    rows.flatMap((step) =>
      step.kind === 'row' && step.row.table === 'files' ? [[`file${step.row.key}`, step.row.after.name]] : [],
    ),
  );
  return {
    steps: [
      ...steps,
      ...files.filter(isKnown).map((file) => fileStep(file, { isOriginal: unwanted.has(file.id) })),
    ],
    kept: kept.map((place) => ({
      ...place,
      about: (renamed.get(place.id) as string | undefined) ?? place.about,
    })),
  };
}

/** If an entry holds what is sought, so does the raw mail that it came from, even if that cannot be searched. */
async function planMails(
  { search }: Target,
  { entries, mails, entryOfMail }: Stock,
  found: Step[],
): Promise<Plan> {
  const isContent = (step: Step): boolean =>
    step.kind === 'file' ||
    (step.kind === 'row' &&
      step.row.table !== 'mails' &&
      changedColumns(step.row).some((column) => ['text', 'full_text', 'subject', 'name'].includes(column)));
  const doomed = new Set(
    found.filter(isContent).map(({ entry }) => rawKey(entries.get(entry ?? '')?.mail ?? '')),
  );
  const stored = [...mails.values()].filter(({ pruned }) => !pruned);
  const isDoomed = ({ id }: MailRow): boolean => doomed.has(rawKey(id));
  const known = stored
    .filter(isDoomed)
    .map((mail) => mailStep(mail, { entry: entryOfMail.get(mail.id) ?? null }));
  return joinPlans(
    { steps: known, kept: [] },
    await searchMails(
      search,
      stored.filter((mail) => !isDoomed(mail)),
      entryOfMail,
    ),
  );
}
