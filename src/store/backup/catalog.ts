import pg from 'pg';
import type { Sql } from '../pool.js';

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

/** Asked of Postgres, so that no table added later can be forgotten. */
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
