import type pg from 'pg';
import { isDiskFull } from './errors.js';
import { hostsOf } from './hosts.js';
import type { Pool } from './pool.js';
import { connectAlone, leave } from './session.js';

/**
 * Whether a pooler lends server connections for less than a session. Our schema, settings and prepared
 * statements would then come and go between two queries.
 */
export async function isSessionShared(url: string): Promise<boolean> {
  const clients: pg.Client[] = [];
  async function backendOf(client: pg.Client): Promise<unknown> {
    const query = { text: 'select pg_backend_pid() as pid', query_timeout: 10_000 };
    return (await client.query<{ pid: number }>(query)).rows[0]?.pid;
  }
  try {
    const hosts = hostsOf(url);
    while (clients.length < 2) clients.push(await connectAlone(hosts));
    const seen: unknown[] = [];
    for (const client of [...clients, ...clients]) seen.push(await backendOf(client));
    return seen[0] === seen[1] || seen[0] !== seen[2] || seen[1] !== seen[3];
  } finally {
    clients.forEach(leave);
  }
}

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
