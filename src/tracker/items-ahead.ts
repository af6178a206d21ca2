/** An item that was changed while a clock was ahead would stay on top of the lists until its time came. */
import { horizon, isClockReset } from '../store/clock.js';
import type { Sql } from '../store/pool.js';
import { dateBack } from './change/doorless.js';

const BATCH = 500;

export async function countItemsAhead(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ count: number }>('select count(*) from items where activity > $1', [
    horizon(),
  ]);
  return row?.count ?? 0;
}

/**
 * Dates such items to now, and gives their number. The journal keeps the times that the clock showed. After a clock
 * was reset, every item seems to be ahead, and none is touched.
 */
export async function dateItemsBack(sql: Sql): Promise<number> {
  if (await isClockReset(sql)) return 0;
  for (let total = 0; ; total += BATCH) {
    const dated = await dateBack(sql, horizon(), BATCH);
    if (dated < BATCH) return total + dated;
  }
}
