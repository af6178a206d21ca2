import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Folders } from './folders.js';

/** Above the highest process id that Linux or macOS gives out. */
const NO_PROCESS = '4194305';

/** Postgres fills a lock file the moment that it has made it. */
const FILLING_MS = 10_000;

/** On the server's command line, where it tells our Postgres from any other, and from that of a copied folder. */
export function clusterName({ home }: Folders): string {
  return `postern-${statSync(home, { bigint: true }).ino}`;
}

export function runningServer(folders: Folders): number | null {
  const pid = Number.parseInt(readIfPresent(join(folders.home, 'data/postmaster.pid')));
  return isOurServer(folders, pid) ? pid : null;
}

function isOurServer(folders: Folders, pid: number): boolean {
  // A zombie has no command line, and after a reboot the id may be another program's.
  if (process.platform === 'linux')
    return readIfPresent(`/proc/${pid}/cmdline`).includes(`\0cluster_name=${clusterName(folders)}\0`);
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
 * After a reboot, another program may have the process id in Postgres's lock files, and Postgres would refuse to start.
 * That id is replaced. The rest of each file stays, because Postgres uses it to find surviving backends.
 */
export function disownStaleLocks(folders: Folders): void {
  for (const file of ['data/postmaster.pid', '.s.PGSQL.5432.lock'].map((name) => join(folders.home, name))) {
    const lock = readIfPresent(file);
    if (!/^-?\d/.test(lock)) removeIfAbandoned(file);
    else if (!isOurServer(folders, Number.parseInt(lock)))
      writeFileSync(file, lock.replace(/^\d+/, NO_PROCESS));
  }
}

/** A power cut or a full disk can leave a lock file blank, and Postgres would never start beside it. */
function removeIfAbandoned(file: string): void {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && Date.now() - stats.mtimeMs > FILLING_MS) rmSync(file, { force: true });
}

export async function stopCluster(folders: Folders): Promise<void> {
  const pid = runningServer(folders);
  if (pid === null) return;
  process.kill(pid, 'SIGINT');
  while (runningServer(folders) === pid) await sleep(5);
}
