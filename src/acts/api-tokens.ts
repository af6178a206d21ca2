/** The tokens with which programs use the API. */

import { english } from '../language/voice.js';
import { say, type Sentence, verbatim } from '../language/words.js';
import { ANONYMOUS } from '../security/grant.js';
import { reaches, type Trust } from '../security/trust.js';
import { newId } from '../store/ids.js';
import { digestOf, newToken } from '../store/tokens.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { excerpt, invalid, refused, Refused } from '../tracker/refusals.js';
import { isDay } from '../tracker/time/calendar.js';
import type { Caller } from '../tracker/tracker.js';
import { showUser } from '../tracker/users/admin.js';
import { lockUser } from '../tracker/users/changes.js';
import { actingAt, cleanName, type User, userJson } from '../tracker/users/users.js';
import { channels, isSignedIn } from './caller.js';
import { KEYS_STILL_COUNT } from './sessions.js';

/** What a token is for, and what a request takes. `write` includes `read`. */
export type Scope = 'read' | 'write' | 'relay';

export interface TokenRecord {
  id: string;
  user: string;
  name: string;
  trust: Trust;
  readOnly: boolean;
  relay: boolean;
  /** Its user has made it, in a session. */
  own: boolean;
  created: Date;
  /** To within an hour. */
  used: Date | null;
  expires: Date | null;
}

export interface TokenWish {
  name?: string | undefined;
  trust?: Trust | undefined;
  /** A day, at whose start in UTC the token ends, or a time with its zone. */
  expires?: string | undefined;
  scope: Scope;
}

/** A scanner for leaked secrets can find a token by this. */
const PREFIX = 'postern_';
const MOST_OWN = 50;

const RECORD = `id, username as "user", name, trust, scope = 'read' as "readOnly", scope = 'relay' as relay, own, created, used, expires`;

/** `--as` proves nothing of who is typing, so on the command line nobody makes a token as their own. */
const isOwn = (caller: Caller, username: string): boolean =>
  isSignedIn(caller) && caller.actor.username === username && !channels[caller.via].needsEditOnAll;

/** The token itself is given this once. Only its hash is stored. `session` is the token of the session that makes it. */
export async function createToken(
  caller: Caller,
  userName: string,
  wish: TokenWish,
  session = '',
): Promise<{ id: string; token: string }> {
  const { tracker, actor } = caller;
  const { username } = await showUser(caller, userName);
  const own = isOwn(caller, username);
  if (!own || wish.scope === 'relay') requireOnEverything(caller, 'Edit');
  const { trust = reaches(actor.trust, 'domain') ? 'domain' : actor.trust } = wish;
  if (!reaches(actor.trust, trust))
    throw new Refused({
      reason: 'not-permitted',
      advice: say('token-above-session', { trust: actor.trust }),
      needs: trust,
    });
  const expires = wish.expires === undefined ? null : readExpiry(wish.expires);
  const [id, token] = [newId(), PREFIX + newToken()];
  await tracker.db.transaction(async (sql) => {
    // The lock keeps a retirement, which revokes all tokens, from missing this one.
    const obstacle = obstacleTo((await lockUser(sql, username)).user, trust, wish.scope);
    if (obstacle) throw invalid(obstacle);
    const held = await sql.query('select from api_tokens where username = $1 and own', [username]);
    if (own && held.length >= MOST_OWN)
      throw invalid(say('tokens-too-many', { count: held.length }), say('tokens-revoke-one'));
    await sql.query(
      `insert into api_tokens (id, digest, username, name, trust, scope, own, expires, fingerprints)
       values ($1, $2, $3, $4, $5, $6, $7, $8, (select fingerprints from sessions where digest = $9))`,
      [
        id,
        digestOf(token),
        username,
        cleanName(wish.name ?? ''),
        trust,
        wish.scope,
        own,
        expires,
        digestOf(session),
      ],
    );
  });
  tracker.log.info({ id, user: username, trust, scope: wish.scope, by: actor.username }, 'API token made');
  return { id, token };
}

