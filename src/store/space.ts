import { isDiskFull } from './errors.js';
import type { Pool } from './pool.js';

const NOT_PERMITTED = '42501';
/** About 100 kB. More could use up the last WAL segment, and Postgres stops if it cannot make the next. */
const ROWS = 2000;

/**
 * No query tells how much space a server has. So this fills a new table, which cannot use room that is left in
 * others' pages, and undoes that. It cannot tell for a role that may not create tables.
 */
export async function isFull(db: Pool): Promise<boolean> {
  try {
    await db.transaction(async (sql) => {
      await sql.query('savepoint probe');
      await sql.query(
        `create table space_probe as select gen_random_uuid() from generate_series(1, ${ROWS})`,
      );
      await sql.query('rollback to probe');
    });
    return false;
  } catch (error) {
    if (isDiskFull(error)) return true;
    if (((error as Error).cause as { code?: string } | undefined)?.code === NOT_PERMITTED) return false;
    throw error;
  }
}
