import { buffer } from 'node:stream/consumers';
import {
  changeAll,
  changeDirectly,
  type Done,
  type Request,
  withLinked,
} from '../../gateway/change-directly.js';
import { REACHES_NOBODY } from '../../outgoing/reach.js';
import { type Assignment, describeChange } from '../../tracker/change/change.js';
import type { Item } from '../../tracker/items.js';
import { getFile, getItem, listLinked, readJournal } from '../../tracker/query/checked-reads.js';
import { listItems } from '../../tracker/query/item-pages.js';
import type { SeenEntry, SeenItem } from '../../tracker/query/sight.js';
import { quoted, refused } from '../../tracker/refusals.js';
import type { Rules } from '../../tracker/tracker.js';
import { showValue } from '../../tracker/values.js';
import { acting, type Invocation, reading, type Session, writing } from '../session.js';
import { printFields, printRows } from '../table.js';
import { print, printBytes, printJson, shortTime, warn } from '../terminal.js';

type Summary = Item['values'] & { id: string; activity: string };

/** Every property of the class, so that programs find each field. One that the actor may not see is blank. */
function summarize({ classes }: Rules, { id, values, className, ...item }: SeenItem): Summary {
  const blanks = [...(classes.get(className)?.properties ?? [])].map(
    ([name, { multiple }]) => [name, multiple ? [] : null] as const,
  );
  const [creation, activity] = [new Date(item.creation).toISOString(), new Date(item.activity).toISOString()];
  return { id, ...Object.fromEntries(blanks), ...values, creation, activity };
}

interface ListOptions {
  class?: string;
  search?: string;
  view?: string;
  sort?: string;
}

export function list(invocation: Invocation, words: string[], options: ListOptions): Promise<void> {
  const values = Object.fromEntries(words.map(assignmentOf).map(({ property, text }) => [property, text]));
  const filter = { words: options.search, className: options.class, view: options.view, values };
  return reading(invocation, async ({ tracker, actor, json }) => {
    const items = await listItems(tracker, actor, filter, options.sort);
    printRows(
      json,
      items.map((item) => summarize(tracker, item)),
      {
        ID: (item) => item.id,
        STATUS: (item) => showValue(item.status),
        PRIORITY: (item) => showValue(item.priority),
        ASSIGNEDTO: (item) => showValue(item.assignedto),
        ACTIVITY: (item) => shortTime(item.activity, tracker.config.tracker.time_zone),
        TITLE: (item) => showValue(item.title),
      },
    );
  });
}

export function show(invocation: Invocation, id: string, options: { full?: boolean }): Promise<void> {
  return reading(invocation, async ({ tracker, actor, json }) => {
    const item = await getItem(tracker, actor, id);
    const entries = await readJournal(tracker, actor, item);
    const linked = (await listLinked(tracker, actor, item)).map((other) => other.id);
    const summary = summarize(tracker, item);
    // An operator's class may have a property named `linked` or `spam`, which programs already read.
    if (json)
      return printJson({
        linked,
        spam: item.isSpam,
        ...summary,
        confidential: item.confidential,
        ...history(entries),
      });
    const zone = tracker.config.tracker.time_zone;
    const fields = Object.fromEntries(
      Object.entries(summary).map(([name, value]) => [name, showValue(value)]),
    );
    printFields({
      ...fields,
      'linked to': linked.join(', '),
      creation: shortTime(item.creation, zone),
      activity: shortTime(item.activity, zone),
      spam: item.isSpam ? 'yes' : '',
      confidential: item.confidential ? 'yes' : '',
    });
    let messages = 0;
    for (const entry of entries)
      printEntry(
        entry,
        options.full ? entry.fullText : entry.text,
        entry.text === null ? null : ++messages,
        zone,
      );
  });
}

function history(entries: SeenEntry[]): object {
  const origin = ({ at, author, claimedAddress, delegate, trust, fingerprint }: SeenEntry): object => ({
    author,
    trust,
    fingerprint,
    at: new Date(at).toISOString(),
    ...(claimedAddress && { claimedAddress }),
    ...(delegate && { delegate }),
  });
  return {
    messages: entries
      .filter((entry) => entry.text !== null)
      .map((entry) => ({
        id: entry.id,
        ...origin(entry),
        subject: entry.subject,
        text: entry.text,
        fullText: entry.fullText,
        internal: entry.internal,
      })),
    files: entries.flatMap((entry) => entry.files),
    journal: entries.map((entry) => ({
      ...origin(entry),
      via: entry.via,
      action: entry.opened ? 'create' : 'update',
      changes: entry.changes,
      message: entry.text !== null,
      files: entry.files.map((file) => file.id),
      mail: entry.mail,
    })),
  };
}

