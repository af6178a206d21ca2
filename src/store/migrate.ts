import { readdirSync, readFileSync } from 'node:fs';
import { ConfigError } from '../config/kinds.js';
import { packageFile } from '../config/package-files.js';
import type { Pool, Sql } from './pool.js';

const OLDEST_POSTGRES = 15;

const FOLDER = 'src/store/migrations';

export function knownMigrations(): string[] {
  return readdirSync(packageFile(FOLDER)).sort();
}

export async function migrate(pool: Pool, schema: string): Promise<void> {
  const files = knownMigrations();
  if ((await appliedVersion(pool, schema, files.length)) === files.length) return;
  await pool.transaction(async (sql) => {
    await lockMigrations(sql, schema, 'transaction');
    await applyMigrations(sql, schema, files);
  });
}

/** Waits for any other process that migrates, and keeps the next one out. */
export async function lockMigrations(
  sql: Sql,
  schema: string,
  until: 'transaction' | 'session',
): Promise<void> {
  const lock = until === 'transaction' ? 'pg_advisory_xact_lock' : 'pg_advisory_lock';
  await sql.query(`select ${lock}(hashtext($1))`, [`postern migrate ${schema}`]);
}

/** Within a transaction that holds the lock. */
export async function applyMigrations(sql: Sql, schema: string, files: string[]): Promise<void> {
  await checkServer(sql);
  // Not "if not exists": that asks for a right which the owner of a prepared schema need not have.
  const schemas = await sql.query('select from pg_namespace where nspname = $1', [schema]);
  if (schemas.length === 0) await sql.query(`create schema "${schema}"`);
  await sql.query(`create table if not exists migrations (
    version integer primary key, name text not null, applied timestamptz not null default now())`);
  const applied = await appliedVersion(sql, schema, files.length);
  for (const [offset, file] of files.slice(applied).entries()) {
    await sql.query(readFileSync(packageFile(`${FOLDER}/${file}`), 'utf8'));
    await sql.query('insert into migrations values ($1, $2)', [applied + offset + 1, file]);
  }
}

async function appliedVersion(sql: Sql, schema: string, known: number): Promise<number> {
  const present = await sql.query(`select where to_regclass($1) is not null`, [`"${schema}".migrations`]);
  if (present.length === 0) return 0;
  const [row] = await sql.query<{ version: number | null }>('select max(version) as version from migrations');
  const version = row?.version ?? 0;
  if (version > known) {
    throw new ConfigError(
      `the database is newer (migration ${version}) than this program (migration ${known}); upgrade Postern`,
    );
  }
  return version;
}

async function checkServer(sql: Sql): Promise<void> {
  const [server] = await sql.query<{ major: number; encoding: string }>(
    `select current_setting('server_version_num')::integer / 10000 as major,
            current_setting('server_encoding') as encoding`,
  );
  if (server && server.major < OLDEST_POSTGRES) {
    throw new ConfigError(`Postern needs Postgres ${OLDEST_POSTGRES} or later, and this is ${server.major}`);
  }
  if (server?.encoding !== 'UTF8') throw new ConfigError('the database must have the encoding UTF8');
}
