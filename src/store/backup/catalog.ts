import pg from 'pg';
import type { Config } from '../../config/load.js';
import { findServer } from '../database.js';
import { classify } from '../errors.js';
import { hostsOf } from '../hosts.js';
import { type Sql, sqlOn } from '../pool.js';
import { connectAlone, cut } from '../session.js';

export interface Table {
  name: string;
  /** Generated columns are left out. */
  columns: string[];
}

export interface Manifest {
  created: string;
  /** The migrations that had been applied, which say what the tables looked like. */
  migrations: string[];
  tables: Table[];
  sequences: { name: string; last: string }[];
}

/** The list comes from Postgres's catalog, so that no table added later can be forgotten. */
export function listTables(sql: Sql): Promise<Table[]> {
  return sql.query(
    `select relname as name, array(
       select attname::text from pg_attribute
       where attrelid = pg_class.oid and attnum > 0 and not attisdropped and attgenerated = '' order by attnum) as columns
     from pg_class where relnamespace = to_regnamespace(quote_ident(current_schema())) and relkind = 'r' order by relname`,
  );
}

export function listSequences(sql: Sql): Promise<Manifest['sequences']> {
  return sql.query(
    `select sequencename as name, last_value::text as last from pg_sequences
     where schemaname = current_schema() and last_value is not null`,
  );
}

export function nameOf({ name }: { name: string }): string {
  return pg.escapeIdentifier(name);
}

export function withColumns(table: Table): string {
  return `${nameOf(table)} (${table.columns.map(pg.escapeIdentifier).join(', ')})`;
}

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