function obstacleTo({ username, retired, requiredTrust }: User, trust: Trust, scope: Scope): Sentence | null {
  if (username === ANONYMOUS) return say('anonymous-no-token');
  if (retired) return say('user-retired', { username });
  // A relay never acts in its user's name.
  return scope === 'relay' || reaches(trust, requiredTrust)
    ? null
    : say('user-needs-trust', { username, needs: requiredTrust });
}

function readExpiry(text: string): Date {
  const [, day] = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::[\d.]+)?(?:Z|[+-]\d\d:\d\d))?$/.exec(text) ?? [];
  const date = new Date(text);
  if (!day || !isDay(day) || Number.isNaN(date.getTime()))
    throw invalid(say('the-expiry', { text: excerpt(text) }), say('write-expiry'));
  if (date <= new Date()) throw invalid(say('expiry-passed', { text: excerpt(text) }));
  return date;
}

/** Of one user, or else of all. Anyone may list their own. */
export async function listTokens(caller: Caller, userName?: string): Promise<TokenRecord[]> {
  if (userName === undefined) requireOnEverything(caller, 'Access');
  const user = userName === undefined ? null : await showUser(caller, userName);
  return caller.tracker.db.query(
    `select ${RECORD} from api_tokens where username = coalesce($1, username) order by id`,
    [user?.username],
  );
}

/** Anyone may revoke their own, also one that an admin has made. */
export async function revokeToken(caller: Caller, id: string): Promise<TokenRecord> {
  const { tracker, actor } = caller;
  const isAdmin = tracker.security.hasClassPermission(actor, 'Edit');
  if (!isOwn(caller, actor.username)) requireOnEverything(caller, 'Edit');
  const [revoked] = await tracker.db.query<TokenRecord>(
    `delete from api_tokens where id = $1 and ($3 or username = $2) returning ${RECORD}`,
    [id, actor.username, isAdmin],
  );
  // Someone may have given the token in place of its id, and it must not be repeated in a log.
  if (!revoked) throw refused('not-found', say('token-unknown'));
  tracker.log.info({ id, user: revoked.user, by: actor.username }, 'API token revoked');
  return revoked;
}

interface Found {
  id: string;
  user: User;
  trust: Trust;
  scope: Scope;
  hasExpired: boolean | null;
  isUseRecorded: boolean | null;
}

const WRONG_SCOPE: Record<Scope, string> = {
  read: 'This token can only read.',
  write: 'Handing in mail takes a token that was made with --relay.',
  relay: 'This token can only hand in mail.',
};

/** The token and its user are looked up for each request, so a changed role or a revocation counts at once. */
export async function withToken(visitor: Caller, token: string | undefined, needed: Scope): Promise<Caller> {
  const { db } = visitor.tracker;
  const [found] = token
    ? await db.query<Found>({
        name: 'api token',
        text: `select id, ${userJson} as user, trust, scope, expires <= now() as "hasExpired",
                 used > now() - interval '1 hour' as "isUseRecorded"
               from api_tokens join users using (username) where digest = $1 and ${KEYS_STILL_COUNT}`,
        values: [digestOf(token)],
      })
    : [];
  if (!found) throw refused('unauthenticated');
  const { id, user, trust, scope, hasExpired, isUseRecorded } = found;
  const obstacle = hasExpired ? verbatim('it has expired') : obstacleTo(user, trust, scope);
  if (obstacle)
    throw refused('unauthenticated', verbatim(`This token no longer works: ${english(obstacle)}.`));
  // A full disk must not keep a program from reading.
  if (!isUseRecorded)
    await db.query('update api_tokens set used = now() where id = $1', [id]).catch(() => undefined);
  if (scope !== needed && !(scope === 'write' && needed === 'read'))
    throw refused('not-permitted', verbatim(WRONG_SCOPE[needed === 'relay' ? 'write' : scope]));
  return { ...visitor, actor: actingAt(scope === 'relay' ? { ...user, roles: [] } : user, trust) };
}
