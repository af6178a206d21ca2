import { existsSync, mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { leaseEmbedded } from '../../src/store/embedded/lease.js';

const MEMORY = '/dev/shm';

/** Each test makes some sixty tables and indexes, which is several times as quick in memory as on a disk. */
function quickFolder() {
  const { bavail = 0, bsize = 0 } = existsSync(MEMORY) ? statfsSync(MEMORY) : {};
  return bavail * bsize > 4 * 2 ** 30 ? MEMORY : tmpdir();
}

/** Each worker keeps as many connections warm as its largest test has had. The setting counts from the next start. */
async function allowConnections(folder: string) {
  const lease = await leaseEmbedded(folder);
  const client = new pg.Client(lease.url);
  await client.connect();
  await client
    .query(`alter system set max_connections = ${100 * availableParallelism()}`)
    .finally(() => client.end());
  await lease.release(false);
}

/** One real Postgres for the whole run, in which each test has a schema of its own. */
export default async function setup() {
  if (process.env.TEST_DATABASE_URL) return undefined;
  const folder = mkdtempSync(join(quickFolder(), 'postern-db-'));
  await allowConnections(folder);
  const lease = await leaseEmbedded(folder);
  process.env.TEST_DATABASE_URL = lease.url;
  return async () => {
    await lease.release(false);
    rmSync(folder, { recursive: true, force: true });
  };
}
