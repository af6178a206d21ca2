/** Web Key Directory (draft-koch-openpgp-webkey-service), by which a mail program finds the key for an address. */

import { hash } from 'node:crypto';
import type { Config } from '../../config/load.js';
import { ownAddresses } from '../../config/own-addresses.js';
import { trackerKeyFile } from '../key-files.js';
import { isIdOf } from './public-keys.js';
import { readTrackerKeys } from './tracker-key.js';

const Z_BASE_32 = 'ybndrfg8ejkmcpqxot1uwisza345h769';

function hashOf(address: string): string {
  const digest = hash('sha1', address.slice(0, address.lastIndexOf('@')), 'hex');
  const digits = BigInt(`0x${digest}`).toString(32).padStart(32, '0');
  return digits.replace(/./g, (digit) => Z_BASE_32.charAt(parseInt(digit, 32)));
}

/** The tracker's key with the user IDs of the asked address alone. Without a domain, those of any with that local part. */
export async function lookUp(config: Config, asked: string, domain?: string): Promise<Buffer | null> {
  const addresses = ownAddresses(config).filter(
    (address) =>
      hashOf(address) === asked && (domain === undefined || address.endsWith(`@${domain.toLowerCase()}`)),
  );
  const key =
    addresses.length > 0 ? (await readTrackerKeys(trackerKeyFile(config)))[0]?.toPublic() : undefined;
  if (!key) return null;
  key.users = key.users.filter(({ userID }) =>
    addresses.some((address) => isIdOf(userID?.userID ?? '', address)),
  );
  return key.users.length > 0 ? Buffer.from(key.write()) : null;
}
