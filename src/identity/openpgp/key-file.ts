import { join } from 'node:path';
import type { Config } from '../../config/load.js';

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
