import pg from 'pg';
import type { Config } from '../../config/load.js';
import { findServer } from '../database.js';
import { classify } from '../errors.js';
import { hostsOf } from '../hosts.js';
import { type Sql, sqlOn } from '../pool.js';
import { connectAlone, cut } from '../session.js';

/** A backup takes as long as it takes, and holds every row. */
const unlimited = { statement_timeout: '0', idle_in_transaction_session_timeout: '0', row_security: 'off' };

/** Lends a connection for COPY. Unlike every other way to the database, it migrates nothing. */
export async function withConnection<T>(
  config: Pick<Config, 'database' | 'dataDir'>,
  work: (client: pg.Client, sql: Sql) => Promise<T>,
): Promise<T> {
  const server = await findServer(config);
  let client: pg.Client | undefined;
  try {
    const settings = { ...unlimited, search_path: config.database.schema };
    client = await connectAlone(hostsOf(server.url), settings).catch((error: unknown) => {
      throw classify(error);
    });
    return await work(client, sqlOn(client));
  } catch (error) {
    throw error instanceof pg.DatabaseError ? classify(error) : error;
  } finally {
    // Not `end`, which would wait behind a COPY that was broken off.
    if (client) cut(client);
    await server.release(false);
  }
}
