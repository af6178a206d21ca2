import type { Property } from '../../config/policy.js';
import { say } from '../../language/words.js';
import { type Actor, coversProperty } from '../../security/grant.js';
import { excerpt, invalid } from '../refusals.js';
import type { Rules } from '../tracker.js';
import { type Bind, seenCondition } from './access-condition.js';
import { answerDueCondition } from './answer-due.js';
import { hasDate } from './periods.js';
import { timeNames, valueCondition, type ValueTest } from './value-filters.js';
import type { View } from './views.js';
import { waitingCondition } from './waiting.js';

/** A time that only some items have: since when they wait, when their answer is due, or a date property. */
export type OptionalTime = 'waiting' | 'answer due' | { date: string };

/** A stretch of a list that has one order, so that an index can serve it. Ties go by the key, which is the age. */
export interface Run {
  by: 'activity' | 'creation' | 'key' | OptionalTime;
  direction: 'asc' | 'desc';
  /** The items that belong to it, if not all do. */
  only?: ValueTest | { having: OptionalTime } | { lacking: OptionalTime };
}

/** Runs that follow each other. To sort by a choice, each of its values is one. */
export type Order = Run[];

const LATEST: Run = { by: 'activity', direction: 'desc' };

const BY_TIME = new Map<string, Run>([
  ['latest', LATEST],
  ['stalest', { by: 'activity', direction: 'asc' }],
  ['newest', { by: 'key', direction: 'desc' }],
  ['oldest', { by: 'key', direction: 'asc' }],
]);

const BY_TIME_NAME = {
  creation: 'creation',
  activity: 'activity',
  waiting_since: 'waiting',
  answer_due: 'answer due',
} as const;

/** The order of each view that has its own. */
const OF_VIEW = new Map([
  ['waiting', 'waiting'],
  ['overdue', 'answer_due'],
]);

/** The choices that the actor sees somewhere, each with the values of all classes together. */
export function choicesFor(
  { classes, security }: Rules,
  actor: Actor,
): Map<string, Property & { values: string[] }> {
  const choices = new Map<string, Property & { values: string[] }>();
  for (const { name: className, properties } of classes.values()) {
    for (const [name, property] of properties) {
      const isSeen = security
        .grantsOn(actor, 'Access', className)
        .some((grant) => coversProperty(grant, name));
      if (property.values && isSeen)
        choices.set(name, {
          ...property,
          values: [...new Set([...(choices.get(name)?.values ?? []), ...property.values])],
        });
    }
  }
  return choices;
}

/** The single dates that the actor sees somewhere. */
function datesFor({ classes, security }: Rules, actor: Actor): string[] {
  const names = [...classes.values()].flatMap(({ name: className, properties }) => {
    const grants = security.grantsOn(actor, 'Access', className);
    return [...properties].flatMap(([name, { type, multiple }]) =>
      type === 'date' && !multiple && grants.some((grant) => coversProperty(grant, name)) ? name : [],
    );
  });
  return [...new Set(names)];
}

/** Those that a page offers. The view's default comes first. */
export function orderNames(rules: Rules, actor: Actor, view?: string | null): string[] {
  const choices = [...choicesFor(rules, actor)].flatMap(([name, { multiple }]) => (multiple ? [] : name));
  const due = timeNames(rules).filter((name) => name === 'answer_due');
  const first = OF_VIEW.get(view ?? '') ?? 'latest';
  return [...new Set([first, ...BY_TIME.keys(), 'waiting', ...due, ...datesFor(rules, actor), ...choices])];
}

/** A time sorts the earliest first, and with a minus before its name the latest. */
export function orderNamed(rules: Rules, actor: Actor, view: View | null, name?: string): Order {
  if (name === undefined && view === 'overdue') return [{ by: 'answer due', direction: 'asc' }];
  if (name === undefined) return view === 'waiting' ? [{ by: 'waiting', direction: 'asc' }] : [LATEST];
  const byTime = BY_TIME.get(name);
  if (byTime) return [byTime];
  // An operator's choice may be named `waiting` too, and takes precedence.
  const choice = choicesFor(rules, actor).get(name);
  if (choice && !choice.multiple)
    return [
      ...choice.values.map((value) => ({ ...LATEST, only: { name, wanted: [value], unwanted: [] } })),
      { ...LATEST, only: { name, wanted: [], unwanted: choice.values } },
    ];
  const by = timeNamed(rules, actor, name.replace(/^-/, ''));
  const direction = name.startsWith('-') ? 'desc' : 'asc';
  if (by === 'creation' || by === 'activity' || (by === 'waiting' && view === 'waiting'))
    return [{ by, direction }];
  if (by)
    return [
      { by, direction, only: { having: by } },
      { ...LATEST, only: { lacking: by } },
    ];
  const names = new Set([...orderNames(rules, actor), ...timeNames(rules)]);
  throw invalid(
    say('the-order', { name: excerpt(name) }),
    say('the-orders', { orders: [...names].join(', ') }),
    'sort',
  );
}

function timeNamed(rules: Rules, actor: Actor, name: string): Exclude<Run['by'], 'key'> | null {
  if (datesFor(rules, actor).includes(name)) return { date: name };
  const time = name === 'waiting' ? 'waiting_since' : timeNames(rules).find((each) => each === name);
  return time ? BY_TIME_NAME[time] : null;
}

/** On `items`: it belongs to the run. */
export function runCondition(rules: Rules, actor: Actor, { only }: Run, bind: Bind, now: Date): string {
  function has(time: OptionalTime): string {
    if (time === 'waiting') return waitingCondition(rules, actor, bind);
    if (time === 'answer due')
      return answerDueCondition(rules, actor, { first: null, last: null }, bind, now);
    return `${hasDate(time.date, bind)} and ${seenCondition(rules, actor, bind, time.date)}`;
  }
  if (!only) return 'true';
  if ('having' in only) return has(only.having);
  return 'lacking' in only
    ? `(${has(only.lacking)}) is not true`
    : valueCondition(rules, actor, only, bind, now);
}

/** For rows with a `key` and a `time`. */
export function orderBy({ by, direction }: Run): string {
  return `order by ${by === 'key' ? '' : `time ${direction}, `}key ${direction}`;
}
