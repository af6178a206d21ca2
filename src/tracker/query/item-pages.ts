import { say } from '../../language/words.js';
import type { Actor } from '../../security/grant.js';
import { mapGently } from '../../threads/gently.js';
import { type Item, itemJson } from '../items.js';
import { maySee, revealed } from '../permissions.js';
import { invalid } from '../refusals.js';
import { MOST_PEOPLE } from '../search/readings.js';
import type { Caller, Tracker } from '../tracker.js';
import { byIndexOnly, parameters, staffCondition } from './access-condition.js';
import { answerDuesOf } from './answer-due.js';
import { type Filter, type Query, readFilter } from './filters.js';
import { allMatches, countMatches, findMatches, readCursor, writeCursor } from './matches.js';
import { orderBy, orderNamed, type Run } from './orders.js';
import { catchUp } from './search-index.js';
import { itemAsSeen, type SeenItem, toJudge } from './sight.js';
import { lastWord, unansweredSince, waitingCondition } from './waiting.js';

const PAGE_SIZE = 50;
/** Counting further from a page, in either direction, would make a list slower as the tracker grows. */
const MOST_COUNTED = 500;
const BATCH = 250;

export interface ItemRow extends SeenItem {
  creatorName: string;
  /** The latest message that was no note. Null if there is none, or the actor may not see messages. */
  lastWord: { id: string; author: string; name: string; at: string; isStaff: boolean } | null;
  /** Null unless the item is in the actor's view `waiting`. */
  waitingSince: Date | null;
  /** Null unless it waits, and has an answer time. */
  answerDue: Date | null;
}

export interface ItemPage {
  items: ItemRow[];
  /** The matches on all pages; with `uncounted`, there are more than that. */
  count: number;
  uncounted: boolean;
  /** How many of them come before this page. Null if those are too many to count. */
  skipped: number | null;
  /** Cursors, for `before`. That of the first page is empty. */
  next: string | null;
  previous: string | null;
  /** Some messages are not indexed yet, and were not searched. */
  incomplete: boolean;
  /** Set if the search names more people than this, and the others were left out. */
  mostPeople: number | null;
}

/** A page of the items that the actor may see. */
export async function findItems(
  caller: Caller,
  filter: Filter,
  { sort, before }: { sort?: string | undefined; before?: string | undefined } = {},
): Promise<ItemPage> {
  const { tracker, actor } = caller;
  const incomplete = filter.words ? !(await catchUp(tracker)) : false;
  const query = await readFilter(tracker, actor, filter);
  const order = orderNamed(tracker, actor, query.view, sort);
  const walk = { query, order, from: before ? readCursor(before) : null, most: MOST_COUNTED + 1 };
  const isCountedApart = !walk.from && !query.search;
  const ahead = await findMatches(caller, isCountedApart ? { ...walk, most: PAGE_SIZE + 1 } : walk);
  const countAhead =
    isCountedApart && ahead.length > PAGE_SIZE ? await countMatches(caller, query, walk.most) : ahead.length;
  const behind = walk.from ? await findMatches(caller, { ...walk, isBackwards: true }) : [];
  const [last, beforePrevious] = [ahead[PAGE_SIZE - 1], behind[PAGE_SIZE]];
  return {
    items: await rowsOf(tracker, actor, ahead.slice(0, PAGE_SIZE)),
    count: Math.min(behind.length, MOST_COUNTED) + Math.min(countAhead, MOST_COUNTED),
    uncounted: Math.max(behind.length, countAhead) > MOST_COUNTED,
    skipped: behind.length > MOST_COUNTED ? null : behind.length,
    next: last && ahead.length > PAGE_SIZE ? writeCursor(last) : null,
    previous: beforePrevious ? writeCursor(beforePrevious) : behind.length > 0 ? '' : null,
    incomplete,
    mostPeople: query.search?.leavesOutPeople ? MOST_PEOPLE : null,
  };
}

export interface ListedItem extends SeenItem {
  /** Set where the list is ordered by it. */
  waitingSince?: Date;
  answerDue: Date | null;
}

const listOrder = (run: Run, sort: string | undefined): string =>
  sort || run.by === 'waiting' ? orderBy(run) : 'order by class, number';

