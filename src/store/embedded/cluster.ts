import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chownSync,
  closeSync,
  existsSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { ConfigError } from '../../config/kinds.js';
import { Unavailable } from '../errors.js';
import { findBinaries } from './binaries.js';
import type { Folders } from './folders.js';
import { clusterName, disownStaleLocks } from './pid-file.js';

/** The major version is the format on disk. Changing it needs an upgrade path. */
const MAJOR = '18';

/** Postgres will not run as root. Under root it runs as an id that no account and no other program has. */
const SERVER_ID = 65432;
/** initdb needs a user id that has a name, so it alone runs as nobody. */
const NOBODY_ID = 65534;

const LOG_BYTES = 10 * 1024 * 1024;

const isRoot = (): boolean => process.getuid?.() === 0;

/**
 * The server's own path to its folder. Under root a home folder of mode 700 may lie on the way there,
 * so the folder is handed over open, as descriptor 3.
 */
const insidePath = (folders: Folders): string => (isRoot() ? '/proc/self/fd/3' : folders.socket);

/** Starts the server in a session of its own, so that it outlives whoever happened to start it. */
export async function startCluster(folders: Folders): Promise<ChildProcess> {
  if (isRoot() && process.platform !== 'linux') {
    throw new ConfigError('the embedded Postgres runs under root on Linux only; use another account');
  }
  const binaries = findBinaries(folders.home);
  const data = join(folders.home, 'data');
  if (!existsSync(data)) await createCluster(folders, binaries);
  const major = readFileSync(join(data, 'PG_VERSION'), 'utf8').trim();
  if (major !== MAJOR)
    throw new ConfigError(`${data} is of Postgres ${major}, and this program has ${MAJOR}`);
  if (isRoot() && statSync(data).uid !== SERVER_ID) handOver(data);
  disownStaleLocks(folders);

  const settings = {
    cluster_name: clusterName(folders),
    listen_addresses: '',
    port: '5432',
    unix_socket_directories: insidePath(folders),
    unix_socket_permissions: '0700',
    // An error's details and statement would put mail into the log.
    log_error_verbosity: 'terse',
    log_min_error_statement: 'panic',
    log_checkpoints: 'off',
  };
  const flags = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const dataPath = isRoot() ? join(insidePath(folders), 'data') : data;
  const server = launch(folders, SERVER_ID, join(binaries, 'postgres'), ['-D', dataPath, ...flags]);
  server.unref();
  await once(server, 'spawn');
  return server;
}

/** Made aside and then renamed, so that a crash or a rival never leaves half a cluster. */
async function createCluster(folders: Folders, binaries: string): Promise<void> {
  const draft = mkdtempSync(join(folders.home, 'draft-'));
  if (isRoot()) chownSync(draft, NOBODY_ID, NOBODY_ID);
  const target = isRoot() ? join(insidePath(folders), 'data') : join(draft, 'data');
  const flags = ['--username=postern', '--auth=trust', '--encoding=UTF8', '--locale=C'];
  const unicode = ['--locale-provider=builtin', '--builtin-locale=C.UTF-8'];
  try {
    const initdb = launch(
      folders,
      NOBODY_ID,
      join(binaries, 'initdb'),
      ['-D', target, ...flags, ...unicode],
      draft,
    );
    const [code] = (await once(initdb, 'exit')) as [number | null];
    if (code !== 0) throw new Unavailable(`cannot create the embedded database: ${lastLogLine(folders)}`);
    if (isRoot()) handOver(join(draft, 'data'));
    renameSync(join(draft, 'data'), join(folders.home, 'data'));
  } catch (error) {
    if (!existsSync(join(folders.home, 'data'))) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

function launch(
  folders: Folders,
  id: number,
  program: string,
  args: string[],
  folder = folders.home,
): ChildProcess {
  if (isRoot()) chownSync(folders.home, SERVER_ID, SERVER_ID);
  const logFile = join(folders.home, 'postgres.log');
  if ((statSync(logFile, { throwIfNoEntry: false })?.size ?? 0) > LOG_BYTES)
    renameSync(logFile, `${logFile}.old`);
  const log = openSync(logFile, 'a', 0o600);
  const handed = openSync(folder, 'r');
  try {
    return spawn(program, args, {
      cwd: '/',
      detached: true,
      env: { PATH: '/usr/bin:/bin', LC_ALL: 'C', TZ: 'UTC' },
      stdio: ['ignore', log, log, handed],
      ...(isRoot() && { uid: id, gid: id }),
    });
  } finally {
    closeSync(log);
    closeSync(handed);
  }
}

function handOver(data: string): void {
  for (const entry of readdirSync(data, { recursive: true, encoding: 'utf8' })) {
    chownSync(join(data, entry), SERVER_ID, SERVER_ID);
  }
  chownSync(data, SERVER_ID, SERVER_ID);
}

export function lastLogLine({ home }: Folders): string {
  const lines = readFileSync(join(home, 'postgres.log'), 'utf8').trim().split('\n');
  return lines.findLast((line) => /FATAL|PANIC|error/.test(line)) ?? lines.at(-1) ?? '';
}
