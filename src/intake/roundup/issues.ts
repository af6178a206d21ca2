/** One of Roundup's issues as an item, with all but the contents of its messages and files. */
import { hash } from 'node:crypto';
import { storedId } from '../../gateway/threads.js';
import { say } from '../../language/words.js';
import { ANONYMOUS, type Value } from '../../security/grant.js';
import { idAt } from '../../store/ids.js';
import { moderationChange } from '../../tracker/change/change.js';
import type { Values } from '../../tracker/items.js';
import type { Rules } from '../../tracker/tracker.js';
import { type Content, shownOn } from './contents.js';
import { creationOf, historyOf } from './history.js';
import { settleRow } from './ledger.js';
import type { Person } from './people.js';
import { currentValue, type Names, NO_TITLE } from './properties.js';
import type { IssueClass } from './schema.js';
import { dateOf, type Export, type Row } from './tables.js';
import { authorOf, type Moment, timelineOf } from './timeline.js';
import { stringOf } from './values.js';

export interface Issue {
  key: string;
  class: string;
  number: number;
  retired: boolean;
  values: Values;
  creation: number;
  activity: number;
  entries: (Moment & { author: string })[];
  /** The Message-IDs that replies to Roundup's mail will name, each with its author's address. */
  messageIds: Map<string, string>;
  /** The keys of items that a property had no room for. */
  linked: string[];
}

/** What is remembered of every issue. The rest is worked out again when its turn comes. */
export interface Outline extends Pick<Issue, 'key' | 'class' | 'number' | 'retired' | 'activity' | 'linked'> {
  size: Record<'entries' | 'messages' | 'files' | 'bytes', number>;
  whole(): Issue;
}

export interface Setting extends Names {
  rules: Rules;
  source: Export;
  people: Map<number, Person>;
}

/** Deterministic, so that a later run recognises the issue. Like all item keys, these sort by age. */
function keyOf(issueClass: IssueClass, row: Row): string {
  const ofClass = hash('sha256', issueClass.name, 'buffer').readUInt16BE() % 32 ** 2;
  return idAt(creationOf(issueClass, row), ofClass * 32 ** 6 + row.id);
}

/** Throws `Damaged` if a content is missing, and notes what does not fit. */
export function outlineOf(setting: Setting, issueClass: IssueClass, row: Row): Outline {
  const whole = (): Issue => issueOf(setting, issueClass, row);
  const { key, number, retired, activity, linked, entries } = whole();
  const messages = entries.flatMap(({ message }) => message ?? []);
  const files = entries.flatMap((entry) => entry.files);
  const bytes = [...messages, ...files].reduce((sum, { size }) => sum + size, 0);
  const size = { entries: entries.length, messages: messages.length, files: files.length, bytes };
  return { key, class: issueClass.name, number, retired, activity, linked, size, whole };
}

function issueOf(setting: Setting, issueClass: IssueClass, row: Row): Issue {
  const { usernames, ledger, misfit } = setting;
  const creation = creationOf(issueClass, row);
  const activity = Math.max(dateOf(row, 'activity') ?? creation, creation);
  const bare = { key: keyOf(issueClass, row), class: issueClass.name, number: row.id, creation, activity };
  if (row.retired) return { ...bare, ...tombstone(activity) };

  settleRow(ledger, issueClass.table, row.id, columnsOf(issueClass));
  const note = (what: string): void => misfit(`${issueClass.name}${row.id}`, what);
  const history = historyOf(setting, issueClass, row);
  const messages = shownOn(setting, issueClass, row, 'messages');
  const files = shownOn(setting, issueClass, row, 'files');
  const entries = timelineOf(history, messages, files).map((moment) => {
    const author = usernames.get(moment.user ?? -1);
    if (!author && moment.user !== null)
      note(`user${moment.user} is not in the export, and is now anonymous`);
    return { ...moment, author: author ?? ANONYMOUS };
  });
  const { values, linked } = valuesOf(setting, issueClass, row, note);
  return {
    ...bare,
    retired: false,
    values: { title: NO_TITLE, ...values, creator: entries[0]?.author ?? ANONYMOUS },
    entries,
    messageIds: messageIdsOf(setting, history.everHeld),
    linked: linked.filter((key) => key !== bare.key),
  };
}

function columnsOf({ fields, fileColumns, withheld }: IssueClass): string[] {
  const own = [...fields.map(({ column }) => column), ...fileColumns.keys(), ...withheld];
  return ['creation', 'creator', 'activity', 'messages', ...own];
}

/** All that is left of a deleted item: its number, and a line that says so. */
function tombstone(at: number): Pick<Issue, 'retired' | 'values' | 'entries' | 'messageIds' | 'linked'> {
  const changes = [moderationChange(say('journal-retired'))];
  const entries = [{ at, user: null, author: ANONYMOUS, changes, files: [] as Content[] }];
  return { retired: true, values: { creator: ANONYMOUS }, entries, messageIds: new Map(), linked: [] };
}

function valuesOf(
  setting: Setting,
  { name, fields }: IssueClass,
  row: Row,
  note: (what: string) => void,
): Pick<Issue, 'values' | 'linked'> {
  const configured = setting.rules.classes.get(name)?.properties;
  const values: Record<string, Value> = {};
  const linked = new Set<string>();
  for (const field of fields) {
    const property = configured?.get(field.name);
    const { value, further } = currentValue(setting, field, property, row.values[field.column], note);
    if (value !== null && (field.name !== 'title' || String(value).trim())) values[field.name] = value;
    const targetClass = setting.classes.find(({ table }) => table === field.target);
    if (targetClass) for (const other of further) linked.add(keyOf(targetClass, other));
  }
  return { values, linked: [...linked] };
}

/** A message that was removed has been mailed all the same, and people may still answer it. */
function messageIdsOf({ source, people, rules }: Setting, messages: Set<number>): Map<string, string> {
  const ids = new Map<string, string>();
  for (const number of messages) {
    const message = source.tables.get('msg')?.rows.get(number);
    const written = stringOf(message?.values.messageid).replace(/\s/g, '');
    if (!message || !written) continue;
    const sender = people.get(authorOf(message) ?? -1)?.addresses[0] ?? rules.config.tracker.address;
    ids.set(storedId(/<[^<>]+>/.exec(written)?.[0] ?? `<${written}>`), sender);
  }
  return ids;
}
