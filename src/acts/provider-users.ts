/** Which user a person is whom the provider vouches for, and which roles they then have. */

import { isDeepStrictEqual } from 'node:util';
import type { OidcSettings } from '../config/oidc.js';
import { isOurs } from '../gateway/destinations.js';
import { say } from '../language/words.js';
import { normalizeAddress } from '../mail/people/addresses.js';
import type { Identity } from '../oauth/provider.js';
import { reaches } from '../security/trust.js';
import type { Sql } from '../store/pool.js';
import { runWrites } from '../store/writes.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { invalid, type Refused } from '../tracker/refusals.js';
import type { Caller, Rules } from '../tracker/tracker.js';
import { showUser } from '../tracker/users/admin.js';
import {
  type Binding,
  bindingsOf,
  boundUsername,
  endBindings,
  saveBinding,
} from '../tracker/users/bindings.js';
import { lockUser, saveUser } from '../tracker/users/changes.js';
import { signOutEverywhere } from '../tracker/users/sign-out.js';
import { addressProofs, ADMIN, findUser, newcomer, type User } from '../tracker/users/users.js';
import { obstacleTo } from './sessions.js';
import { cannotSignIn, register, takesRegistrations } from './sign-in.js';

type Person = Identity & { groups: string[] };

/** Binds the person to a user if that is still to do, and brings the user's roles up to date. */
export async function userFor(visitor: Caller, settings: OidcSettings, identity: Identity): Promise<User> {
  const { tracker } = visitor;
  // Without the list there is no telling which roles the person still has.
  if (identity.groups === 'withheld') throw cannotSignIn(say('sign-on-too-many-groups'));
  const groups = identity.groups === 'absent' ? [] : identity.groups;
  const person = { ...identity, groups, address: normalizeAddress(identity.address ?? '') };
  const username = (await boundUsername(tracker.db, person)) ?? (await holderOf(visitor, settings, person));
  const [before, user] = await tracker.db.transaction(async (sql) => {
    const { user: locked } = await lockUser(sql, username);
    // A provider that cannot sign this user in has no say over them. The address may be someone else's by now.
    if (locked.retired || !reaches(settings.trust, locked.requiredTrust)) return [locked, locked];
    await bind(sql, tracker, locked, person);
    const changed = { ...locked, roles: rolesAfter(settings, locked, groups) };
    await saveUser(sql, locked, changed);
    return [locked, changed];
  });
  if (!isDeepStrictEqual(before.roles, user.roles))
    tracker.log.info({ user: username, from: before.roles, to: user.roles }, 'the provider changed roles');
  if (identity.groups === 'absent' && user.roles.length < before.roles.length)
    tracker.log.warn(
      { user: username, claim: settings.roles_claim },
      'the provider sent no such claim, so roles were taken away; check web.oidc.roles_claim and web.oidc.scope',
    );
  return user;
}

/** `admin` keeps its roles, because commands act as that user. */
function rolesAfter({ roles: table }: OidcSettings, { username, roles }: User, groups: string[]): string[] {
  if (username === ADMIN) return roles;
  const given = [...table].flatMap(([role, values]) =>
    values.some((each) => groups.includes(each)) ? role : [],
  );
  return [...new Set([...roles.filter((role) => !table.has(role) || given.includes(role)), ...given])];
}

/** The user who has the person's address. If there is none, the person is registered. */
async function holderOf(
  { tracker, language }: Caller,
  settings: OidcSettings,
  person: Person,
): Promise<string> {
  const { address, name, groups } = person;
  if (!address) throw cannotSignIn(say('sign-on-no-address'));
  if (isOurs(tracker, address)) throw cannotSignIn(say('our-own-address', { address }));
  const known = await findUser(tracker.db.facts, address);
  if (known) return known.username;

  if (!(await takesRegistrations(tracker, settings.trust)))
    throw cannotSignIn(say('sign-on-no-account', { address }));
  const blank = newcomer(address, name, tracker.config.registration.web_roles, language);
  const user = { ...blank, roles: rolesAfter(settings, blank, groups), unproved: [] };
  const obstacle = obstacleTo(tracker, { user, trust: settings.trust });
  if (obstacle) throw cannotSignIn(obstacle);
  return (await register(tracker, user)).username;
}

const changedMeanwhile = (): Refused => cannotSignIn(say('sign-on-changed'));

/** The user must be locked. */
async function bind(sql: Sql, rules: Rules, user: User, person: Person): Promise<void> {
  const bindings = (await bindingsOf(sql, user.username)).filter(({ issuer }) => issuer === person.issuer);
  const own = bindings.find(({ subject }) => subject === person.subject);
  const address = person.address ?? own?.address;
  if (!address || (!own && !user.addresses.includes(address))) throw changedMeanwhile();
  if (!own) {
    // A company can give an address to a new employee, who must not inherit the account.
    if (bindings.length > 0) throw cannotSignIn(say('sign-on-other-account', { address }));
    if (user.unproved.includes(address) && !(await isOnlyAnAddress(sql, rules, user)))
      throw cannotSignIn(say('sign-on-unproved', { address }));
    await runWrites(sql, [addressProofs(user, [address])]);
  }
  if (!(await saveBinding(sql, user.username, person, address))) throw changedMeanwhile();
}

/**
 * Anyone can register an address by writing it in From. Such a user is safe to give to the address's owner only if
 * whoever wrote that has no way into it, and has been granted nothing.
 */
async function isOnlyAnAddress(
  sql: Sql,
  { config }: Rules,
  { username, addresses, roles }: User,
): Promise<boolean> {
  if (addresses.length > 1 || roles.some((role) => !config.registration.email_roles.includes(role)))
    return false;
  const waysIn = await sql.query(
    `select from keys where username = $1 and trust in ('self-key', 'admin-key')
     union all select from sessions where username = $1 and expires > now()
     union all select from api_tokens where username = $1
     union all select from bindings where username = $1`,
    [username],
  );
  return waysIn.length === 0;
}

/** Anyone may list their own. */
export async function listBindings(caller: Caller, name: string): Promise<Binding[]> {
  return bindingsOf(caller.tracker.db, (await showUser(caller, name)).username);
}

/** The next account to sign on with one of the user's addresses is then bound. The user's sessions end. */
export async function unbindUser(caller: Caller, name: string): Promise<User> {
  const { tracker, actor } = caller;
  requireOnEverything(caller, 'Edit');
  const { username } = await showUser(caller, name);
  const unbound = await tracker.db.transaction(async (sql) => {
    const { user } = await lockUser(sql, username);
    if ((await endBindings(sql, username)) === 0) throw invalid(say('user-unbound', { username }));
    await signOutEverywhere(sql, user);
    return user;
  });
  tracker.log.info({ user: username, by: actor.username }, 'unbound from the provider');
  return unbound;
}
