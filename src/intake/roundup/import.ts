import { ConfigError } from '../../config/kinds.js';
import { isOurs } from '../../gateway/destinations.js';
import type { Sql } from '../../store/pool.js';
import { requireOnEverything } from '../../tracker/permissions.js';
import { addLanguages, indexBatch, isIndexed } from '../../tracker/query/search-index.js';
import type { Caller, Tracker } from '../../tracker/tracker.js';
import { type Accounts, planAccounts, saveAccounts } from './accounts.js';
import { type Outline, outlineOf, type Setting } from './issues.js';
import { openLedger } from './ledger.js';
import { noteLeftOut } from './left-out.js';
import { collectMisfits, type Listed, type Misfits } from './misfits.js';
import { freeFileNumbers, reserveFileNumbers, reserveNumbers, stillToImport } from './numbers.js';
import { peopleOf } from './people.js';
import { noteUnconfigured, settleChoices } from './properties.js';
import { issueWriter, saveLinks } from './save.js';
import { inferSchema, type IssueClass } from './schema.js';
import { byId, type Export, type Table } from './tables.js';

export interface Imported extends Listed {
  /** What this run added. */
  added: Record<'users' | 'issues' | 'retired' | 'messages' | 'files', number>;
  /** The issues that an earlier run brought over. */
  earlier: number;
}

export interface ImportOptions {
  dryRun: boolean;
  onProgress(done: number, total: number): void;
}

/** A transaction ends after the issue that passes one of these, which bounds the work that a kill undoes. */
const BATCH = { entries: 1000, bytes: 32 * 1024 * 1024 };

/** All is checked before anything is written. Each issue is stored atomically, so a second run can resume. */
export async function importRoundup(
  caller: Caller,
  source: Export,
  options: ImportOptions,
): Promise<Imported> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  const { db } = tracker;
  const misfits = collectMisfits();
  const { setting, accounts, issues } = await plan(tracker, source, misfits);
  const due = options.dryRun
    ? await stillToImport(db, issues, misfits.note)
    : await db.transaction((sql) => makeRoom(sql, setting, accounts, issues));

  const write = issueWriter(setting, await freeFileNumbers(db, source));
  let done = issues.length - due.length;
  options.onProgress(done, issues.length);
  for (const batch of batchesOf(due)) {
    if (options.dryRun) await write(null, batch);
    else await db.transaction((sql) => write(sql, batch)).then(() => indexAll(tracker));
    options.onProgress((done += batch.length), issues.length);
  }
  if (!options.dryRun) {
    await saveLinks(db, issues);
    await indexAll(tracker);
    // Without statistics, the first lists and searches would be planned for an empty tracker.
    if (due.length > 0) await db.query('analyze items, journal, users, search_parts');
  }
  return { added: countsOf(accounts, due), earlier: issues.length - due.length, ...misfits.list() };
}

async function plan(
  tracker: Tracker,
  source: Export,
  misfits: Misfits,
): Promise<{ setting: Setting; accounts: Accounts; issues: Outline[] }> {
  const [ledger, misfit] = [openLedger(), misfits.note];
  const classes = inferSchema(source, misfit).filter(({ table }) => table.rows.size > 0);
  for (const issueClass of classes) {
    const configured = tracker.classes.get(issueClass.name);
    if (!configured)
      throw new ConfigError(
        `the configuration lacks the class ${issueClass.name}; --print-config gives one that fits`,
      );
    noteUnconfigured(issueClass, configured.properties, misfit);
    settleChoices(issueClass, configured.properties, ledger);
  }
  const people = peopleOf(source, (address) => isOurs(tracker, address), ledger, misfit);
  const accounts = await planAccounts(tracker.db, tracker, people, misfit);
  const setting: Setting = {
    rules: tracker,
    source,
    classes,
    usernames: accounts.usernames,
    people: new Map(people.map((person) => [person.id, person])),
    ledger,
    misfit,
  };
  const issues = classes.flatMap((each) => byId(each.table).map((row) => outlineOf(setting, each, row)));
  noteLeftOut(source, linkedFrom(source, classes), ledger, misfits);
  return { setting, accounts, issues };
}

function linkedFrom({ tables }: Export, classes: IssueClass[]): Set<Table> {
  return new Set(
    classes.flatMap(({ fields, fileColumns }) => [
      ...fields.flatMap(({ target }) => target ?? []),
      ...['msg', ...fileColumns.values()].flatMap((name) => tables.get(name) ?? []),
    ]),
  );
}

/** Reserves the issue and file numbers, and adds the users. Gives the issues that are still to import. */
async function makeRoom(
  sql: Sql,
  setting: Setting,
  accounts: Accounts,
  issues: Outline[],
): Promise<Outline[]> {
  await reserveNumbers(sql, setting.classes);
  const due = await stillToImport(sql, issues, setting.misfit);
  await saveAccounts(sql, accounts);
  await reserveFileNumbers(sql, setting.source);
  return due;
}

function* batchesOf(issues: Outline[]): Generator<Outline[], void> {
  let [start, entries, bytes] = [0, 0, 0];
  for (const [index, issue] of issues.entries()) {
    entries += issue.size.entries;
    bytes += issue.size.bytes;
    if (entries < BATCH.entries && bytes < BATCH.bytes && index + 1 < issues.length) continue;
    yield issues.slice(start, index + 1);
    [start, entries, bytes] = [index + 1, 0, 0];
  }
}

/** Builds the search index now: a search indexes only the newest entries, and no daemon may be running yet. */
async function indexAll(tracker: Tracker): Promise<void> {
  const { db } = tracker;
  await addLanguages(tracker);
  while (!(await isIndexed(db))) await indexBatch(db, { from: 'oldest', entries: 2000, bytes: 4_000_000 });
}

function countsOf({ arriving }: Accounts, issues: Outline[]): Imported['added'] {
  const retired = issues.filter((issue) => issue.retired).length;
  return {
    users: arriving.filter(({ exists }) => !exists).length,
    issues: issues.length - retired,
    retired,
    messages: issues.reduce((sum, { size }) => sum + size.messages, 0),
    files: issues.reduce((sum, { size }) => sum + size.files, 0),
  };
}
