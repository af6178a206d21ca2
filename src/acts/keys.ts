import { keyFrom, namesAnyOf, twinsOf } from '../identity/key-from.js';
import { type KeyKind, keysByUser, type KeyTrust, saveKey, type UserKey } from '../identity/keys.js';
import type { KeyDescription } from '../identity/scheme.js';
import { schemeOf } from '../identity/schemes.js';
import { holderNamed } from '../identity/sealer.js';
import { say, type Sentence, series } from '../language/words.js';
import { ANONYMOUS } from '../security/grant.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { excerpt, invalid, Refused } from '../tracker/refusals.js';
import type { Caller, Tracker } from '../tracker/tracker.js';
import { showUser } from '../tracker/users/admin.js';

export interface KeySummary extends KeyDescription {
  username: string;
  kind: KeyKind;
  fingerprint: string;
  trust: KeyTrust;
  /** The approved key whose signed mail brought this one, and what has become of it. */
  vouchedBy: { fingerprint: string; isApproved: boolean } | null;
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
  return Promise.all(keys.map((key) => summarize(tracker, username, key)));
}

export async function listPendingKeys(caller: Caller, limit: number | null = null): Promise<KeySummary[]> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Access');
  const keys = await tracker.db.query<UserKey & { username: string }>(
    `select *, vouched_by as "vouchedBy" from keys where trust = 'pending' order by vouched_by is null, created desc limit $1`,
    [limit],
  );
  return Promise.all(keys.map((key) => summarize(tracker, key.username, key)));
}

/** Takes a public key, an update of one, a revocation certificate, or an S/MIME certificate. */
export async function addKey(caller: Caller, name: string, bytes: Buffer): Promise<JudgedKey> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  const { username } = await showUser(caller, name);
  if (username === ANONYMOUS) throw invalid(say('key-for-anonymous'));
  const key = await keyFrom(bytes, (await keysByUser(tracker.db.facts, username)) ?? []);
  const vouched: UserKey = { ...key, trust: key.trust === 'revoked' ? 'revoked' : 'admin-key' };
  await tracker.db.commit([saveKey(username, vouched)]);
  return withWarnings(tracker, username, vouched);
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
  const fingerprint = written.replace(/^0x|[\s:]/gi, '').toUpperCase();
  const holder = username === undefined ? null : (await showUser(caller, username)).username;
  const judged = await tracker.db.transaction(async (sql) => {
    const keys = await sql.query<UserKey & { username: string; was: KeyTrust }>(
      `with held as (select username, trust from keys where fingerprint = $1 and username = coalesce($2, username) for update)
       update keys set trust = $3, version = version + 1 from held
       where fingerprint = $1 and keys.username = held.username returning keys.*, vouched_by as "vouchedBy", held.trust as was`,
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
    const ended: typeof keys = [];
    // A renewal gave one private key its trust twice. The last alias is that of the key.
    for (const key of trust === 'revoked' ? keys.filter(({ was }) => was === 'admin-key') : [])
      ended.push(
        ...(await sql.query<(typeof keys)[number]>(
          `update keys set trust = 'revoked', version = version + 1
           where username = $1 and (vouched_by is not null or $3) and trust <> 'revoked' and $2 = any (aliases)
           returning *, vouched_by as "vouchedBy"`,
          [key.username, key.aliases?.at(-1), Boolean(key.vouchedBy)],
        )),
      );
    return [...keys, ...ended];
  });
  return Promise.all(judged.map((key) => withWarnings(tracker, key.username, key)));
}

async function withWarnings(tracker: Tracker, username: string, key: UserKey): Promise<JudgedKey> {
  const summary = await summarize(tracker, username, key);
  if (key.trust === 'revoked') return { ...summary, warnings: [] };
  const holder = await holderNamed(tracker, username);
  const encryption = await (await schemeOf(key.kind)).encryptionOf(holder, key);
  const twins = await twinsOf(key, (await keysByUser(tracker.db.facts, username)) ?? []);
  const revoked = twins.find(({ trust }) => trust === 'revoked');
  const others = await tracker.db.query<{ username: string }>(
    `select username from keys where fingerprint = $1 and username <> $2 and trust <> 'revoked' order by username`,
    [key.fingerprint, username],
  );
  const holders = series(
    'and',
    others.map((other) => other.username),
  );
  const warnings = [
    summary.fault && say('key-earns-nothing', { fault: summary.fault }),
    key.kind === 'smime' &&
      !namesAnyOf(summary.userIds, holder.addresses) &&
      say('key-names-no-address', { username }),
    revoked && say('key-revoked-twin', { fingerprint: revoked.fingerprint, username }),
    'fault' in encryption && say('key-cannot-encrypt', { cause: encryption.fault, username }),
    others.length > 0 && say('key-shared', { holders, username }),
  ];
  return { ...summary, warnings: warnings.flatMap((warning) => warning || []) };
}

async function summarize(tracker: Tracker, username: string, key: UserKey): Promise<KeySummary> {
  const { kind, fingerprint, trust } = key;
  const description = await (await schemeOf(kind)).describe(await holderNamed(tracker, username), key);
  const others = key.vouchedBy ? ((await keysByUser(tracker.db.facts, username)) ?? []) : [];
  const isApproved = others.some((each) => each.fingerprint === key.vouchedBy && each.trust === 'admin-key');
  const vouchedBy = key.vouchedBy ? { fingerprint: key.vouchedBy, isApproved } : null;
  return { fingerprint, kind, trust, username, ...description, vouchedBy };
}
