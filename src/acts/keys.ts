import type { PublicKey } from 'openpgp';
import { keysByUser, type KeyTrust, saveKey, type UserKey } from '../identity/keys.js';
import {
  asNewKey,
  encryptionFault,
  fingerprintOf,
  merged,
  parseKey,
  readKeyBytes,
  revokedBy,
  selfSignedPart,
  unusableKey,
} from '../identity/openpgp/public-keys.js';
import { signingFault } from '../identity/openpgp/verify.js';
import { isSentence, say, type Sentence, series } from '../language/words.js';
import { ANONYMOUS } from '../security/grant.js';
import type { Sql } from '../store/pool.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { excerpt, invalid, Refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { showUser } from '../tracker/users/admin.js';

export interface KeySummary {
  username: string;
  fingerprint: string;
  trust: KeyTrust;
  userIds: string[];
  /** Why it cannot sign, such as "has expired". */
  fault: Sentence | null;
}

/** A key that an admin has just vouched for or revoked. */
export interface JudgedKey extends KeySummary {
  warnings: Sentence[];
}

/** Anyone may list their own keys. */
export async function listKeys(caller: Caller, name: string): Promise<KeySummary[]> {
  const { tracker } = caller;
  const { username } = await showUser(caller, name);
  const keys = (await keysByUser(tracker.db.facts, username)) ?? [];
  return Promise.all(keys.map((key) => summarize(username, key)));
}

export async function listPendingKeys(caller: Caller, limit: number | null = null): Promise<KeySummary[]> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Access');
  const keys = await tracker.db.query<UserKey & { username: string }>(
    `select * from keys where trust = 'pending' order by created desc limit $1`,
    [limit],
  );
  return Promise.all(keys.map((key) => summarize(key.username, key)));
}

/** Takes a public key, an update of one, or a revocation certificate. */
export async function addKey(caller: Caller, name: string, bytes: Buffer): Promise<JudgedKey> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  const { username } = await showUser(caller, name);
  if (username === ANONYMOUS) throw invalid(say('key-for-anonymous'));
  const key = await keyFrom(bytes, (await keysByUser(tracker.db.facts, username)) ?? []);
  const vouched: UserKey = { ...key, trust: key.trust === 'revoked' ? 'revoked' : 'admin-key' };
  await tracker.db.commit([saveKey(username, vouched)]);
  return withWarnings(tracker.db, username, vouched);
}

/** One of the stored keys with what these bytes add to it, or else a new key that is `pending`. */
export async function keyFrom(bytes: Buffer, stored: UserKey[]): Promise<UserKey> {
  const given = await readGivenKey(bytes, stored);
  const known = stored.find(({ fingerprint }) => fingerprint === fingerprintOf(given));
  return known ? merged(known, given) : asNewKey(given, 'pending');
}

async function readGivenKey(bytes: Buffer, stored: UserKey[]): Promise<PublicKey> {
  const { keys, fault } = await readKeyBytes(bytes);
  const [first, ...more] = keys;
  if (more.length > 0)
    throw invalid(say('key-several-in-file', { count: more.length + 1 }), say('key-export-one'));
  if (first?.isPrivate()) throw invalid(say('key-private'), say('key-give-public'));
  const key = first
    ? await selfSignedPart(first).catch((error: unknown) =>
        say('key-damaged', { cause: (error as Error).message }),
      )
    : ((await revokedBy(bytes.toString(), stored)) ?? fault);
  if (isSentence(key)) throw unusableKey(key);
  if (!key) throw invalid(say('key-none-in-file'), say('key-how-to-export'));
  return key;
}

/** A revocation is final. Without `username`, it applies to every user who holds the key. */
export async function setKeyTrust(
  caller: Caller,
  written: string,
  trust: 'admin-key' | 'revoked',
  username?: string,
): Promise<JudgedKey[]> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  const fingerprint = written.replace(/^0x|\s/gi, '').toUpperCase();
  const holder = username === undefined ? null : (await showUser(caller, username)).username;
  return tracker.db.transaction(async (sql) => {
    const keys = await sql.query<UserKey & { username: string; was: KeyTrust }>(
      `with held as (select username, trust from keys where fingerprint = $1 and username = coalesce($2, username) for update)
       update keys set trust = $3, version = version + 1 from held
       where fingerprint = $1 and keys.username = held.username returning keys.*, held.trust as was`,
      [fingerprint, holder, trust],
    );
    if (keys.length === 0)
      throw new Refused({
        reason: 'not-found',
        quote: say('key-with-fingerprint', { fingerprint: excerpt(written) }),
      });
    if (trust === 'admin-key' && keys.length > 1) {
      throw invalid(
        say('key-of-several', {
          users: series(
            'and',
            keys.map((key) => key.username),
          ),
        }),
        say('key-name-user'),
      );
    }
    if (trust === 'admin-key' && keys[0]?.was === 'revoked')
      throw invalid(say('key-revoked'), say('key-add-new'));
    return Promise.all(keys.map((key) => withWarnings(sql, key.username, key)));
  });
}

async function withWarnings(sql: Sql, username: string, key: UserKey): Promise<JudgedKey> {
  const summary = await summarize(username, key);
  if (key.trust === 'revoked') return { ...summary, warnings: [] };
  const unfit = await encryptionFault(await parseKey(key));
  const others = await sql.query<{ username: string }>(
    `select username from keys where fingerprint = $1 and username <> $2 and trust <> 'revoked' order by username`,
    [key.fingerprint, username],
  );
  const holders = series(
    'and',
    others.map((other) => other.username),
  );
  const warnings = [
    unfit && say('key-cannot-encrypt', { cause: unfit, username }),
    others.length > 0 && say('key-shared', { holders, username }),
  ];
  return { ...summary, warnings: warnings.flatMap((warning) => warning || []) };
}

async function summarize(username: string, stored: UserKey): Promise<KeySummary> {
  const key = await parseKey(stored);
  const { fingerprint, trust } = stored;
  return { fingerprint, trust, username, userIds: key.getUserIDs(), fault: await signingFault(key) };
}
