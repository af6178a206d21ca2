import { say, type Sentence } from '../language/words.js';
import { ANONYMOUS } from '../security/grant.js';
import { reaches, type Trust } from '../security/trust.js';
import { digestOf, newToken } from '../store/tokens.js';
import { WEB_ACCESS } from '../tracker/permissions.js';
import type { Caller, Rules, Tracker } from '../tracker/tracker.js';
import { showUser } from '../tracker/users/admin.js';
import { signOutEverywhere } from '../tracker/users/sign-out.js';
import { actingAt, anonymousUser, type User, userJson } from '../tracker/users/users.js';
import { voiceFor } from '../tracker/voices.js';

export interface Session {
  user: User;
  trust: Trust;
  /** The keys that could read its link, if that was encrypted. It counts only while all of them are approved. */
  fingerprints?: string[] | null;
}

/** On a row with `fingerprints`, joined to its user. */
export const KEYS_STILL_COUNT = `(fingerprints is null or fingerprints <@ array(
  select fingerprint from keys where username = users.username and keys.trust = 'admin-key'))`;

export function obstacleTo({ security }: Rules, { user, trust }: Session): Sentence | null {
  if (user.username === ANONYMOUS) return say('anonymous-no-sign-in');
  if (user.retired) return say('user-retired', { username: user.username });
  if (!reaches(trust, user.requiredTrust))
    return say('user-needs-trust', { username: user.username, needs: user.requiredTrust });
  if (security.hasClassPermission(actingAt(user, trust), WEB_ACCESS)) return null;
  if (user.roles.length === 0)
    return say('user-no-role', { username: user.username, permission: WEB_ACCESS });
  return say('user-mail-only', { username: user.username, permission: WEB_ACCESS });
}

/** Gives the session token for the cookie. */
export async function openSession(
  { db, config }: Tracker,
  { user, trust, fingerprints }: Session,
): Promise<string> {
  const token = newToken();
  await db.query(
    `insert into sessions (digest, username, trust, expires, fingerprints)
     values ($1, $2, $3, now() + make_interval(days => $4), $5)`,
    [digestOf(token), user.username, trust, config.web.session_days, fingerprints],
  );
  return token;
}

/** The user is looked up for each request, so a changed role or a retirement counts at once. */
export async function withSession(visitor: Caller, token: string | undefined): Promise<Caller> {
  const { tracker } = visitor;
  const [session] = token
    ? await tracker.db.query<Session>({
        name: 'session',
        text: `select ${userJson} as user, trust from sessions join users using (username)
               where digest = $1 and expires > now() and ${KEYS_STILL_COUNT}`,
        values: [digestOf(token)],
      })
    : [];
  const isValid = session && !obstacleTo(tracker, session);
  const { user, trust } = isValid
    ? session
    : ({ user: await anonymousUser(tracker.db.facts), trust: 'address' } as const);
  const person = { ...user, language: isValid ? user.language : null };
  return {
    ...visitor,
    actor: actingAt(user, trust),
    voice: voiceFor(tracker, person, undefined, visitor.language),
  };
}

export async function closeSession({ tracker }: Caller, token: string | undefined): Promise<void> {
  if (token) await tracker.db.query('delete from sessions where digest = $1', [digestOf(token)]);
}

/** Unused sign-in links end too, or one of them would open a new session. */
export async function closeAllSessions(caller: Caller): Promise<void> {
  await signOutEverywhere(caller.tracker.db, await showUser(caller, caller.actor.username));
}
