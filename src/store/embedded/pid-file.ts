import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Folders } from './folders.js';

/** Above the highest process id that Linux or macOS gives out. */
const NO_PROCESS = '4194305';

/** The process id of the cluster's server, if it runs. */
export function runningServer({ home }: Folders): number | null {
  const pid = Number.parseInt(readIfPresent(join(home, 'data/postmaster.pid')));
  return isPostgres(pid) ? pid : null;
}

function isPostgres(pid: number): boolean {
  // A zombie has no command line, and after a reboot the id may be another program's.
  if (process.platform === 'linux') return readIfPresent(`/proc/${pid}/cmdline`).includes('/postgres\0-D\0');
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function readIfPresent(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/**
 * Postgres takes any living process with the recorded id for its predecessor. Where that is not so, the
 * id is struck from the lock files. The rest stays, for Postgres's own test for surviving backends.
 */
export function disownStaleLocks(folders: Folders): void {
  for (const file of ['data/postmaster.pid', '.s.PGSQL.5432.lock'].map((name) => join(folders.home, name))) {
    const lock = readIfPresent(file);
    if (lock && !isPostgres(Number.parseInt(lock))) writeFileSync(file, lock.replace(/^\d+/, NO_PROCESS));
  }
}

export async function stopCluster(folders: Folders): Promise<void> {
  const pid = runningServer(folders);
  if (pid === null) return;
  process.kill(pid, 'SIGINT');
  while (runningServer(folders) === pid) await sleep(5);
}
