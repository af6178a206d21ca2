import { createHash } from 'node:crypto';
import { chmodSync, lstatSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigError } from '../../config/kinds.js';

/** A socket's path holds 103 bytes on macOS, and Postgres adds a file name of 14. */
const LONGEST_SOCKET_FOLDER = 88;

export interface Folders {
  /** Holds the cluster, its socket and its log. Only the data folder's owner can get here. */
  home: string;
  /** `home`, by a path that is short enough for a socket. */
  socket: string;
}

export function prepareFolders(dataDir: string): Folders {
  // Under root the server's account owns `home`, so the folder above it is the one that keeps others out.
  const fence = join(dataDir, 'postgres');
  const home = join(fence, 'server');
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    checkOwner(fence);
    mkdirSync(home, { recursive: true, mode: 0o700 });
    chmodSync(fence, 0o700);
  } catch (error) {
    throw new ConfigError(`cannot use the data folder ${dataDir}: ${(error as Error).message}`);
  }
  return { home, socket: isPlainAndShort(home) ? home : shortcutTo(home) };
}

/** Files that root made in another user's cluster would lock that user out. */
function checkOwner(fence: string): void {
  const owner = statSync(fence, { throwIfNoEntry: false })?.uid;
  if (owner === undefined || owner === process.getuid?.()) return;
  throw new Error(`its database belongs to user ${owner}; run the command as that user`);
}

function isPlainAndShort(folder: string): boolean {
  // Postgres and its clients read commas and quotes in a socket's folder as list syntax.
  return Buffer.byteLength(folder) <= LONGEST_SOCKET_FOLDER && !/[,"]/.test(folder);
}

function shortcutTo(home: string): string {
  const uid = process.getuid?.() ?? 0;
  const links = `/tmp/postern-${uid}`;
  mkdirSync(links, { recursive: true, mode: 0o700 });
  const stats = lstatSync(links);
  if (!stats.isDirectory() || stats.uid !== uid || (stats.mode & 0o077) !== 0) {
    throw new ConfigError(`${links} is not private; remove it, or choose a data folder with a shorter path`);
  }
  const link = join(links, createHash('sha256').update(home).digest('hex').slice(0, 24));
  ensureLink(home, link);
  return link;
}

export function ensureLink(target: string, link: string): void {
  try {
    symlinkSync(target, link);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}
