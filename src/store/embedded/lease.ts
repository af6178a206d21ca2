import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { Unavailable } from '../errors.js';
import { type Folders, prepareFolders } from './folders.js';
import { clusterName, runningServer, stopCluster } from './pid-file.js';

/** Every process that uses the server holds this advisory lock, shared. The last to leave stops it. */
const IN_USE = 0x706f7374;

/** Recovery after a crash replays the write-ahead log, which takes its time. */
const START_SECONDS = 120;
const MOST_STARTS = 5;

export interface Lease {
  url: string;
  release(leaveRunning: boolean): Promise<void>;
}

/** Uses the data folder's Postgres, starting it if need be, and again whenever it dies. */
export async function leaseEmbedded(dataDir: string): Promise<Lease> {
  const folders = prepareFolders(dataDir);
  const url = `postgres://postern@localhost:5432/postgres?host=${encodeURIComponent(folders.socket)}`;
  const released = new AbortController();
  let holder = Promise.resolve<pg.Client | null>(watch(await hold(folders, url)));

  function watch(client: pg.Client): pg.Client {
    return client.once('end', () => {
      holder = regain();
    });
  }

  async function regain(): Promise<pg.Client | null> {
    while (await sleep(1000, true, { signal: released.signal }).catch(() => false)) {
      const client = await hold(folders, url).catch(() => null);
      if (client) return watch(client);
    }
    return null;
  }

  return {
    url,
    async release(leaveRunning) {
      released.abort();
      const client = await holder;
      if (client && !leaveRunning && (await isLastUser(client))) await stopCluster(folders);
      await client?.end();
    },
  };
}

async function hold(folders: Folders, url: string): Promise<pg.Client> {
  const deadline = Date.now() + START_SECONDS * 1000;
  let started: ChildProcess | undefined;
  let starts = 0;
  for (;;) {
    const client = new pg.Client({ connectionString: url, application_name: 'postern', ssl: false });
    client.on('error', () => undefined);
    try {
      await client.connect();
      await client.query(`select pg_advisory_lock_shared(${IN_USE})`);
      return client;
    } catch (error) {
      await client.end();
      if (Date.now() > deadline)
        throw new Unavailable(`the embedded Postgres does not answer: ${String(error)}`);
    }
    const starting = started?.exitCode === null && started.signalCode === null;
    if (!starting && !runningServer(folders)) {
      const { lastLogLine, startCluster } = await import('./cluster.js');
      if (starts === MOST_STARTS)
        throw new Unavailable(`the embedded Postgres does not start: ${lastLogLine(folders)}`);
      // The backends of a killed server need a moment to notice and leave.
      await sleep(200 * starts++);
      started = await inTurn(folders, async () =>
        runningServer(folders) ? undefined : untilLocked(folders, await startCluster(folders), deadline),
      );
    }
    await sleep(10);
  }
}

/** Waits until a new server has written its lock file, by which other processes see it, or has ended. */
async function untilLocked(folders: Folders, server: ChildProcess, deadline: number): Promise<ChildProcess> {
  const isAlive = (): boolean => server.exitCode === null && server.signalCode === null;
  while (isAlive() && !runningServer(folders) && Date.now() < deadline) await sleep(5);
  return server;
}

/** Whether nobody else uses the server. A connected psql counts too, and keeps it running. */
async function isLastUser(client: pg.Client): Promise<boolean> {
  try {
    await client.query(`select pg_advisory_unlock_shared(${IN_USE})`);
    const { rowCount } = await client.query(
      `select where pg_try_advisory_lock(${IN_USE}) and not exists (
         select from pg_stat_activity where backend_type = 'client backend' and application_name !~ '^postern')`,
    );
    return rowCount === 1;
  } catch {
    return false;
  }
}

/** Any local account could take the socket name that `inTurn` locks with, so the wait for it is bounded. */
const LONGEST_WAIT_MS = 30_000;

/**
 * Lets one process at a time start the server. Postgres's own lock file does not do that after a crash: two
 * servers that both find it stale can both replace it, and the loser then removes the winner's.
 *
 * The turn is a socket in Linux's abstract namespace, which the kernel frees when its holder dies.
 */
export async function inTurn<T>(folders: Folders, work: () => Promise<T>): Promise<T> {
  if (process.platform !== 'linux') return work();
  const turn = createServer((socket) => socket.destroy());
  const take = (): Promise<boolean> =>
    once(turn.listen(`\0${clusterName(folders)}`), 'listening').then(
      () => true,
      (error: unknown) => (error as NodeJS.ErrnoException).code !== 'EADDRINUSE',
    );
  const deadline = Date.now() + LONGEST_WAIT_MS;
  while (!(await take()) && Date.now() < deadline) await sleep(20);
  return work().finally(() => turn.close());
}
