/**
 * Goes through the items of a class in short transactions, so that mail waits for none of them for long. Whatever
 * is cut off can be run again.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sql } from '../../store/pool.js';
import { type Item, itemJson } from '../items.js';

const BATCH = 200;
const RETRY_MS = 20;

/** Spam counts, because it can be brought back. */
export const IS_KEPT = `coalesce(hidden, 'spam') = 'spam'`;

/** `xmin` tells whether the row is still the one that was read. */
export type ReadItem = Item & { xmin: string };

/** It gives the items that it has missed because someone else was changing them, and gets those again, read anew. */
type Work = (items: ReadItem[]) => Promise<ReadItem[]>;

/** Items that are opened meanwhile are left out, or a steady stream of mail would keep it from ending. */
export async function inBatches(sql: Sql, className: string, work: Work): Promise<void> {
  const [counter] = await sql.query<{ last: number }>('select last from counters where class = $1', [
    className,
  ]);
  for (let done = 0; done < (counter?.last ?? 0);) {
    // With any further condition, the planner may read the whole table for each batch.
    const batch = await sql.query<{ key: string; number: number }>(
      `select key, number from items where class = $1 and number > $2 order by number limit ${BATCH}`,
      [className, done],
    );
    for (let missed = await work(await read(sql, className, batch)); missed.length > 0;) {
      await sleep(RETRY_MS);
      missed = await work(await read(sql, className, missed));
    }
    done = batch.at(-1)?.number ?? Infinity;
  }
}

async function read(sql: Sql, className: string, items: { key: string }[]): Promise<ReadItem[]> {
  const rows = await sql.query<{ item: Item; xmin: string; isKept: boolean }>(
    `select ${itemJson} as item, xmin, ${IS_KEPT} as "isKept" from items where key = any ($1) order by number`,
    [items.map(({ key }) => key)],
  );
  return rows.flatMap(({ item, xmin, isKept }) =>
    isKept && item.class === className ? { ...item, xmin } : [],
  );
}
