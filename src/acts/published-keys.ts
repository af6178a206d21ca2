/** The tracker's public keys, which anyone may have. */

import type { OwnKey } from '../identity/keys.js';
import { ownKeys } from '../identity/published-keys.js';
import type { Caller } from '../tracker/tracker.js';

export { hasOwnKey } from '../identity/published-keys.js';

export const publishedKeys = ({ tracker }: Caller): Promise<OwnKey[]> => ownKeys(tracker.config);

export async function keyInDirectory(
  { tracker }: Caller,
  hash: string,
  domain?: string,
): Promise<Buffer | null> {
  return (await import('../identity/openpgp/directory.js')).lookUp(tracker.config, hash, domain);
}
