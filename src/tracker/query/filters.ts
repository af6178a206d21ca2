import { type Actor, ANONYMOUS, NOTE } from '../../security/grant.js';
import { hasStaffRole } from '../readership.js';
import { invalid, Refused } from '../refusals.js';
import type { Rules, Tracker } from '../tracker.js';
import { findUser } from '../users/users.js';
import { accessCondition, type Bind, byIndexOnly, seenCondition } from './access-condition.js';
import { getClass } from './checked-reads.js';
import { noAddressesForVisitors, readValueTest, valueCondition, type ValueTest } from './value-filters.js';
import { type View, viewCondition, viewNamed } from './views.js';

const LONGEST_SEARCH = 300;
/** A search for a common word of addresses, such as "com", would otherwise name everyone. */
const MOST_PEOPLE = 100;

export interface Filter {
  /** Words, "a phrase", either `or` other, -without; or a person's name or address. */
  words?: string | undefined;
  className?: string | undefined;
  view?: string | undefined;
  /** By property, or `creator`. */
  values?: Record<string, string>;
}

export interface Query {
  words: string | null;
  people: string[];
  className: string | null;
  view: View | null;
  tests: ValueTest[];
}

export interface Conditions {
  /** On `items`: the actor may see it, and it has the wanted values. */
  item: string;
  /** On the item's `search_parts`, if there are words to look for. One part must pass. */
  part: string | null;
  /** On `items`: a user whom the words name opened it or is on `nosy`. No part then needs to match. */
  person: string | null;
}

export async function readFilter(
  tracker: Tracker,
  actor: Actor,
  { words, className, view, values = {} }: Filter,
): Promise<Query> {
  if (words && words.length > LONGEST_SEARCH)
    throw invalid(`a search of more than ${LONGEST_SEARCH} characters`);
  if (actor.username === ANONYMOUS && words?.includes('@')) throw new Refused(noAddressesForVisitors);
  const tests: ValueTest[] = [];
  for (const [name, text] of Object.entries(values))
    tests.push(await readValueTest(tracker, actor, name, text));
  return {
    words: words || null,
    people: words && actor.username !== ANONYMOUS ? await peopleNamed(tracker, actor, words) : [],
    className: className ? getClass(tracker, className).name : null,
    view: view ? viewNamed(view) : null,
    tests,
  };
}

async function peopleNamed(tracker: Tracker, actor: Actor, words: string): Promise<string[]> {
  if (/(?:^|\s)-\S/.test(words)) return [];
  const text = words.replaceAll('"', '').trim();
  if (/^[^\s@]+@[^\s@]+$/.test(text)) {
    const { username } = (await findUser(tracker.db.facts, text)) ?? {};
    // Only staff may learn which user has an address, unless it is the actor's own or is the user name.
    const mayKnow =
      hasStaffRole(tracker, actor) || [actor.username, text.toLowerCase()].includes(username ?? '');
    return username && mayKnow ? [username] : [];
  }
  const rows = await byIndexOnly<{ username: string }>(
    tracker,
    `select username from users
     where words_of_person(username || ' ' || name) @@ plainto_tsquery('simple', translate($1, '@.+_-', '     ')) limit ${MOST_PEOPLE}`,
    [text],
  );
  return rows.map(({ username }) => username);
}

export function conditionsOf(
  rules: Rules,
  actor: Actor,
  { words, people, className, view, tests }: Query,
  bind: Bind,
): Conditions {
  const conditions = [
    accessCondition(rules, actor, bind, { spam: view === 'spam' }),
    ...(className ? [`items.class = ${bind(className)}`] : []),
    ...(view ? [viewCondition(rules, actor, view, bind)] : []),
    ...tests.map((test) => valueCondition(rules, actor, test, bind)),
  ];
  const roles = [
    { name: 'creator', wanted: people, unwanted: [] },
    { name: 'nosy', wanted: people.map((username) => [username]), unwanted: [] },
  ];
  return {
    item: conditions.join(' and '),
    part: words ? searchCondition(rules, actor, words, bind) : null,
    person:
      people.length > 0
        ? `(${roles.map((test) => valueCondition(rules, actor, test, bind)).join(' or ')})`
        : null,
  };
}

function searchCondition(rules: Rules, actor: Actor, words: string, bind: Bind): string {
  // A row of dashes, pasted with an error message, would be negations nested past Postgres's limit.
  const tamed = words.replace(/-(?![\p{L}\p{N}"])/gu, ' ');
  const seen = (column: string, part: string): string => {
    const condition = seenCondition(rules, actor, bind, part);
    return condition === 'true' ? column : `case when ${condition} then ${column} else '' end`;
  };
  return `search_parts.item = items.key
      and (${seen('title', 'title')} || ${seen('words', 'messages')}) @@ websearch_to_tsquery('stemmed', searchable(${bind(tamed)}))
      and (not internal or ${accessCondition(rules, actor, bind, { grantedOn: NOTE })})`;
}
