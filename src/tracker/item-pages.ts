import type { Actor } from '../security/grant.js';
import { type Bind, parameters } from './access.js';
import { type Filter, filterCondition } from './filters.js';
import { type Item, itemJson } from './items.js';
import { invalid } from './refusals.js';
import { catchUp } from './search-index.js';
import type { Tracker } from './tracker.js';

const PAGE_SIZE = 50;
/** Counting further would make a list slower as the tracker grows. */
const MOST_COUNTED = 100;
/** How many of the latest items are tried before the indexes are. */
const RECENT = 2000;

export interface ItemPage {
  /** The latest activity first. */
  items: Item[];
  /** The matches from this page on; with `uncounted`, there are more than that. */
  count: number;
  uncounted: boolean;
  /** The cursor of the next page. */
  next: string | null;
  /** Some messages are not indexed yet, and were not searched. */
  incomplete: boolean;
}

interface Match {
  item: Item | null;
  cursor: string;
}

/**
 * A page of the items that the actor may see. What is common fills the page from the latest items
 * alone, and what is not is rare enough to be fetched whole by index. Left to itself, the planner
 * would sometimes walk the whole table for a rare match.
 */
export async function findItems(
  tracker: Tracker,
  actor: Actor,
  filter: Filter,
  before?: string,
): Promise<ItemPage> {
  async function matchesAmong(candidates: 'recent' | 'all'): Promise<Match[]> {
    const { values, bind } = parameters();
    const wanted = filterCondition(tracker, actor, filter, bind);
    const earlier = before ? cursorCondition(before, bind) : 'true';
    return tracker.db.query<Match>(pageQuery(matchQuery(candidates, wanted, earlier)), values);
  }
  const incomplete = filter.words ? !(await catchUp(tracker.db)) : false;
  const recent = await matchesAmong('recent');
  const matches = recent.length > MOST_COUNTED ? recent : await matchesAmong('all');
  return {
    items: matches.flatMap((match) => match.item ?? []),
    count: Math.min(matches.length, MOST_COUNTED),
    uncounted: matches.length > MOST_COUNTED,
    next: (matches.length > PAGE_SIZE && matches[PAGE_SIZE - 1]?.cursor) || null,
    incomplete,
  };
}

const latestFirst = 'order by activity desc, key desc';

/** `offset 0` keeps the planner from merging a subquery with what surrounds it. */
function matchQuery(candidates: 'recent' | 'all', wanted: string, earlier: string): string {
  if (candidates === 'all') {
    return `select * from (select key, activity from items where ${wanted} offset 0) as found where ${earlier}`;
  }
  return `select key, activity from (select * from items where ${earlier} ${latestFirst} limit ${RECENT}) as items
          where exists (select where ${wanted} offset 0)`;
}

function pageQuery(matches: string): string {
  return `select (extract(epoch from activity) * 1000000)::bigint || '_' || key as cursor,
            case when row_number() over (${latestFirst}) <= ${PAGE_SIZE}
            then (select ${itemJson} from items where items.key = matches.key) end as item
          from (${matches} ${latestFirst} limit ${MOST_COUNTED + 1}) as matches ${latestFirst}`;
}

function cursorCondition(cursor: string, bind: Bind): string {
  const [, microseconds, key] = /^(-?\d{1,17})_(\w{1,40})$/.exec(cursor) ?? [];
  if (!key) throw invalid('the link to this page', 'Start again from the first page.');
  return `(activity, key) < (timestamptz 'epoch' + ${bind(`${microseconds ?? 0} microseconds`)}::interval, ${bind(key)})`;
}
