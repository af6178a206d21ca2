import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The process id of a data folder's embedded Postgres, or null if it has stopped. */
export function embeddedPid(dataDir: string) {
  const file = join(dataDir, 'postgres/server/data/postmaster.pid');
  return existsSync(file) ? Number.parseInt(readFileSync(file, 'utf8')) : null;
}