function printEntry(
  entry: SeenEntry,
  text: string | null,
  number: number | null,
  zone: string | undefined,
): void {
  const proof = [
    number && `message ${number}`,
    entry.via,
    entry.delegate && `passed on by ${entry.delegate}`,
    entry.trust && `${entry.trust} trust`,
    entry.fingerprint,
    entry.claimedAddress,
    entry.internal && 'internal note',
  ];
  print('', `--- ${shortTime(entry.at, zone)}  ${entry.author} (${proof.filter(Boolean).join(', ')})`);
  if (entry.subject)
    print(`  subject: ${entry.subject}${entry.subjectTrust ? ` (at ${entry.subjectTrust} trust)` : ''}`);
  for (const change of entry.changes) print(`  ${describeChange(change)}`);
  for (const file of entry.files) print(`  ${file.id}: ${file.name} (${file.type}, ${file.size} bytes)`);
  // Each line of a message is printed behind a bar, so that it cannot imitate a journal entry.
  for (const line of text ? text.split('\n') : []) print(`  | ${line}`.trimEnd());
}

interface ChangeOptions {
  message?: string;
  note?: boolean;
}

function wishOf(
  words: string[],
  { message: text, note: internal }: ChangeOptions,
): Pick<Request, 'assignments' | 'message' | 'internal' | 'via'> {
  const assignments = words.map(assignmentOf);
  if (assignments.length === 0 && text === undefined) throw refused('usage', 'give PROP=VALUE or --message');
  if (internal && text === undefined) throw refused('usage', '--note needs --message');
  return { assignments, message: text === undefined ? null : { text, fullText: text }, internal, via: 'cli' };
}

export function create(
  invocation: Invocation,
  words: string[],
  options: ChangeOptions & { class?: string; for?: string },
): Promise<void> {
  const wish = wishOf(words, options);
  // Delegate is the right to open items for others, wherever that is done.
  return (options.for === undefined ? writing : acting)(invocation, async (session) => {
    const { tracker, actor } = session;
    const target = { className: options.class ?? tracker.config.tracker.default_class };
    await report(
      session,
      [await changeDirectly(tracker, { ...wish, actor, target, customer: options.for })],
      false,
    );
  });
}

/** The words that look like `issue12` or `12` are further items. */
export function set(
  invocation: Invocation,
  first: string,
  words: string[],
  options: ChangeOptions & { linked?: boolean },
): Promise<void> {
  const isId = (word: string): boolean => /^[a-z_]*\d+$/i.test(word);
  const ids = [first, ...words.filter(isId)];
  const wish = wishOf(
    words.filter((word) => !isId(word)),
    options,
  );
  return writing(invocation, async (session) => {
    const { tracker, actor } = session;
    const named = ids.map((id) => ({ ...wish, actor, target: { id } }));
    const requests = options.linked
      ? (await Promise.all(named.map((each) => withLinked(tracker, each)))).flat()
      : named;
    const kept = wish.assignments.filter((each) =>
      requests.some(({ assignments }) => !assignments.includes(each)),
    );
    if (kept.length > 0)
      warn(`linked items keep their own ${kept.map(({ property }) => property).join(', ')}`);
    await report(session, await changeAll(tracker, requests), ids.length > 1 || options.linked === true);
  });
}

async function report({ tracker, actor, json }: Session, done: Done[], asList: boolean): Promise<void> {
  for (const { id } of done.filter(({ reachesNobody }) => reachesNobody)) warn(`${id}: ${REACHES_NOBODY}`);
  if (!json) return print(...done.map(({ id }) => id));
  const summaries = await Promise.all(
    done.map(async ({ id }) => summarize(tracker, await getItem(tracker, actor, id))),
  );
  printJson(asList ? summaries : summaries[0]);
}

function assignmentOf(word: string): Assignment {
  const equals = word.indexOf('=');
  if (equals < 1) throw refused('usage', `write ${quoted(word)} as PROP=VALUE, such as status=resolved`);
  return { property: word.slice(0, equals).trim().toLowerCase(), text: word.slice(equals + 1) };
}

export function fileGet(invocation: Invocation, id: string): Promise<void> {
  return reading(invocation, async ({ tracker, actor }) =>
    printBytes(await buffer((await getFile(tracker, actor, id)).pieces)),
  );
}

export function patches(invocation: Invocation, id: string): Promise<void> {
  return reading(invocation, async ({ tracker, actor }) => {
    const item = await getItem(tracker, actor, id);
    const { downloadSeries } = await import('../../views/patches/series.js');
    printBytes(await downloadSeries({ tracker, actor, reader: actor.username, item }));
  });
}
