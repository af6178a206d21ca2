import type { Actor } from '../../security/grant.js';
import { type Item, itemJson } from '../items.js';
import { maySee, revealed } from '../permissions.js';
import { invalid } from '../refusals.js';
import type { Caller, Tracker } from '../tracker.js';
import { type Bind, byIndexOnly, parameters, staffCondition } from './access-condition.js';
import { type Conditions, conditionsOf, type Filter, type Query, readFilter } from './filters.js';
import { type Order, orderBy, orderNamed } from './orders.js';
import { catchUp } from './search-index.js';
import { itemAsSeen, type SeenItem } from './sight.js';
import { lastWord } from './views.js';

const PAGE_SIZE = 50;
/** Counting further would make a list slower as the tracker grows. */
const MOST_COUNTED = 100;
/** How many items, in the list's order, are tried before the indexes are. */
const NEAREST = 2000;

export interface ItemRow extends SeenItem {
  creatorName: string;
  /** The latest message that was no note. Null if there is none, or the actor may not see messages. */
  lastWord: { author: string; name: string; at: string; isStaff: boolean } | null;
}

export interface ItemPage {
  items: ItemRow[];
  /** The matches from this page on; with `uncounted`, there are more than that. */
  count: number;
  uncounted: boolean;
  next: string | null;
  /** Some messages are not indexed yet, and were not searched. */
  incomplete: boolean;
}

interface Match {
  key: string;
  cursor: string;
}

/**
 * A page of the items that the actor may see. A common match fills the page from the nearest items
 * alone. A rare one is fetched by index. The planner, left to choose, would sometimes scan the
 * whole table for a rare match.
 */
export async function findItems(
  { tracker, actor }: Caller,
  filter: Filter,
  { sort, before }: { sort?: string | undefined; before?: string | undefined } = {},
): Promise<ItemPage> {
  const query = await readFilter(tracker, actor, filter);
  const order = orderNamed(tracker, actor, sort);
  const start = before ? readCursor(before) : null;
  const incomplete = query.words ? !(await catchUp(tracker.db)) : false;

  const matches: Match[] = [];
  for (const [run, test] of order.runs.entries()) {
    if (run < (start?.run ?? 0) || matches.length > MOST_COUNTED) continue;
    const matchesOf = (matchQuery: typeof amongNearest): Promise<Match[]> => {
      const { values, bind } = parameters();
      const wanted = conditionsOf(tracker, actor, narrowed(query, test), bind);
      const later = start?.run === run ? cursorCondition(start, order, bind) : 'true';
      return byIndexOnly<Match>(
        tracker,
        `select key, (extract(epoch from activity) * 1000000)::bigint || '_' || key || '${run > 0 ? `.${run}` : ''}' as cursor
         from (${matchQuery(wanted, later, order)}) as matches ${orderBy(order)} limit ${MOST_COUNTED + 1}`,
        values,
      );
    };
    const nearest = await matchesOf(amongNearest);
    matches.push(...(matches.length + nearest.length > MOST_COUNTED ? nearest : await matchesOf(amongAll)));
  }
  return {
    items: await rowsOf(tracker, actor, matches.slice(0, PAGE_SIZE)),
    count: Math.min(matches.length, MOST_COUNTED),
    uncounted: matches.length > MOST_COUNTED,
    next: (matches.length > PAGE_SIZE && matches[PAGE_SIZE - 1]?.cursor) || null,
    incomplete,
  };
}

/** All that match. Without `sort`, they come by class and number. */
export async function listItems(caller: Caller, filter: Filter, sort?: string): Promise<SeenItem[]> {
  const { tracker, actor } = caller;
  const query = await readFilter(tracker, actor, filter);
  const order = orderNamed(tracker, actor, sort);
  while (query.words && !(await catchUp(tracker.db)));
  const items: SeenItem[] = [];
  for (const test of order.runs) {
    const { values, bind } = parameters();
    const wanted = conditionsOf(tracker, actor, narrowed(query, test), bind);
    const rows = await tracker.db.query<{ item: Item }>(
      `select ${itemJson} as item from items where key in (select key from (${amongAll(wanted, 'true')}) as matches)
       ${sort ? orderBy(order) : 'order by class, number'}`,
      values,
    );
    for (const { item } of rows) items.push(itemAsSeen(tracker, actor, revealed(tracker, actor, item)));
  }
  return items;
}

function narrowed(query: Query, run: Order['runs'][number]): Query {
  return run ? { ...query, tests: [...query.tests, run] } : query;
}

/** `is true` keeps the planner from turning the `exists` into a join. */
function amongNearest({ item, part, person }: Conditions, later: string, order: Order): string {
  const found = [part && `exists (select from search_parts where ${part}) is true`, person]
    .filter(Boolean)
    .join(' or ');
  return `select key, activity from (select * from items where ${later} ${orderBy(order)} limit ${NEAREST}) as items
          where ${item} and (${found || 'true'})`;
}

/** A join can start from the side with fewer matches. `offset 0` fences the planner off from the page's order. */
function amongAll({ item, part, person }: Conditions, later: string): string {
  return `select distinct key, activity from (
            (select key, activity from items ${part ? `join search_parts on ${part}` : ''} where ${item} offset 0)
            ${person ? `union all (select key, activity from items where ${item} and ${person} offset 0)` : ''}) as found
          where ${later}`;
}

async function rowsOf(tracker: Tracker, actor: Actor, matches: Match[]): Promise<ItemRow[]> {
  const nameOf = (username: string): string => `(select name from users where username = ${username})`;
  const { values, bind } = parameters();
  const keys = bind(matches.map(({ key }) => key));
  const rows = await byIndexOnly<{ item: Item } & Omit<ItemRow, keyof SeenItem>>(
    tracker,
    `select ${itemJson} as item, ${nameOf(`properties ->> 'creator'`)} as "creatorName",
       ${lastWord(`json_build_object('author', author, 'name', coalesce(author_name, ${nameOf('author')}), 'at', at,
         'isStaff', (select ${staffCondition(tracker, bind)} from users where username = author))`)} as "lastWord"
     from items where key = any (${keys}) order by array_position(${keys}, key::text)`,
    values,
  );
  return rows.map(({ item: stored, ...row }) => {
    const item = revealed(tracker, actor, stored);
    return {
      ...itemAsSeen(tracker, actor, item),
      ...row,
      ...(!maySee(tracker, actor, item, 'messages') && { lastWord: null }),
    };
  });
}

interface Cursor {
  microseconds: string;
  key: string;
  run: number;
}

function readCursor(text: string): Cursor {
  const [, microseconds, key, run = 0] = /^(-?\d{1,17})_(\w{1,40})(?:\.(\d{1,4}))?$/.exec(text) ?? [];
  if (!microseconds || !key) throw invalid('the link to this page', 'Start again from the first page.');
  return { microseconds, key, run: Number(run) };
}

function cursorCondition({ microseconds, key }: Cursor, { by, direction }: Order, bind: Bind): string {
  const beyond = direction === 'desc' ? '<' : '>';
  if (by === 'key') return `key ${beyond} ${bind(key)}`;
  return `(activity, key) ${beyond} (timestamptz 'epoch' + ${bind(`${microseconds} microseconds`)}::interval, ${bind(key)})`;
}
