import pg from 'pg';
import type { Config } from '../../config/load.js';
import { findServer } from '../database.js';
import { classify } from '../errors.js';
import { type Sql, sqlOn } from '../pool.js';

/** Fixes the formats, so that COPY's text means the same on every server, and lifts the server's time limits. */
const SESSION = `set datestyle = iso; set intervalstyle = postgres; set extra_float_digits = 3;
  set statement_timeout = 0; set idle_in_transaction_session_timeout = 0; set row_security = off;`;

/** Lends a connection for COPY. Unlike every other way to the database, it migrates nothing. */
export async function withConnection<T>(
  config: Pick<Config, 'database' | 'dataDir'>,
  work: (client: pg.Client, sql: Sql) => Promise<T>,
): Promise<T> {
  const server = await findServer(config);
  const client = new pg.Client({
    connectionString: server.url,
    application_name: 'postern',
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
  });
  client.on('error', () => undefined);
  try {
    await client.connect().catch((error: unknown) => Promise.reject(classify(error)));
    const sql = sqlOn(client);
    await sql.query(`${SESSION} set search_path = "${config.database.schema}"`);
    return await work(client, sql);
  } catch (error) {
    throw error instanceof pg.DatabaseError ? classify(error) : error;
  } finally {
    // Not `end`, which would wait behind a COPY that was broken off. What is uncommitted is rolled back.
    client.connection.stream.destroy();
    await server.release(false);
  }
}
