/** The tracker's current keys of both kinds, as others may know them. */

import { existsSync } from 'node:fs';
import type { Config } from '../config/load.js';
import { smimeFiles, trackerKeyFile } from './key-files.js';
import type { OwnKey } from './keys.js';

const hasOpenPgpKey = (config: Config): boolean => existsSync(trackerKeyFile(config).path);

export const hasOwnKey = (config: Config): boolean => config.smime.key !== undefined || hasOpenPgpKey(config);

/** A library is loaded only for a kind that the tracker has. */
export async function ownKeys(config: Config): Promise<OwnKey[]> {
  const openPgp = hasOpenPgpKey(config)
    ? await (await import('./openpgp/tracker-key.js')).publishedKeys(config)
    : [];
  const smime = config.smime.key
    ? (await import('./smime/tracker-keys.js')).publishedKeys(smimeFiles(config))
    : [];
  return [...openPgp, ...smime];
}
