/**
 * A program walks a list page by page while mail moves its items about. A cursor alone would then skip an item that moves
 * behind it, and repeat one that moves ahead. So a walk records what each page gave, and leaves that out later. At the
 * end it goes through the list once more by age, in which nothing moves, and gives what it has missed.
 */

import { say, verbatim } from '../language/words.js';
import { idAt, newId } from '../store/ids.js';
import { type Item, itemJson } from '../tracker/items.js';
import { maySee, revealed } from '../tracker/permissions.js';
import { parameters } from '../tracker/query/access-condition.js';
import { answerDuesOf } from '../tracker/query/answer-due.js';
import { type Filter, type Query, readFilter } from '../tracker/query/filters.js';
import { allMatches, type Cursor, findMatches, readCursor, writeCursor } from '../tracker/query/matches.js';
import { type Order, orderNamed } from '../tracker/query/orders.js';
import { catchUp } from '../tracker/query/search-index.js';
import { itemAsSeen } from '../tracker/query/sight.js';
import { MOST_PEOPLE } from '../tracker/search/readings.js';
import { invalid, refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { senderOf } from './forms.js';
import { dueRecord, itemRecord, type ItemRecord } from './records.js';

const MOST_WALKS_PER_PERSON = 1000;

export interface Stretch {
  items: ItemRecord[];
  /** The `before` of the next page. */
  next: string | null;
  /** Some messages are not indexed yet, and were not searched. */
  incomplete: boolean;
}

/** Where a page begins. */
interface Place {
  /** The walk's id, which holds the time of its start. */
  id: string;
  page: number;
  /** Null at the start. `missed` once the list has been gone through in its own order. */
  from: Cursor | null | 'missed';
}

/** A match, with its place in the list's own order if it was found there. */
interface Step {
  key: string;
  cursor?: Cursor;
}

export async function walkItems(
  caller: Caller,
  filter: Filter,
  { sort, before, limit }: { sort?: string | undefined; before?: string | undefined; limit: number },
): Promise<Stretch> {
  const { tracker, actor } = caller;
  const incomplete = filter.words ? !(await catchUp(tracker)) : false;
  const query = await readFilter(tracker, actor, filter);
  if (query.search?.leavesOutPeople) throw invalid(say('search-too-many-people', { most: MOST_PEOPLE }));
  const order = orderNamed(tracker, actor, query.view, sort);
  const canMove = order.some(({ by }) => by !== 'key');
  const place = before ? readPlace(before) : { id: newId(), page: 0, from: null };
  if (canMove && place.page > 0) await resume(caller, place);

  const steps = await stepsInOrder(caller, query, order, place, limit + 1);
  // A first page from a single statement has seen the whole list at one moment.
  if (canMove && steps.length <= limit && (place.page > 0 || order.length > 1))
    steps.push(...(await missedSteps(caller, query, place, steps, limit + 1 - steps.length)));
  const given = steps.slice(0, limit);
  const last = steps.length > limit ? given.at(-1) : undefined;
  if (canMove && last) await record(caller, place, given);
  return {
    items: await recordsOf(caller, order, given),
    next: last ? `${place.id}-${place.page + 1}-${last.cursor ? writeCursor(last.cursor) : 'missed'}` : null,
    incomplete,
  };
}

function readPlace(text: string): Place {
  const [, id, page, from] = /^([0-9a-v]{17})-([1-9]\d{0,8})-(.+)$/.exec(text) ?? [];
  if (!id || !from) throw invalid(say('page-link'), say('page-link-advice'), 'before');
  return { id, page: Number(page), from: from === 'missed' ? from : readCursor(from) };
}

/** A page that is asked for again gives its items again, so only earlier pages count. */
const givenBefore = (id: string, page: string): string =>
  `select unnest(keys) as key from walks where id = ${id} and page < ${page}`;

async function stepsInOrder(
  caller: Caller,
  query: Query,
  order: Order,
  { id, page, from: start }: Place,
  most: number,
): Promise<Step[]> {
  const steps = new Map<string, Step>();
  for (let from = start; from !== 'missed' && steps.size < most;) {
    const found: Cursor[] = await findMatches(caller, { query, order, from, most });
    const repeats =
      page === 0
        ? []
        : await caller.tracker.db.query<Step>(
            `select key from (${givenBefore('$1', '$2')}) as given where key = any ($3)`,
            [id, page, found.map(({ key }) => key)],
          );
    const repeated = new Set(repeats.map(({ key }) => key));
    for (const cursor of found)
      if (!repeated.has(cursor.key) && !steps.has(cursor.key))
        steps.set(cursor.key, { key: cursor.key, cursor });
    from = found[most - 1] ?? 'missed';
  }
  return [...steps.values()];
}

/** Items that were opened after the walk began are left out, or it might never end. */
function missedSteps(
  caller: Caller,
  query: Query,
  place: Place,
  steps: Step[],
  most: number,
): Promise<Step[]> {
  const { values, bind } = parameters();
  const firstAfterStart = idAt(parseInt(place.id.slice(0, 9), 32) + 1, 0);
  return caller.tracker.db.query(
    `select key from (${allMatches(caller, query, { by: 'key', direction: 'asc' }, bind)}) as matches
     where key < ${bind(firstAfterStart)} and key <> all (${bind(steps.map(({ key }) => key))})
     except ${givenBefore(bind(place.id), bind(place.page))}
     order by key limit ${most}`,
    values,
  );
}

async function resume(caller: Caller, { id }: Place): Promise<void> {
  const walks = await caller.tracker.db.query(
    'update walks set sent = now() where id = $1 and page = 0 and sender = $2 returning id',
    [id, senderOf(caller)],
  );
  if (walks.length === 0)
    throw refused('spent-link', verbatim('This list has expired. Start again from its first page.'));
}

async function record(caller: Caller, { id, page }: Place, given: Step[]): Promise<void> {
  await caller.tracker.db.query(
    `with forgotten as (
       delete from walks where $2 = 0 and id = any (array(
         select id from walks where sender = $3 and page = 0 order by sent desc offset ${MOST_WALKS_PER_PERSON - 1})))
     insert into walks (id, page, sender, keys) values ($1, $2, $3, $4)
     on conflict (id, page) do update set keys = excluded.keys`,
    [id, page, senderOf(caller), given.map(({ key }) => key)],
  );
}

/** Each item is judged again, because it may have changed since it was found. */
async function recordsOf({ tracker, actor }: Caller, order: Order, steps: Step[]): Promise<ItemRecord[]> {
  const rows = await tracker.db.query<{ item: Item }>(
    `select ${itemJson} as item from items where key = any ($1)`,
    [steps.map(({ key }) => key)],
  );
  const items = new Map(rows.map(({ item }) => [item.key, revealed(tracker, actor, item)]));
  const dues = await answerDuesOf(tracker, actor, steps);
  return steps.flatMap(({ key, cursor }) => {
    const item = items.get(key);
    if (!item || !maySee(tracker, actor, item)) return [];
    const since =
      cursor && order[cursor.run]?.by === 'waiting' && new Date(Number(cursor.microseconds) / 1000);
    return {
      ...itemRecord(tracker, itemAsSeen(tracker, actor, item)),
      ...dueRecord(tracker, dues.get(key)),
      ...(since && { waitingSince: since.toISOString() }),
    };
  });
}
