import { ANONYMOUS } from '../security/grant.js';
import { reaches, type Trust } from '../security/trust.js';
import type { Sql } from '../store/pool.js';
import { digestOf, newToken } from '../store/tokens.js';
import type { Rules, Tracker } from '../tracker/tracker.js';
import { actingAt, type User, userJson } from '../tracker/users/users.js';
import { WEB_ACCESS } from './permissions.js';

export interface Session {
  user: User;
  trust: Trust;
}

/** Why the user cannot be signed in at this trust, or null. */
export function obstacleTo({ security }: Rules, { user, trust }: Session): string | null {
  if (user.username === ANONYMOUS) return 'anonymous cannot sign in';
  if (user.retired) return `${user.username} is retired`;
  if (!reaches(trust, user.requiredTrust)) return `${user.username} needs ${user.requiredTrust} trust`;
  if (security.hasClassPermission(actingAt(user, trust), WEB_ACCESS)) return null;
  return `${user.username} does not hold ${WEB_ACCESS}, and can work by mail only`;
}

/** Gives the token for the cookie. */
export async function openSession({ db, config }: Tracker, { user, trust }: Session): Promise<string> {
  const token = newToken();
  await db.query(
    'insert into sessions (digest, username, trust, expires) values ($1, $2, $3, now() + make_interval(days => $4))',
    [digestOf(token), user.username, trust, config.web.session_days],
  );
  return token;
}

/** The user is read anew each time, so a changed role or a retirement counts from the next request. */
export async function findSession(tracker: Tracker, token: string): Promise<Session | null> {
  const [session] = await tracker.db.query<Session>({
    name: 'session',
    text: `select ${userJson} as user, trust from sessions join users using (username)
           where digest = $1 and expires > now()`,
    values: [digestOf(token)],
  });
  return session && !obstacleTo(tracker, session) ? session : null;
}

export async function closeSession(sql: Sql, token: string): Promise<void> {
  await sql.query('delete from sessions where digest = $1', [digestOf(token)]);
}

export async function closeAllSessions(sql: Sql, username: string): Promise<void> {
  await sql.query('delete from sessions where username = $1', [username]);
}
