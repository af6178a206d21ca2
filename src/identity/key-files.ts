import { statSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigError } from '../config/kinds.js';
import type { Config } from '../config/load.js';

export interface KeyFile {
  path: string;
  /** The operator named it or relies on it, so its absence is a fault. */
  required: boolean;
}

export function trackerKeyFile({ openpgp, dataDir }: Config): KeyFile {
  return {
    path: openpgp.key_file ?? join(dataDir, 'tracker-key.asc'),
    required: openpgp.key_file !== undefined || openpgp.sign,
  };
}

/** The files of `smime.certificate` and `smime.key`. */
export interface SmimeFiles {
  certificates: string[];
  keys: string[];
}

export function smimeFiles({ smime }: Config): SmimeFiles {
  return { certificates: smime.certificate ?? [], keys: smime.key ?? [] };
}

/** Where the tracker's private keys are. A thread reads them for each ciphertext, and so never has outdated ones. */
export interface KeyFiles {
  openpgp: KeyFile;
  smime: SmimeFiles;
}

export function keyFilesOf(config: Config): KeyFiles {
  return { openpgp: trackerKeyFile(config), smime: smimeFiles(config) };
}

export function requirePrivate(path: string): void {
  if (((statSync(path, { throwIfNoEntry: false })?.mode ?? 0) & 0o007) !== 0)
    throw new ConfigError(`others can read ${path}; run chmod 600 on it`);
}
