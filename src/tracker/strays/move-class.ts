/** Moves all items of one class into another. Each keeps its number, unless an item there has it already. */
import { randomInt } from 'node:crypto';
import { itemName, say } from '../../language/words.js';
import { idAt } from '../../store/ids.js';
import type { Sql } from '../../store/pool.js';
import { moderationChange } from '../change/change.js';
import { lockUnchanged, moveItems, recordUnmailed } from '../change/doorless.js';
import { designate } from '../classes.js';
import type { Caller } from '../tracker.js';
import { inBatches, type ReadItem } from './batches.js';

type ClassMove = Record<'from' | 'to', string>;

export interface Moved {
  items: number;
  /** In a dry run, the new designators are null. */
  renumbered: { from: string; to: string | null }[];
}

/** An item with the number that it gets. That is null where a dry run would need a new one. */
interface Numbered {
  item: ReadItem;
  number: number | null;
}

export async function moveClass(caller: Caller, move: ClassMove, isDryRun: boolean): Promise<Moved> {
  const { db } = caller.tracker;
  const moved: Moved = { items: 0, renumbered: [] };
  await inBatches(db, move.from, async (items) => {
    if (items.length === 0) return [];
    const done = isDryRun
      ? await keepingFreeNumbers(db, move.to, items)
      : await db.transaction((sql) => moveBatch(sql, caller, move, items));
    moved.items += done.length;
    for (const { item, number } of done.filter((each) => each.number !== each.item.number))
      moved.renumbered.push({
        from: designate(item),
        to: number === null ? null : designate({ class: move.to, number }),
      });
    return items.filter((item) => !done.some((each) => each.item === item));
  });
  return moved;
}

async function keepingFreeNumbers(sql: Sql, className: string, items: ReadItem[]): Promise<Numbered[]> {
  const rows = await sql.query<{ number: number }>(
    'select number from items where class = $1 and number = any ($2)',
    [className, items.map(({ number }) => number)],
  );
  const taken = new Set(rows.map(({ number }) => number));
  return items.map((item) => ({ item, number: taken.has(item.number) ? null : item.number }));
}

async function moveBatch(sql: Sql, caller: Caller, move: ClassMove, items: ReadItem[]): Promise<Numbered[]> {
  let last = await reserveNumbers(sql, move);
  const locked = await lockUnchanged(sql, items);
  const ours = items.filter(({ key }) => locked.has(key));
  const numbered = (await keepingFreeNumbers(sql, move.to, ours)).map(({ item, number }) => ({
    item,
    number: number ?? ++last,
  }));
  await sql.query('update counters set last = $2 where class = $1', [move.to, last]);
  await moveItems(
    sql,
    move,
    numbered.map(({ item, number }) => ({
      key: item.key,
      number,
      oldNumber: item.number,
      oldKey: idAt(Date.parse(item.creation), randomInt(32 ** 8)),
    })),
  );
  const entries = ours.map((item) => ({
    item: item.key,
    changes: [moderationChange(say('journal-moved', { from: itemName(designate(item)) }))],
  }));
  await recordUnmailed(sql, caller, entries);
  return numbered;
}

/**
 * Locks the new class's counter, and raises it past all numbers of the old one, so that no mail takes a number which
 * an item is still to bring along. Gives its value.
 */
async function reserveNumbers(sql: Sql, { from, to }: ClassMove): Promise<number> {
  const [counter] = await sql.query<{ last: number }>(
    `insert into counters select $2, coalesce(max(last), 0) from counters where class = $1
     on conflict (class) do update set last = greatest(counters.last, excluded.last) returning last`,
    [from, to],
  );
  return counter?.last ?? 0;
}
