import { say } from '../../language/words.js';
import { type Actor, ANONYMOUS } from '../../security/grant.js';
import { blaming, invalid, Refused } from '../refusals.js';
import { type ReadingConditions, readingConditions } from '../search/conditions.js';
import { readSearch, type Search } from '../search/readings.js';
import type { Rules, Tracker } from '../tracker.js';
import { accessCondition, type Bind } from './access-condition.js';
import { getClass } from './checked-reads.js';
import { type Run, runCondition } from './orders.js';
import type { Filter } from './query-string.js';
import { readTimeTest, timeCondition, type TimeTest } from './time-filters.js';
import {
  timeNames,
  valueTestAsWritten,
  noAddressesForVisitors,
  readValueTest,
  valueCondition,
  type ValueTest,
} from './value-filters.js';
import { type View, viewCondition, viewNamed } from './views.js';

const LONGEST_SEARCH = 300;

export type { Filter };

export interface Query {
  search: Search | null;
  className: string | null;
  view: View | null;
  tests: ValueTest[];
  times: TimeTest[];
  /** What `-7d` and `overdue` count from. */
  now: Date;
}

export interface Conditions {
  /** On `items`: the actor may see it, it has the wanted values, and it belongs to the run. */
  item: string;
  /** An item must also pass one of these. There is always at least one. */
  readings: ReadingConditions[];
}

export async function readFilter(
  tracker: Tracker,
  actor: Actor,
  { words, className, view, values = {} }: Filter,
): Promise<Query> {
  checkLength(words);
  if (actor.username === ANONYMOUS && words?.includes('@')) throw new Refused(noAddressesForVisitors);
  const [tests, times]: [ValueTest[], TimeTest[]] = [[], []];
  async function read(name: string, text: string): Promise<void> {
    const time = timeNames(tracker).find((each) => each === name);
    if (time) times.push(readTimeTest(tracker, time, text));
    else tests.push(await readValueTest(tracker, actor, name, text));
  }
  for (const [name, text] of Object.entries(values)) await read(name, text).catch(blaming(name));
  return {
    search: words ? await readSearch(tracker, actor, words) : null,
    className: className ? getClass(tracker, className).name : null,
    view: view ? viewNamed(tracker, view) : null,
    tests,
    times,
    now: new Date(),
  };
}

/** Refuses what `readFilter` would, as far as the configuration alone can tell. */
export function checkFilter(rules: Rules, { words, className, view, values = {} }: Filter): void {
  checkLength(words);
  for (const [name, text] of Object.entries(values)) {
    const time = timeNames(rules).find((each) => each === name);
    if (time) readTimeTest(rules, time, text);
    else valueTestAsWritten(rules, name, text);
  }
  if (className) getClass(rules, className);
  if (view) viewNamed(rules, view);
}

function checkLength(words: string | undefined): void {
  if (words && words.length > LONGEST_SEARCH)
    throw invalid(say('search-too-long', { most: LONGEST_SEARCH }), undefined, 'q');
}

export function conditionsOf(
  rules: Rules,
  actor: Actor,
  { search, className, view, tests, times, now }: Query,
  run: Run,
  bind: Bind,
): Conditions {
  const conditions = [
    accessCondition(rules, actor, bind, { spam: view === 'spam' }),
    ...(className ? [`items.class = ${bind(className)}`] : []),
    ...(view ? [viewCondition(rules, actor, view, bind, now)] : []),
    ...tests.map((test) => valueCondition(rules, actor, test, bind, now)),
    ...times.map((test) => timeCondition(rules, actor, test, bind, now)),
    runCondition(rules, actor, run, bind, now),
  ];
  const readings = search?.readings.map((reading) => readingConditions(rules, actor, reading, bind)) ?? [];
  return {
    item: conditions.join(' and '),
    // A search without a word, such as for a row of dashes, finds nothing.
    readings: readings.length > 0 ? readings : [{ item: search ? 'false' : 'true', part: null }],
  };
}
