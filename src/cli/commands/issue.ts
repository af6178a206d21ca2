import { buffer } from 'node:stream/consumers';
import { changeItems, type Done, openItem, REACHES_NOBODY } from '../../acts/changes.js';
import type { Edit } from '../../acts/edit.js';
import { describeChange, getFile, listRecords, showItem } from '../../acts/items.js';
import { english } from '../../language/voice.js';
import { verbatim } from '../../language/words.js';
import { toAttachment } from '../../mail/body/files.js';
import type { Assignment, NewFile } from '../../tracker/change/change.js';
import type { SeenEntry } from '../../tracker/query/sight.js';
import { quoted, refused } from '../../tracker/refusals.js';
import { showValue } from '../../tracker/values.js';
import { readInput } from '../input.js';
import { type Invocation, sendingAfter, withCaller } from '../session.js';
import { printFields, printRows } from '../table.js';
import { print, printBytes, printJson, printStream, shortTime, warn } from '../terminal.js';

interface ListOptions {
  class?: string;
  search?: string;
  view?: string;
  sort?: string;
  csv?: boolean;
  semicolons?: boolean;
}

export function list(invocation: Invocation, words: string[], options: ListOptions): Promise<void> {
  const values = Object.fromEntries(words.map(assignmentOf).map(({ property, text }) => [property, text]));
  const filter = { words: options.search, className: options.class, view: options.view, values };
  const { sort, csv, semicolons } = options;
  if (csv && invocation.json) throw refused('usage', verbatim('give --csv or --json, not both'));
  if (semicolons && !csv) throw refused('usage', verbatim('--semicolons needs --csv'));
  return withCaller(invocation, async (caller) => {
    if (csv) {
      const { listAsCsv } = await import('../../acts/spreadsheet.js');
      return printStream(listAsCsv(caller, filter, { sort, separator: semicolons ? ';' : ',' }));
    }
    const zone = caller.tracker.config.tracker.time_zone;
    const records = await listRecords(caller, filter, sort);
    printRows(invocation.json, records, {
      ID: (item) => item.id,
      STATUS: (item) => showValue(item.status),
      PRIORITY: (item) => showValue(item.priority),
      ASSIGNEDTO: (item) => showValue(item.assignedto),
      ACTIVITY: (item) => shortTime(item.activity, zone),
      ...(records.some((item) => item.waitingSince) && {
        'WAITING SINCE': (item) => item.waitingSince && shortTime(item.waitingSince, zone),
      }),
      ...(records.some((item) => item.answer_due) && {
        'ANSWER DUE': (item) => item.answer_due && shortTime(item.answer_due, zone),
      }),
      TITLE: (item) => showValue(item.title),
    });
  });
}

export function show(invocation: Invocation, id: string, options: { full?: boolean }): Promise<void> {
  return withCaller(invocation, async (caller) => {
    const { summary, linked, spam, confidential, entries, mailings, record } = await showItem(caller, id);
    if (invocation.json) return printJson(record);
    const zone = caller.tracker.config.tracker.time_zone;
    printFields({
      ...Object.fromEntries(Object.entries(summary).map(([name, value]) => [name, showValue(value)])),
      'linked to': linked.join(', '),
      creation: shortTime(summary.creation, zone),
      activity: shortTime(summary.activity, zone),
      ...(summary.answer_due && { answer_due: shortTime(summary.answer_due, zone) }),
      spam: spam ? 'yes' : '',
      confidential: confidential ? 'yes' : '',
    });
    let messages = 0;
    for (const entry of entries) {
      printEntry(
        entry,
        options.full ? entry.fullText : entry.text,
        entry.text === null ? null : ++messages,
        zone,
      );
      for (const { recipient, state, error } of mailings.get(entry.id)?.deliveries ?? [])
        print(`  mail to ${recipient}: ${state}${error ? ` (${error})` : ''}`);
    }
  });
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
    entry.quiet && 'nobody was mailed',
  ];
  print('', `--- ${shortTime(entry.at, zone)}  ${entry.author} (${proof.filter(Boolean).join(', ')})`);
  if (entry.signatureFault) print(`  SIGNATURE NOT TRUSTED: ${english(entry.signatureFault)}`);
  if (entry.subject)
    print(`  subject: ${entry.subject}${entry.subjectTrust ? ` (at ${entry.subjectTrust} trust)` : ''}`);
  for (const change of entry.changes) print(`  ${describeChange(change)}`);
  for (const file of entry.files) print(`  ${file.id}: ${file.name} (${file.type}, ${file.size} bytes)`);
  // Each line of a message is printed behind a bar, so that it cannot imitate a journal entry.
  for (const line of text ? text.split('\n') : []) print(`  | ${line}`.trimEnd());
}

