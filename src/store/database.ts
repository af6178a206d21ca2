import type { Config } from '../config/load.js';
import { batched } from './batch.js';
import { type Blob, blobWrite, isLarge, streamBlob } from './blobs.js';
import type { Lease } from './embedded/lease.js';
import { Conflict, isDiskFull } from './errors.js';
import { batchedFacts, type Facts } from './lookups.js';
import { migrate } from './migrate.js';
import { openPool, type Pool, type Sql } from './pool.js';
import { exclusionsOf, type Numbers, runWrites, type Unit, type Write, type Written } from './writes.js';

export interface Database extends Pool {
  url: string;
  facts: Facts;
  /** Writes all or nothing, and resolves once it is on disk. Throws `Conflict` or `Unavailable`. */
  commit(writes: Write[], blobs?: Blob[]): Promise<Numbers>;
  wasFull(): boolean;
  /** With `leaveRunning`, an embedded server stays up though nobody uses it. */
  close(options?: { leaveRunning?: boolean }): Promise<void>;
}

/**
 * Lookups and writes go by key. Their plans are made once, perhaps while the tables are still empty,
 * and must stay good as the tables fill.
 */
const plansByKey = {
  plan_cache_mode: 'force_generic_plan',
  enable_seqscan: 'off',
  enable_hashjoin: 'off',
  enable_mergejoin: 'off',
  enable_bitmapscan: 'off',
};

/** A small commit may still fit into a page that has room, so one that succeeds does not show that there is space. */
const FULL_MINUTES = 5;

const daemonName = (schema: string): string => `postern serve ${schema}`;

export async function isDaemonConnected(sql: Sql, schema: string): Promise<boolean> {
  const test =
    'select from pg_stat_activity where datname = current_database() and application_name = left($1, 63)';
  return (await sql.query(test, [daemonName(schema)])).length > 0;
}

export async function openDatabase(
  config: Pick<Config, 'database' | 'dataDir'>,
  isDaemon = false,
): Promise<Database> {
  const { schema, connections } = config.database;
  const server = await findServer(config);
  const general = openPool({
    url: server.url,
    schema,
    connections: connections - 2,
    ...(isDaemon && { name: daemonName(schema) }),
  });
  const keyed = openPool({ url: server.url, schema, connections: 2, settings: plansByKey, querySeconds: 60 });
  const commitSmall = batched({
    run: (units: Unit[]) => runWrites(keyed, units),
    exclusions: exclusionsOf,
    most: 64,
  });

  let fullAt = -Infinity;

  async function commit(writes: Write[], given: Blob[] = []): Promise<Numbers> {
    const blobs = [...new Map(given.map((blob) => [blob.key, blob])).values()];
    if (!isLarge(blobs)) {
      const unit = [...writes, ...blobs.map(blobWrite)];
      return numbersFor(unit, await commitSmall(unit));
    }
    // The bytes go first, so that the rows which others wait for are locked only briefly.
    return general.transaction(async (sql) => {
      for (const blob of blobs.toSorted((one, other) => one.key.localeCompare(other.key))) {
        await streamBlob(sql, blob);
      }
      await sql.query('set local enable_seqscan = off');
      return numbersFor(writes, await runWrites(sql, [writes]));
    });
  }

  const database: Database = {
    ...general,
    url: server.url,
    facts: batchedFacts(keyed, general),
    commit: (writes, blobs) =>
      commit(writes, blobs).catch((error: unknown) => {
        if (isDiskFull(error)) fullAt = performance.now();
        throw error;
      }),
    wasFull: () => performance.now() - fullAt < FULL_MINUTES * 60_000,
    async close({ leaveRunning = false } = {}) {
      await Promise.all([general.close(), keyed.close()]);
      await server.release(leaveRunning);
    },
  };
  try {
    await migrate(general, schema);
  } catch (error) {
    await database.close();
    throw error;
  }
  return database;
}

function numbersFor(unit: Unit, { numbers, stale }: Written): Numbers {
  if (stale.includes(unit)) throw new Conflict('a concurrent change came first');
  return numbers;
}

export async function findServer({
  database,
  dataDir,
}: Pick<Config, 'database' | 'dataDir'>): Promise<Lease> {
  if (database.url) return { url: database.url, release: () => Promise.resolve() };
  const { leaseEmbedded } = await import('./embedded/lease.js');
  return leaseEmbedded(dataDir);
}
