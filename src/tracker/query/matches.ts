/** Walks a list from a cursor, in either direction (keyset pagination). */

import { say } from '../../language/words.js';
import { invalid } from '../refusals.js';
import type { Caller, Rules } from '../tracker.js';
import { type Bind, byIndexOnly, parameters } from './access-condition.js';
import { answerDuesOf } from './answer-due.js';
import { conditionsOf, type Query } from './filters.js';
import { type Order, orderBy, type Run } from './orders.js';
import { wallTimeOf } from './periods.js';
import { unansweredSince } from './waiting.js';

/** How many items, in the list's order, are tried before the indexes are: first, and then if that looks promising. */
const NEAR = 2000;
const FAR = 12_000;

/** An item's place in a list. */
export interface Cursor {
  microseconds: string;
  key: string;
  run: number;
}

export interface Walk {
  query: Query;
  order: Order;
  /** Forwards, the walk begins after this item. Backwards it begins with it. */
  from: Cursor | null;
  isBackwards?: boolean;
  most: number;
}

export function readCursor(text: string): Cursor {
  const [, microseconds, key, run = 0] = /^(-?\d{1,17})_(\w{1,40})(?:\.(\d{1,4}))?$/.exec(text) ?? [];
  if (!microseconds || !key) throw invalid(say('page-link'), say('page-link-advice'));
  return { microseconds, key, run: Number(run) };
}

export function writeCursor({ microseconds, key, run }: Cursor): string {
  return `${microseconds}_${key}${run > 0 ? `.${run}` : ''}`;
}

export async function findMatches(caller: Caller, walk: Walk): Promise<Cursor[]> {
  const { query, order, from, isBackwards = false, most } = walk;
  const start = from?.run ?? 0;
  const runs = [...order.entries()];
  const matches: Cursor[] = [];
  for (const [index, run] of isBackwards ? runs.slice(0, start + 1).reverse() : runs.slice(start)) {
    if (matches.length === most) break;
    const found = await walkRun(caller, {
      query,
      run: isBackwards ? { ...run, direction: run.direction === 'asc' ? 'desc' : 'asc' } : run,
      from: from && index === start ? { ...from, isIncluded: isBackwards } : null,
      most: most - matches.length,
    });
    matches.push(...found.map((match) => ({ ...match, run: index })));
  }
  return matches;
}

/** For a query without a search. It needs no order, so it can stop at `most` even where matches are far apart. */
export async function countMatches({ tracker, actor }: Caller, query: Query, most: number): Promise<number> {
  const { values, bind } = parameters();
  const { item } = conditionsOf(tracker, actor, query, { by: 'key', direction: 'asc' }, bind);
  const counting = `select count(*) from (select from items where ${item} limit ${most}) as found`;
  return (await byIndexOnly<{ count: number }>(tracker, counting, values))[0]?.count ?? 0;
}

type Match = Omit<Cursor, 'run'>;

/** The part of a walk that lies in one run. */
interface Leg extends Pick<Walk, 'query' | 'most'> {
  run: Run;
  from: (Match & { isIncluded: boolean }) | null;
}

/**
 * A common match is found often enough among the nearest items alone. A rare one is fetched by index. The planner, left
 * to choose, would sometimes scan the whole table for a rare match.
 */
async function walkRun(caller: Caller, leg: Leg): Promise<Match[]> {
  const { by } = leg.run;
  if (by === 'answer due') return firstDue(caller, leg);
  // No index has a date property in its order.
  for (const reach of typeof by === 'string' ? [NEAR, FAR] : []) {
    const found = await firstOf(caller, leg, (bind) => nearestMatches(caller, leg, reach, bind));
    if (found.length === leg.most || (await endsWithin(caller, leg, reach))) return found;
    if (found.length / reach < leg.most / FAR) break;
  }
  return firstOf(caller, leg, (bind) => allMatches(caller, leg.query, leg.run, bind));
}