interface ChangeOptions {
  message?: string;
  answer?: string;
  note?: boolean;
  file?: string[];
  quiet?: boolean;
}

async function editOf(
  words: string[],
  { message, answer, note, file: paths = [], quiet }: ChangeOptions,
): Promise<Edit> {
  const set = words.map(assignmentOf);
  const hasMessage = (message ?? answer) !== undefined || paths.length > 0;
  if (set.length === 0 && !hasMessage)
    throw refused('usage', verbatim('give PROP=VALUE, --message or --file'));
  if (note && !hasMessage) throw refused('usage', verbatim('--note needs --message or --file'));
  if (paths.indexOf('-') !== paths.lastIndexOf('-'))
    throw refused('usage', verbatim('give --file - only once'));
  const files: NewFile[] = [];
  for (const path of paths)
    files.push(
      toAttachment({ name: path === '-' ? '' : path, content: await readInput(path) }, files.length),
    );
  return { set, message, answer, note, files, quiet };
}

export async function create(
  invocation: Invocation,
  words: string[],
  options: ChangeOptions & { class?: string; for?: string },
): Promise<void> {
  const edit = await editOf(words, options);
  await sendingAfter(invocation, async (caller) =>
    report(invocation, [await openItem(caller, options.class, edit, options.for)], false),
  );
}

/** The words that look like `issue12` or `12` are further items. */
export async function set(
  invocation: Invocation,
  first: string,
  words: string[],
  { linked = false, ...options }: ChangeOptions & { linked?: boolean },
): Promise<void> {
  if (first.includes('=')) throw refused('usage', verbatim(`name an item before ${quoted(first)}`));
  const isId = (word: string): boolean => /^[a-z_]*\d+$/i.test(word);
  const ids = [first, ...words.filter(isId)];
  const edit = await editOf(
    words.filter((word) => !isId(word)),
    options,
  );
  await sendingAfter(invocation, async (caller) =>
    report(invocation, await changeItems(caller, ids, edit, { linked }), ids.length > 1 || linked),
  );
}

function report({ json }: Invocation, done: Done[], asList: boolean): void {
  const kept = new Set(done.flatMap((each) => each.kept));
  if (kept.size > 0) warn(`linked items keep their own ${[...kept].join(', ')}`);
  for (const { id, passedOver } of done.filter((each) => each.passedOver > 0))
    warn(`${id}: ${passedOver} of its linked items did not change, because staff have not linked them`);
  for (const { id } of done.filter(({ reachesNobody }) => reachesNobody))
    warn(`${id}: ${english(REACHES_NOBODY)}`);
  for (const { id, remarks } of done) for (const remark of remarks) warn(`${id}: ${english(remark)}`);
  const records = done.map(({ id, record }) => record ?? { id });
  if (json) printJson(asList ? records : records[0]);
  else print(...done.map(({ id }) => id));
}

function assignmentOf(word: string): Assignment {
  const equals = word.indexOf('=');
  if (equals < 1)
    throw refused('usage', verbatim(`write ${quoted(word)} as PROP=VALUE, such as status=resolved`));
  return { property: word.slice(0, equals).trim().toLowerCase(), text: word.slice(equals + 1) };
}

export function fileGet(invocation: Invocation, id: string): Promise<void> {
  return withCaller(invocation, async (caller) =>
    printBytes(await buffer((await getFile(caller, id)).pieces)),
  );
}

export function patches(invocation: Invocation, id: string): Promise<void> {
  return withCaller(invocation, async (caller) => {
    const { patchesOf } = await import('../../acts/messages.js');
    printBytes(await patchesOf(caller, id, null, true));
  });
}
