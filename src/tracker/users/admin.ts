import { say } from '../../language/words.js';
import { ANONYMOUS } from '../../security/grant.js';
import { Conflict } from '../../store/errors.js';
import type { Sql } from '../../store/pool.js';
import { requireOnEverything } from '../permissions.js';
import { catchUp } from '../query/search-index.js';
import { namePatterns } from '../search/people.js';
import { excerpt, invalid, Refused } from '../refusals.js';
import type { Caller, Rules, Tracker } from '../tracker.js';
import { lockUser, saveUser, type UserChanges, withChanges } from './changes.js';
import { ADMIN, findUser, registration, RESERVED_NAMES, type User, userJson } from './users.js';

export { ADMIN };

/** `search` is a part of a user name, a name or an address, in any case. A name's accents do not matter. */
export async function listUsers(
  caller: Caller,
  { search = '', limit = null as number | null, offset = 0, after = '' } = {},
): Promise<User[]> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Access');
  const sought = search.trim().toLowerCase().normalize();
  // Under the locale C, Postgres lowers only ASCII. So it is told the capitals of the letters that are sought.
  const letters = [...new Set(sought)].filter((letter) => letter.toUpperCase().length === letter.length);
  const patterns = namePatterns(sought);
  if (patterns) await catchUp(tracker);
  const rows = await tracker.db.query<{ user: User }>(
    `select ${userJson} as user from users
     where username > $6 and (strpos(username || ' ' || translate(name, $3, $2), $1) > 0
        or array_to_string(words, ' ') like all ($7)
        or username in (select username from addresses where strpos(address, $1) > 0))
     order by username limit $4 offset $5`,
    [sought, letters.join(''), letters.join('').toUpperCase(), limit, offset, after, patterns],
  );
  return rows.map((row) => row.user);
}

/** Anyone may look at their own account. */
export async function showUser(caller: Caller, name: string): Promise<User> {
  const { tracker, actor } = caller;
  const user = await findUser(tracker.db.facts, name);
  if (user?.username !== actor.username) requireOnEverything(caller, 'Access');
  if (!user) throw new Refused({ reason: 'not-found', quote: say('the-user', { name: excerpt(name) }) });
  return user;
}

export async function addUser(caller: Caller, name: string, given: UserChanges): Promise<User> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  const username = name.toLowerCase().normalize();
  // These characters have a meaning in nosy=+bob,-eve.
  if (!/^[^\s\p{C},;=[\]$+-][^\s\p{C},;=[\]]{0,253}$/u.test(username) || RESERVED_NAMES.includes(username)) {
    throw invalid(say('the-user-name', { name: excerpt(name) }), say('write-user-name'), 'username');
  }
  const blank = {
    username,
    name: '',
    addresses: [],
    requiredTrust: 'address' as const,
    retired: false,
    language: null,
    bounces: {},
    unproved: [],
  };
  const user = withChanges(tracker, { ...blank, roles: tracker.config.registration.email_roles }, given);
  await checkAddressesFree(tracker, user);
  const namesake = await findUser(tracker.db.facts, username);
  if (namesake && namesake.username !== username)
    throw invalid(say('user-former-name', { username, holder: namesake.username }));
  await tracker.db.commit([registration(user)]).catch((error: unknown) => {
    throw error instanceof Conflict
      ? invalid(say('user-exists', { username }), undefined, 'username')
      : error;
  });
  return user;
}

export async function setUser(caller: Caller, name: string, changes: UserChanges): Promise<User> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  const found = await showUser(caller, name);
  await checkAddressesFree(tracker, withChanges(tracker, found, changes));
  return tracker.db.transaction(async (sql) => {
    // This lock makes admins' changes take turns, so that two admins cannot each remove the other.
    await lockUser(sql, ADMIN);
    const { user: before, isBeingErased } = await lockUser(sql, found.username);
    if (isBeingErased && changes.retired === false)
      throw invalid(say('user-partly-erased', { username: found.username }), say('erase-again'));
    const user = withChanges(tracker, before, changes);
    await saveUser(sql, before, user);
    if (isAdmin(tracker, before)) await checkAnAdminRemains(tracker, sql);
    return user;
  });
}

async function checkAddressesFree({ db }: Tracker, user: User): Promise<void> {
  for (const address of user.addresses) {
    const owner = await findUser(db.facts, address);
    if (owner && owner.username !== user.username)
      throw invalid(say('address-taken', { address, holder: owner.username }), say('address-taken-advice'));
  }
}

function isAdmin({ security }: Rules, { roles }: Pick<User, 'roles'>): boolean {
  return security.hasClassPermission({ username: '', roles, trust: 'not asked' }, 'Edit');
}

async function checkAnAdminRemains(rules: Rules, sql: Sql): Promise<void> {
  const adminRoles = [...rules.security.roles.keys()].filter((role) => isAdmin(rules, { roles: [role] }));
  const admins = await sql.query(
    'select from users where roles && $1 and not retired and username <> $2 limit 1',
    [adminRoles, ANONYMOUS],
  );
  if (admins.length === 0) throw invalid(say('last-admin'), say('last-admin-advice'));
}