/** Postgres does not know the opening hours, so all the matches are sorted here. They are open items that wait. */
async function firstDue(caller: Caller, { query, run, from, most }: Leg): Promise<Match[]> {
  const { tracker, actor } = caller;
  const { values, bind } = parameters();
  const matches = await byIndexOnly<{ key: string }>(tracker, allMatches(caller, query, run, bind), values);
  const dues = [...(await answerDuesOf(tracker, actor, matches))];
  const compare = (one: Match, other: Match): number =>
    (run.direction === 'asc' ? 1 : -1) *
    (Number(one.microseconds) - Number(other.microseconds) ||
      Number(one.key > other.key) - Number(one.key < other.key));
  return dues
    .map(([key, due]) => ({ key, microseconds: String(due.getTime() * 1000) }))
    .filter((match) => !from || compare(match, from) > (from.isIncluded ? -1 : 0))
    .sort(compare)
    .slice(0, most);
}

function firstOf({ tracker }: Caller, leg: Leg, matches: (bind: Bind) => string): Promise<Match[]> {
  const { values, bind } = parameters();
  return byIndexOnly(
    tracker,
    `select key, (extract(epoch from time) * 1000000)::bigint::text as microseconds
     from (${matches(bind)}) as matches where ${isBeyond(leg, bind)} ${orderBy(leg.run)} limit ${leg.most}`,
    values,
  );
}

async function endsWithin({ tracker }: Caller, leg: Leg, reach: number): Promise<boolean> {
  const { values, bind } = parameters();
  const further = `select from (${placesAhead(leg, bind)} offset ${reach} limit 1) as further`;
  return (await byIndexOnly(tracker, further, values)).length === 0;
}

/**
 * SQL for each `key` and `time` beyond the cursor that could be a match, in the order of an index. An item can have waited
 * since any of its entries.
 */
function placesAhead(leg: Leg, bind: Bind): string {
  const places =
    leg.run.by === 'waiting'
      ? 'distinct time, key from (select at as time, item as key from journal)'
      : `time, key from (select ${leg.run.by === 'creation' ? 'creation' : 'activity'} as time, key from items)`;
  return `select ${places} as places where ${isBeyond(leg, bind)} ${orderBy(leg.run)}`;
}

/** On `key` and `time`. */
function isBeyond({ from, run }: Leg, bind: Bind): string {
  if (!from) return 'true';
  const beyond = (run.direction === 'desc' ? '<' : '>') + (from.isIncluded ? '=' : '');
  if (run.by === 'key') return `key ${beyond} ${bind(from.key)}`;
  const time = `timestamptz 'epoch' + ${bind(`${from.microseconds} microseconds`)}::interval`;
  return `(time, key) ${beyond} (${time}, ${bind(from.key)})`;
}

/** `is true` keeps the planner from turning the `exists` into a join. */
function nearestMatches({ tracker, actor }: Caller, leg: Leg, reach: number, bind: Bind): string {
  const { item, readings } = conditionsOf(tracker, actor, leg.query, leg.run, bind);
  const found = readings.map(
    (reading) =>
      reading.item +
      (reading.part ? ` and exists (select from search_parts where ${reading.part}) is true` : ''),
  );
  // `case` keeps the costly time from being worked out for items that do not match.
  return `select key, time from (${placesAhead(leg, bind)} limit ${reach}) as places where (
            select case when ${item} and (${found.join(' or ')}) then ${timeOf(tracker, leg.run, bind)} end
            from items where items.key = places.key) = time`;
}

function timeOf(rules: Rules, { by }: Run, bind: Bind): string {
  if (typeof by !== 'string') return wallTimeOf(by.date, bind);
  return by === 'waiting' ? unansweredSince(rules, bind) : by === 'creation' ? by : 'activity';
}

/**
 * SQL for the `key` and `time` of all matches in a run. A join can start from the side with fewer matches. `offset 0`
 * fences the planner off from the page's order.
 */
export function allMatches({ tracker, actor }: Caller, query: Query, run: Run, bind: Bind): string {
  const { item, readings } = conditionsOf(tracker, actor, query, run, bind);
  const time = timeOf(tracker, run, bind);
  const found = readings.map(
    (reading) =>
      `(select key, ${time} as time from items ${reading.part ? `join search_parts on ${reading.part}` : ''}
        where ${item} and ${reading.item} offset 0)`,
  );
  return `select distinct key, time from (${found.join(' union all ')}) as found`;
}
