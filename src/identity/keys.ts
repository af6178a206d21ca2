import { defineLookup } from '../store/lookups.js';
import { defineWrite, type Write } from '../store/writes.js';

/** A user who has both is sent OpenPGP, whose ciphertext cannot be altered unnoticed. */
export const KEY_KINDS = ['openpgp', 'smime'] as const;

export type KeyKind = (typeof KEY_KINDS)[number];

/** `domain` is a certificate that an authority vouched for when it came. That is checked again at each use. */
export type KeyTrust = 'pending' | 'self-key' | 'domain' | 'admin-key' | 'revoked';

/** The most keys that may wait for approval under one name. Forged mail could otherwise add them without end. */
export const MOST_PENDING = 5;

/** In bytes, for a key that anyone but an admin offers. */
export const LARGEST_KEY = 256 * 1024;

/** An OpenPGP public key, or an S/MIME certificate. */
export interface UserKey {
  kind: KeyKind;
  /** Upper-case hexadecimal. */
  fingerprint: string;
  trust: KeyTrust;
  /** OpenPGP armour, or PEM: the certificate, and then those of its authorities. */
  armored: string;
  /** What else a certificate is looked up by. Needed only to store a new one. */
  aliases?: string[];
  /** The fingerprint of the approved key whose signed mail brought this one. */
  vouchedBy?: string | null;
  /** 0 for a key that is not stored yet. */
  version: number;
}

/** The public part of a key of the tracker's. */
export interface OwnKey extends Pick<UserKey, 'kind' | 'fingerprint' | 'armored'> {
  expires: Date | null;
}

/** People are warned this long before a key expires. */
export const NOTICE_DAYS = 30;

export const expiresSoon = ({ expires }: { expires: Date | null }): boolean =>
  expires !== null && Number(expires) < Date.now() + NOTICE_DAYS * 86_400_000;

/** Whether the key counts by itself, without an authority. */
export function isTrusted(key: UserKey): key is UserKey & { trust: 'self-key' | 'admin-key' } {
  return key.trust === 'self-key' || key.trust === 'admin-key';
}

const keysJson = `select json_agg(json_build_object(
  'kind', kind, 'fingerprint', fingerprint, 'trust', trust, 'armored', armored, 'version', version,
  'vouchedBy', vouched_by) order by created, fingerprint) from keys`;

/** Looked up afresh for every mail, so that a revocation counts at once on every daemon. */
export const keysByUser = defineLookup<UserKey[]>(`${keysJson} where username = asked.key`);

export const keysByAddress = defineLookup<UserKey[]>(
  `${keysJson} where username = (select username from addresses where address = asked.key)`,
);

const savedKey = defineWrite<UserKey & { username: string }>({
  name: 'saved_keys',
  columns:
    'username text, kind text, fingerprint text, trust text, armored text, aliases text[], version integer, "vouchedBy" text',
  lock: (row) => `${row.username} ${row.fingerprint}`,
  exclusive: true,
  stale: `version > 0 and
    (select true from keys where (username, fingerprint) = (given.username, given.fingerprint) for key share) is null`,
  sql: `keys_saved as (
    insert into keys (username, kind, fingerprint, trust, armored, aliases, vouched_by, version)
    select username, kind, fingerprint, trust, armored, aliases, "vouchedBy", version + 1 from saved_keys
    on conflict (username, fingerprint) do update set trust = excluded.trust, armored = excluded.armored,
      vouched_by = coalesce(excluded.vouched_by, keys.vouched_by),
      version = case when excluded.version = keys.version + 1 then excluded.version else conflict() end)`,
});

/** Optimistic locking: conflicts if the key changed since its lookup, so no update undoes a revocation or a removal. */
export function saveKey(username: string, key: UserKey): Write {
  return savedKey({ username, ...key });
}
