/** What a change to a user must keep true, whoever makes it. Callers check who may make it. */

import { readLanguageTag } from '../../config/language-tag.js';
import { say } from '../../language/words.js';
import { ANONYMOUS } from '../../security/grant.js';
import type { Trust } from '../../security/trust.js';
import type { Sql } from '../../store/pool.js';
import { excerpt, invalid, Refused } from '../refusals.js';
import type { Rules } from '../tracker.js';
import { endBindings } from './bindings.js';
import { revokeAllTokens, signOutEverywhere } from './sign-out.js';
import { ADMIN, cleanName, type User, userJson } from './users.js';

/** Addresses come normalized. */
export interface UserChanges {
  name?: string | undefined;
  /** The name that a form showed. If it is another by now, the change is refused. */
  seenName?: string | undefined;
  roles?: string[] | undefined;
  addAddresses?: string[] | undefined;
  removeAddresses?: string[] | undefined;
  /** The address that becomes the first, to which mail goes. */
  mailTo?: string | undefined;
  requiredTrust?: Trust | undefined;
  retired?: boolean | undefined;
  /** An empty text takes the choice back. */
  language?: string | undefined;
}

export interface LockedUser {
  user: User;
  isBeingErased: boolean;
}

/** Changes to one user take turns. Mail does not wait for this lock. */
export async function lockUser(sql: Sql, username: string): Promise<LockedUser> {
  await sql.query('select from users where username = $1 for no key update', [username]);
  // A statement of its own, so that it sees the addresses which the lock's last holder wrote.
  const [row] = await sql.query<LockedUser>(
    `select ${userJson} as user, stand_in is not null as "isBeingErased" from users where username = $1`,
    [username],
  );
  if (!row) throw new Refused({ reason: 'not-found', quote: say('the-user', { name: excerpt(username) }) });
  return row;
}

export function withChanges(rules: Rules, user: User, changes: UserChanges): User {
  const name = changes.name === undefined ? user.name : cleanName(changes.name);
  if (![user.name, undefined].includes(changes.seenName) && name !== user.name)
    throw invalid(say('name-changed-meanwhile', { name: excerpt(user.name) }), say('save-again'));
  if (changes.retired && [ADMIN, ANONYMOUS].includes(user.username))
    throw invalid(say('user-not-retirable', { username: user.username }));
  return {
    ...user,
    name,
    addresses: addressesAfter(user, changes),
    roles: changes.roles ? [...new Set(changes.roles.map((role) => roleNamed(rules, role)))] : user.roles,
    requiredTrust: changes.requiredTrust ?? user.requiredTrust,
    retired: changes.retired ?? user.retired,
    language: changes.language === undefined ? user.language : languageNamed(rules, changes.language),
  };
}

function addressesAfter(
  { username, addresses: before }: User,
  { addAddresses = [], removeAddresses = [], mailTo }: UserChanges,
): string[] {
  const addresses = [...new Set([...before, ...addAddresses])].filter(
    (address) => !removeAddresses.includes(address),
  );
  const absent = removeAddresses.find((address) => !before.includes(address));
  if (absent) throw invalid(say('user-lacks-address', { username, address: absent }));
  if (mailTo && !addresses.includes(mailTo))
    throw invalid(say('user-lacks-address', { username, address: mailTo }));
  // A user named after an address must keep that address. A first mail from it would otherwise find its name taken.
  if (username.includes('@') && !addresses.includes(username))
    throw invalid(say('user-keeps-address', { username }));
  if (username === ANONYMOUS && addresses.length > 0) throw invalid(say('anonymous-no-address'));
  return mailTo ? [...new Set([mailTo, ...addresses])] : addresses;
}

function roleNamed({ security }: Rules, name: string): string {
  const roles = [...security.roles.keys()];
  const role =
    roles.find((known) => known === name) ??
    roles.find((known) => known.toLowerCase() === name.toLowerCase());
  if (!role)
    throw invalid(
      say('the-role', { name: excerpt(name) }),
      say('valid-roles', { roles: roles.join(', ') }),
      'roles',
    );
  return role;
}

export function languageNamed({ languages: { known } }: Rules, text: string): string | null {
  if (text === '') return null;
  const tag = readLanguageTag(text);
  if (tag && known.includes(tag)) return tag;
  throw invalid(
    say('the-language', { name: excerpt(text) }),
    say('valid-languages', { known: known.join(', ') }),
    'language',
  );
}

/** `before` must be locked. If the change ends the user's sessions, the one with the token `spared` goes on. */
export async function saveUser(sql: Sql, before: User, user: User, spared?: string): Promise<void> {
  const { username, name, roles, requiredTrust, retired, addresses, language } = user;
  const removed = before.addresses.filter((address) => !addresses.includes(address));
  await sql.query(
    `with saved as (update users set name = $2, roles = $3, required_trust = $4, retired = $5, language = $7 where username = $1),
     removed as (delete from addresses where username = $1 and address <> all ($6))
     insert into addresses (address, username, proved) select address, $1, true from unnest($6::text[]) as address
     where address not in (select address from addresses where username = $1)`,
    [username, name, roles, requiredTrust, retired, addresses, language],
  );
  if (addresses[0] !== before.addresses[0]) await appendAddresses(sql, username, addresses);
  if (removed.length > 0) {
    await disownMail(sql, removed);
    // The provider's account with a removed address is no longer this user's.
    await endBindings(sql, username, removed);
  }
  // Whoever gets the mail of a removed address may have a session or a link. Restoring signs out too, because a session
  // may have been opened during the retirement's own commit, or have outlived it under an earlier release.
  if (removed.length > 0 || retired !== before.retired) await signOutEverywhere(sql, before, spared);
  if (retired && !before.retired) await revokeAllTokens(sql, username);
}

/** Puts stored addresses behind all others of this user, in the given order. */
export async function appendAddresses(sql: Sql, username: string, addresses: string[]): Promise<void> {
  for (const address of addresses)
    await sql.query('update addresses set username = $1, position = default where address = $2', [
      username,
      address,
    ]);
}

/** Mail from before an address was registered would otherwise pass for that of the next person who registers it. */
async function disownMail(sql: Sql, addresses: string[]): Promise<void> {
  await sql.query(
    `with received as (update mails set owner = null where sender = any ($1) and owner = sender)
     update outbox set owner = null where owner = any ($1)`,
    [addresses],
  );
}
