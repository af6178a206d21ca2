import { defineLookup } from '../store/lookups.js';
import { defineWrite, type Write } from '../store/writes.js';

export type KeyTrust = 'pending' | 'self-key' | 'admin-key' | 'revoked';

/** The most keys that may wait for approval under one name. Forged mail could otherwise add them without end. */
export const MOST_PENDING = 5;

/** In bytes, for a key that anyone but an admin offers. */
export const LARGEST_KEY = 256 * 1024;

export interface UserKey {
  /** Upper-case hexadecimal. */
  fingerprint: string;
  trust: KeyTrust;
  armored: string;
  /** 0 for a key that is not stored yet. */
  version: number;
}

export function isTrusted(key: UserKey): key is UserKey & { trust: 'self-key' | 'admin-key' } {
  return key.trust === 'self-key' || key.trust === 'admin-key';
}

const keysJson = `select json_agg(json_build_object(
  'fingerprint', fingerprint, 'trust', trust, 'armored', armored, 'version', version) order by created, fingerprint) from keys`;

/** Looked up afresh for every mail, so that a revocation counts at once on every daemon. */
export const keysByUser = defineLookup<UserKey[]>(`${keysJson} where username = asked.key`);

export const keysByAddress = defineLookup<UserKey[]>(
  `${keysJson} where username = (select username from addresses where address = asked.key)`,
);

const savedKey = defineWrite<UserKey & { username: string }>({
  name: 'saved_keys',
  columns: 'username text, fingerprint text, trust text, armored text, version integer',
  lock: (row) => `${row.username} ${row.fingerprint}`,
  exclusive: true,
  stale: `version > 0 and
    (select true from keys where (username, fingerprint) = (given.username, given.fingerprint) for key share) is null`,
  sql: `keys_saved as (
    insert into keys (username, fingerprint, trust, armored, version)
    select username, fingerprint, trust, armored, version + 1 from saved_keys
    on conflict (username, fingerprint) do update set trust = excluded.trust, armored = excluded.armored,
      version = case when excluded.version = keys.version + 1 then excluded.version else conflict() end)`,
});

/** Optimistic locking: conflicts if the key changed since its lookup, so no update undoes a revocation or a removal. */
export function saveKey(username: string, key: UserKey): Write {
  return savedKey({ username, ...key });
}
