/**
 * Goes through the items of some classes in short transactions, so that mail waits for none of them for long. Whatever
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

/** `work` gives the items that it has missed because someone else was changing them. It gets those again, read anew. */
export async function inBatches(
  sql: Sql,
  classNames: string[],
  work: (items: ReadItem[]) => Promise<ReadItem[]>,
): Promise<void> {
  async function read(condition: string, value: string | string[]): Promise<ReadItem[]> {
    const rows = await sql.query<{ item: Item; xmin: string }>(
      `select ${itemJson} as item, xmin from items
       where ${condition} and class = any ($2) and ${IS_KEPT} order by key limit ${BATCH}`,
      [value, classNames],
    );
    return rows.map(({ item, xmin }) => ({ ...item, xmin }));
  }
  for (let batch = await read('key > $1', ''); batch.length > 0;) {
    for (let missed = await work(batch); missed.length > 0;) {
      await sleep(RETRY_MS);
      const keys = missed.map(({ key }) => key);
      missed = await work(await read('key = any ($1)', keys));
    }
    batch = await read('key > $1', batch.at(-1)?.key ?? '');
  }
}
