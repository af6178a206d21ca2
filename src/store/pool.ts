import pg from 'pg';
import { classify, Unavailable } from './errors.js';

export interface Statement {
  /** A named statement is prepared once on each connection. */
  name?: string;
  text: string;
  values?: unknown[];
}

export interface Sql {
  query<Row>(statement: string | Statement, values?: unknown[]): Promise<Row[]>;
}

export interface Pool extends Sql {
  transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

export interface PoolOptions {
  url: string;
  schema: string;
  connections: number;
  /** As `pg_stat_activity` shows it. */
  name?: string;
  /** Further server settings for each connection. */
  settings?: Record<string, string>;
  /** After this long without an answer, a query counts as failed. */
  querySeconds?: number;
}

const types = new pg.TypeOverrides();
// `bigint` is read as a number, which is safe as our counters stay far below 2^53.
types.setTypeParser(pg.types.builtins.INT8, Number);

export function openPool({ url, schema, connections, name, settings, querySeconds }: PoolOptions): Pool {
  const session = Object.entries({ search_path: schema, jit: 'off', ...settings })
    .map(([setting, value]) => `set ${setting} = ${pg.escapeLiteral(value)};`)
    .join('');
  const pool = new pg.Pool({
    connectionString: url,
    application_name: name ?? 'postern',
    min: 1,
    max: connections,
    connectionTimeoutMillis: 10_000,
    idleTimeoutMillis: 60_000,
    query_timeout: querySeconds && querySeconds * 1000,
    keepAlive: true,
    types,
    // 250 means on disk, whatever the server's default. A stricter setting stays.
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it; its types lag
    onConnect: (client) =>
      client.query(`${session} select set_config('synchronous_commit', 'on', false)
                    where current_setting('synchronous_commit') = 'off'`),
  });
  // A lost connection also fails the query that uses it, and that is where it is handled.
  pool.on('error', () => undefined);
  pool.on('connect', (client) => client.on('error', () => undefined));

  /** Lends a connection. It is kept after a failed statement, so that its prepared plans are not lost. */
  async function lending<T>(work: (sql: Sql) => Promise<T>, undo?: string): Promise<T> {
    const client = await pool.connect().catch(rethrow);
    const sql = sqlOn(client);
    let isBroken = false;
    try {
      return await work(sql);
    } catch (error) {
      isBroken =
        error instanceof Unavailable ||
        (undo !== undefined && (await sql.query(undo).catch(() => null)) === null);
      throw error;
    } finally {
      client.release(isBroken);
    }
  }

  return {
    query: (statement, values) => lending((sql) => sql.query(statement, values)),
    close: () => pool.end(),
    transaction: (work) =>
      lending(async (sql) => {
        await sql.query('begin');
        const result = await work(sql);
        await sql.query('commit');
        return result;
      }, 'rollback'),
  };
}

export function sqlOn(client: pg.ClientBase): Sql {
  return {
    query<Row>(statement: string | Statement, values?: unknown[]) {
      const config = typeof statement === 'string' ? { text: statement, values } : statement;
      return client.query(config).then(({ rows }) => rows as Row[], rethrow);
    },
  };
}

function rethrow(error: unknown): never {
  throw classify(error);
}
