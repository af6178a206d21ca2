import { ANONYMOUS } from '../../security/grant.js';
import type { Trust } from '../../security/trust.js';
import { Conflict } from '../../store/errors.js';
import type { Sql } from '../../store/pool.js';
import { requireOnEverything } from '../permissions.js';
import { invalid, quoted, Refused } from '../refusals.js';
import type { Caller, Rules, Tracker } from '../tracker.js';
import { cleanName, findUser, registration, type User, userJson } from './users.js';

export const ADMIN = 'admin';

/** Addresses come normalized. */
export interface UserChanges {
  name?: string | undefined;
  roles?: string[] | undefined;
  addAddresses?: string[] | undefined;
  removeAddresses?: string[] | undefined;
  requiredTrust?: Trust | undefined;
  retired?: boolean | undefined;
}

export async function listUsers(
  caller: Caller,
  { search = '', limit = null as number | null, offset = 0 } = {},
): Promise<User[]> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Access');
  const rows = await tracker.db.query<{ user: User }>(
    `select ${userJson} as user from users
     where strpos(username || ' ' || lower(name), lower($1)) > 0
        or username in (select username from addresses where address = lower($1))
     order by username limit $2 offset $3`,
    [search, limit, offset],
  );
  return rows.map((row) => row.user);
}

/** Anyone may look at their own account. */
export async function showUser(caller: Caller, name: string): Promise<User> {
  const { tracker, actor } = caller;
  const user = await findUser(tracker.db.facts, name);
  if (user?.username !== actor.username) requireOnEverything(caller, 'Access');
  if (!user) throw new Refused({ reason: 'not-found', quote: `the user ${quoted(name)}` });
  return user;
}

export async function addUser(caller: Caller, name: string, given: UserChanges): Promise<User> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  const username = name.toLowerCase().normalize();
  // These characters have a meaning in nosy=+bob,-eve; and so has the word "me".
  if (!/^[^\s\p{C},;=[\]$+-][^\s\p{C},;=[\]]{0,253}$/u.test(username) || username === 'me') {
    throw invalid(`the user name ${quoted(name)}`, 'Use letters, digits, dots and dashes, or the address.');
  }
  const blank = {
    username,
    name: '',
    addresses: [],
    requiredTrust: 'address' as const,
    retired: false,
    bounces: {},
    unproved: [],
  };
  const user = changed(tracker, { ...blank, roles: tracker.config.registration.email_roles }, given);
  await checkAddressesFree(tracker, user);
  await tracker.db.commit([registration(user)]).catch((error: unknown) => {
    throw error instanceof Conflict ? invalid(`the user ${username} exists already`) : error;
  });
  return user;
}

export async function setUser(caller: Caller, name: string, changes: UserChanges): Promise<User> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  const found = await showUser(caller, name);
  await checkAddressesFree(tracker, changed(tracker, found, changes));
  return tracker.db.transaction(async (sql) => {
    // The lock makes changes to users take turns, so that two admins cannot each remove the other.
    await sql.query('select from users where username = $1 for no key update', [ADMIN]);
    const [row] = await sql.query<{ user: User; isBeingErased: boolean }>(
      `select ${userJson} as user, stand_in is not null as "isBeingErased" from users where username = $1`,
      [found.username],
    );
    if (row?.isBeingErased && changes.retired === false)
      throw invalid(`${found.username} is partly erased`, 'Erase them again, to finish that.');
    const before = row?.user ?? found;
    const user = changed(tracker, before, changes);
    await save(sql, user);
    if (changes.removeAddresses?.length) await giveUpAddresses(sql, user, changes.removeAddresses);
    if (isAdmin(tracker, before)) await checkAnAdminRemains(tracker, sql);
    return user;
  });
}

function changed(rules: Rules, user: User, changes: UserChanges): User {
  const addresses = [...new Set([...user.addresses, ...(changes.addAddresses ?? [])])].filter(
    (address) => !changes.removeAddresses?.includes(address),
  );
  const absent = changes.removeAddresses?.find((address) => !user.addresses.includes(address));
  if (absent) throw invalid(`${user.username} has no address ${absent}`);
  // A user named after an address must keep that address. A first mail from it would otherwise find its name taken.
  if (user.username.includes('@') && !addresses.includes(user.username)) {
    throw invalid(`the user ${user.username} must have the address ${user.username}`);
  }
  if (user.username === ANONYMOUS && addresses.length > 0) throw invalid('anonymous cannot have an address');
  if (changes.retired && [ADMIN, ANONYMOUS].includes(user.username))
    throw invalid(`${user.username} cannot be retired`);
  return {
    ...user,
    addresses,
    name: changes.name === undefined ? user.name : cleanName(changes.name),
    roles: changes.roles ? [...new Set(changes.roles.map((role) => roleNamed(rules, role)))] : user.roles,
    requiredTrust: changes.requiredTrust ?? user.requiredTrust,
    retired: changes.retired ?? user.retired,
  };
}

function roleNamed({ security }: Rules, name: string): string {
  const roles = [...security.roles.keys()];
  const role =
    roles.find((known) => known === name) ??
    roles.find((known) => known.toLowerCase() === name.toLowerCase());
  if (!role) throw invalid(`the role ${quoted(name)}`, `Valid roles: ${roles.join(', ')}.`);
  return role;
}

async function checkAddressesFree({ db }: Tracker, user: User): Promise<void> {
  for (const address of user.addresses) {
    const owner = await findUser(db.facts, address);
    if (owner && owner.username !== user.username)
      throw invalid(`the address ${address} belongs to ${owner.username}`);
  }
}

async function save(sql: Sql, user: User): Promise<void> {
  await sql.query(
    `with saved as (update users set name = $2, roles = $3, required_trust = $4, retired = $5 where username = $1),
     removed as (delete from addresses where username = $1 and address <> all ($6))
     insert into addresses (address, username, proved) select address, $1, true from unnest($6::text[]) as address
     where address not in (select address from addresses where username = $1)`,
    [user.username, user.name, user.roles, user.requiredTrust, user.retired, user.addresses],
  );
}

/**
 * Whoever gets the mail of a removed address may have a session or a sign-in link, so both end. Mail from before the
 * address was registered is disowned, or it would pass for that of the next person who registers it.
 */
async function giveUpAddresses(sql: Sql, { username }: User, removed: string[]): Promise<void> {
  await sql.query(
    `with unlinked as (delete from sign_in_links where holder = any ($2)),
     received as (update mails set owner = null where sender = any ($2) and owner = sender),
     sent as (update outbox set owner = null where owner = any ($2))
     delete from sessions where username = $1`,
    [username, removed],
  );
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
  if (admins.length === 0) throw invalid('this is the last admin', 'Make another user an admin first.');
}
