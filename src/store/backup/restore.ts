import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { ConfigError } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import { isDaemonConnected } from '../database.js';
import { Unavailable } from '../errors.js';
import { applyMigrations, knownMigrations, lockMigrations } from '../migrate.js';
import type { Sql } from '../pool.js';
import { listTables, type Manifest, nameOf, withColumns, withConnection } from './catalog.js';
import { BadBackup, type FrameReader, readFrames } from './frames.js';

export class NotEmpty extends Error {}

interface Gap {
  skip: number;
  classes: string[];
}

/**
 * Rebuilds the tables as they were when the backup was made, fills them, and migrates them to today's
 * format. It is one transaction, so a bad file changes nothing.
 */
export async function restoreBackup(
  config: Config,
  input: Readable,
  gap: Gap,
): Promise<{ created: string; skipped: string[] }> {
  const { schema } = config.database;
  const frames = await readFrames(unpacked(input));
  const manifest = await readManifest(frames);
  return withConnection(config, async (client, sql) => {
    if (await isDaemonConnected(sql, schema))
      throw new Unavailable('a daemon uses this database; stop it first');
    await sql.query('begin');
    await lockMigrations(sql, schema, 'transaction');
    const former = await dropEmptyStore(sql);
    await applyMigrations(sql, schema, manifest.migrations);
    const skipped = await withoutRules(sql, () => fill(client, sql, manifest, frames));
    await applyMigrations(sql, schema, knownMigrations());
    await requireAllRebuilt(sql, former);
    await skipNumbers(sql, gap);
    await sql.query('commit');
    await sql.query(`analyze ${(await listTables(sql)).map(nameOf).join(', ')}`);
    return { created: manifest.created, skipped };
  });
}

/** People still have mail about the items that were opened after the backup. A reply to it must not find a new item. */
async function skipNumbers(sql: Sql, { skip, classes }: Gap): Promise<void> {
  if (skip === 0) return;
  await sql.query('insert into counters select unnest($1::text[]), 0 on conflict do nothing', [classes]);
  await sql.query('update counters set last = last + $1', [skip]);
  await sql.query(`select setval('files_id_seq', coalesce(pg_sequence_last_value('files_id_seq'), 0) + $1)`, [
    skip,
  ]);
}

async function* unpacked(input: Readable): AsyncGenerator<Buffer> {
  try {
    const gunzip = createGunzip();
    yield* input.on('error', (error) => gunzip.destroy(error)).pipe(gunzip);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (!code.startsWith('Z_')) throw error;
    if (message === 'incorrect header check') throw new BadBackup('it is no backup of Postern');
    throw new BadBackup(code === 'Z_BUF_ERROR' ? 'it is cut short' : 'it is damaged');
  }
}

async function readManifest(frames: FrameReader): Promise<Manifest> {
  const manifest = await frames
    .next()
    .then((bytes) => JSON.parse(bytes.toString()) as Manifest)
    .catch((error: unknown) => {
      throw error instanceof SyntaxError ? new BadBackup('it is damaged') : error;
    });
  const known = knownMigrations();
  if (manifest.migrations.every((name, index) => name === known[index])) return manifest;
  throw new ConfigError('a newer program made this backup; upgrade Postern');
}

/** Drops the tables that any earlier command has created, if they are still empty. Gives their names. */
async function dropEmptyStore(sql: Sql): Promise<string[]> {
  const tables = await listTables(sql);
  if (tables.some(({ name }) => name === 'migrations')) {
    await sql.query(`lock ${tables.map(nameOf).join(', ')}`);
    const used = await sql.query(
      `select where exists (select from items) or exists (select from mails) or (select count(*) from users) > 2`,
    );
    if (used.length > 0) throw new NotEmpty('the database has items, mail or users already');
  }
  const objects = await sql.query<{ type: string; identity: string }>(
    `select type, identity from pg_depend, pg_identify_object(classid, objid, 0)
     where refclassid = 'pg_namespace'::regclass and refobjid = to_regnamespace(quote_ident(current_schema()))
       and deptype = 'n' and type <> 'extension'
       and not exists (select from pg_depend as member
                       where (member.classid, member.objid, member.deptype) = (pg_depend.classid, pg_depend.objid, 'e'))
     order by type <> 'table'`,
  );
  for (const { type, identity } of objects) await sql.query(`drop ${type} if exists ${identity} cascade`);
  return tables.map(({ name }) => name);
}

/** If the migrations do not recreate a dropped table, it was not ours, and the restore is rolled back. */
async function requireAllRebuilt(sql: Sql, former: string[]): Promise<void> {
  const rebuilt = new Set((await listTables(sql)).map(({ name }) => name));
  const foreign = former.find((name) => !rebuilt.has(name));
  if (foreign) throw new NotEmpty(`the schema has a table ${foreign} that is not Postern's`);
}

/** Runs with triggers and foreign keys off. What triggers derive is in the backup, and keys are checked afterwards. */
async function withoutRules<T>(sql: Sql, work: () => Promise<T>): Promise<T> {
  const tables = (await listTables(sql)).map(nameOf);
  const keys = await sql.query<{ holder: string; name: string; definition: string }>(
    `select conrelid::regclass::text as holder, conname as name, pg_get_constraintdef(oid) as definition
     from pg_constraint where contype = 'f' and connamespace = to_regnamespace(quote_ident(current_schema()))`,
  );
  for (const key of keys) await sql.query(`alter table ${key.holder} drop constraint ${nameOf(key)}`);
  for (const table of tables) await sql.query(`alter table ${table} disable trigger user`);
  const result = await work();
  for (const table of tables) await sql.query(`alter table ${table} enable trigger user`);
  for (const key of keys)
    await sql.query(`alter table ${key.holder} add constraint ${nameOf(key)} ${key.definition}`);
  return result;
}

/** Loads the backup's rows. Gives the names of the tables that it skipped, because no migration makes them. */
async function fill(
  client: pg.Client,
  sql: Sql,
  { tables, sequences }: Manifest,
  frames: FrameReader,
): Promise<string[]> {
  const ours = await listTables(sql);
  await sql.query(`truncate ${ours.map(nameOf).join(', ')}`);
  const skipped = tables.filter((table) => !ours.some(({ name }) => name === table.name));
  for (const table of tables) {
    const target = skipped.includes(table)
      ? new PassThrough().resume()
      : client.query(copyFrom(`copy ${withColumns(table)} from stdin`));
    await pipeline(frames.section(), target).catch(blameFile);
  }
  await frames.end();
  for (const sequence of sequences)
    await sql.query('select setval(to_regclass($1), $2)', [nameOf(sequence), sequence.last]);
  return skipped.map(({ name }) => name);
}

/** Reports damage as the file's fault. Postgres may reject a damaged row before gzip has reached its checksum. */
function blameFile(error: unknown): never {
  const isAboutData = error instanceof pg.DatabaseError && /^2[23]/.test(error.code ?? '');
  throw isAboutData ? new BadBackup('it is damaged') : error;
}
