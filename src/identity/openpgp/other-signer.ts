import { askAlone, type Facts } from '../../store/lookups.js';
import type { UserKey } from '../keys.js';
import type { Seal } from '../unwrap.js';
import { parseKey } from './public-keys.js';
import { packetsOf } from './verify.js';

/** Whether the OpenPGP signature names a trusted key that belongs to another user than this address's. */
export async function isSignedByAnother(
  facts: Facts,
  seal: Pick<Seal, 'signature'>,
  address: string,
): Promise<boolean> {
  const issuers = (await packetsOf(seal)).flatMap((packet) =>
    'issuerKeyID' in packet ? packet.issuerKeyID.toHex() : [],
  );
  // Matching a subkey means parsing its key, so that is done only for the few keys that admins entered.
  const keys = await askAlone<UserKey>(
    facts,
    `select fingerprint, trust, armored, version from keys
     where kind = 'openpgp' and (trust = 'admin-key' or trust = 'self-key' and fingerprint ilike any ($1))
       and fingerprint not in (select fingerprint from keys join addresses using (username)
                               where address = $2 and trust in ('self-key', 'admin-key'))`,
    [issuers.map((id) => `%${id}%`), address],
  );
  const parsed = await Promise.all(keys.map(parseKey));
  return parsed.some((key) => key.getKeyIDs().some((id) => issuers.includes(id.toHex())));
}
