import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import type pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { ConfigError } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import { lockMigrations } from '../migrate.js';
import type { Sql } from '../pool.js';
import { listSequences, listTables, type Manifest, nameOf, withColumns, withConnection } from './catalog.js';
import { frame, SIGNATURE } from './frames.js';

/** Writes every table as it stood at one moment. Mail goes on being filed meanwhile. */
export function writeBackup(config: Config, output: Writable): Promise<Manifest> {
  return withConnection(config, async (client, sql) => {
    // The lock is taken before the snapshot, or a migration could change the tables in between.
    await lockMigrations(sql, config.database.schema, 'session');
    await sql.query('begin isolation level repeatable read read only');
    const manifest = await describe(sql, config.database.schema);
    await pipeline(contents(client, manifest), createGzip({ level: constants.Z_BEST_SPEED }), output);
    return manifest;
  });
}

async function describe(sql: Sql, schema: string): Promise<Manifest> {
  const tables = await listTables(sql);
  if (!tables.some(({ name }) => name === 'migrations'))
    throw new ConfigError(`there is no tracker to back up in the schema ${schema} of this database`);
  await sql.query(`lock ${tables.map(nameOf).join(', ')} in access share mode`);
  const applied = await sql.query<{ name: string }>('select name from migrations order by version');
  return {
    created: new Date().toISOString(),
    migrations: applied.map(({ name }) => name),
    tables,
    // Sequences ignore the snapshot. Read after it began, they can only be ahead of its rows.
    sequences: await listSequences(sql),
  };
}

async function* contents(client: pg.Client, manifest: Manifest): AsyncGenerator<Buffer> {
  yield SIGNATURE;
  yield frame(Buffer.from(JSON.stringify(manifest)));
  for (const table of manifest.tables) {
    for await (const chunk of client.query(copyTo(`copy ${withColumns(table)} to stdout`)))
      yield frame(chunk as Buffer);
    yield frame(Buffer.alloc(0));
  }
}