/** All that match. Without `sort`, they come by class and number, unless the view has an order of its own. */
export async function listItems(caller: Caller, filter: Filter, sort?: string): Promise<ListedItem[]> {
  const { tracker, actor } = caller;
  while (filter.words && !(await catchUp(tracker)));
  const query = await readFilter(tracker, actor, filter);
  const runs: ListedItem[][] = [];
  for (const run of orderNamed(tracker, actor, query.view, sort)) {
    const { values, bind } = parameters();
    const rows = await tracker.db.query<{ item: Item; time: Date }>(
      `select ${itemJson} as item, time from items join (${allMatches(caller, query, run, bind)}) as matches using (key)
       ${listOrder(run, sort)}`,
      values,
    );
    const dues = await answerDuesOf(
      tracker,
      actor,
      rows.map(({ item }) => item),
    );
    const listed = rows.map(({ item, time }) => ({
      ...itemAsSeen(tracker, actor, revealed(tracker, actor, item)),
      ...(run.by === 'waiting' && { waitingSince: time }),
      answerDue: dues.get(item.key) ?? null,
    }));
    const sign = run.direction === 'asc' ? 1 : -1;
    if (run.by === 'answer due')
      listed.sort((one, other) => sign * (Number(one.answerDue) - Number(other.answerDue)));
    runs.push(listed);
  }
  return runs.flat();
}

/**
 * As `listItems`, in batches. The matches are found first, so that each comes once, however they move while the
 * batches are read.
 */
export async function listRows(
  caller: Caller,
  filter: Filter,
  sort?: string,
): Promise<AsyncIterable<ItemRow[]>> {
  const { tracker, actor } = caller;
  while (filter.words && !(await catchUp(tracker)));
  const query = await readFilter(tracker, actor, filter);
  if (query.search?.leavesOutPeople) throw invalid(say('search-too-many-people', { most: MOST_PEOPLE }));
  const matches = new Map<string, { key: string }>();
  for (const run of orderNamed(tracker, actor, query.view, sort))
    await mapGently(await matchesIn(caller, query, run, sort), (match) => matches.set(match.key, match));
  return inBatches(caller, [...matches.values()]);
}

function matchesIn(caller: Caller, query: Query, run: Run, sort?: string): Promise<{ key: string }[]> {
  if (run.by === 'answer due')
    return findMatches(caller, { query, order: [run], from: null, most: Infinity });
  const { values, bind } = parameters();
  return caller.tracker.db.query(
    `select key from items join (${allMatches(caller, query, run, bind)}) as matches using (key) ${listOrder(run, sort)}`,
    values,
  );
}

/** Each item is judged again, because it may have changed since it was found. */
async function* inBatches(
  { tracker, actor }: Caller,
  matches: { key: string }[],
): AsyncGenerator<ItemRow[], void> {
  for (let start = 0; start < matches.length; start += BATCH) {
    const rows = await rowsOf(tracker, actor, matches.slice(start, start + BATCH));
    yield rows.filter((row) => maySee(tracker, actor, toJudge(row)));
  }
}

/** Unchecked: for items that the actor is known to see. */
export async function rowsOf(tracker: Tracker, actor: Actor, matches: { key: string }[]): Promise<ItemRow[]> {
  if (matches.length === 0) return [];
  const nameOf = (username: string): string => `(select name from users where username = ${username})`;
  const { values, bind } = parameters();
  const keys = bind(matches.map(({ key }) => key));
  const rows = await byIndexOnly<{ item: Item } & Omit<ItemRow, keyof SeenItem | 'answerDue'>>(
    tracker,
    `select ${itemJson} as item, ${nameOf(`properties ->> 'creator'`)} as "creatorName",
       ${lastWord(`json_build_object('id', id, 'author', author, 'name', coalesce(author_name, ${nameOf('author')}), 'at', at,
         'isStaff', (select ${staffCondition(tracker, bind)} from users where username = author))`)} as "lastWord",
       case when hidden is null and ${waitingCondition(tracker, actor, bind)}
         then ${unansweredSince(tracker, bind)} end as "waitingSince"
     from items where key = any (${keys}) order by array_position(${keys}, key::text)`,
    values,
  );
  const dues = await answerDuesOf(
    tracker,
    actor,
    rows.flatMap(({ item, waitingSince }) => (waitingSince ? item : [])),
  );
  return rows.map(({ item: stored, ...row }) => {
    const item = revealed(tracker, actor, stored);
    return {
      ...itemAsSeen(tracker, actor, item),
      ...row,
      answerDue: dues.get(item.key) ?? null,
      ...(!maySee(tracker, actor, item, 'messages') && { lastWord: null }),
    };
  });
}
