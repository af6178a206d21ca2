import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { leaseEmbedded } from '../../src/store/embedded/lease.js';

/** One real Postgres for the whole run, in which each test has a schema of its own. */
export default async function setup() {
  if (process.env.TEST_DATABASE_URL) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'postern-db-'));
  const lease = await leaseEmbedded(folder);
  process.env.TEST_DATABASE_URL = lease.url;
  return async () => {
    await lease.release(false);
    rmSync(folder, { recursive: true, force: true });
  };
}
