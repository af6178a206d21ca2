import { ANONYMOUS, type Holder, type ProvedActor, type Recipient } from '../../security/grant.js';
import type { Trust } from '../../security/trust.js';
import { defineLookup, type Facts } from '../../store/lookups.js';
import { defineWrite, type Write } from '../../store/writes.js';
import type { Rules } from '../tracker.js';

export const ADMIN = 'admin';

/** `me` is the actor in a command. A browser resolves the dots in `/users/..`, so that page could not be opened. */
export const RESERVED_NAMES = ['me', '.', '..'];

export interface User {
  username: string;
  name: string;
  /** Mail goes to the first. */
  addresses: string[];
  roles: string[];
  requiredTrust: Trust;
  retired: boolean;
  /** Null: that of the address which they wrote to, or else the tracker's. */
  language: string | null;
  /** Hard bounces since the address last wrote, for each address that has had one. */
  bounces: Record<string, number>;
  /** The addresses that have only appeared in a From or Cc header, without proof. */
  unproved: string[];
}

export const userJson = `(
  select json_build_object(
    'username', users.username, 'name', users.name, 'roles', users.roles,
    'requiredTrust', users.required_trust, 'retired', users.retired, 'language', users.language,
    'addresses', coalesce(json_agg(own.address order by own.position), '[]'),
    'unproved', coalesce(json_agg(own.address) filter (where not own.proved), '[]'),
    'bounces', coalesce(json_object_agg(own.address, own.hard_bounces) filter (where own.hard_bounces > 0), '{}'))
  from addresses as own where own.username = users.username)`;

export const userByName = defineLookup<User>(`select ${userJson} from users where username = asked.key`);

export async function usersByName(facts: Facts, usernames: readonly string[]): Promise<User[]> {
  const users = await Promise.all(usernames.map((username) => userByName(facts, username)));
  return users.filter((user) => user !== null);
}

export const userByAddress = defineLookup<User>(
  `select ${userJson} from users where username = (select username from addresses where address = asked.key)`,
);

/** A loose index scan: it hops from one distinct set of roles to the next, because many users share a few sets. */
export const usersByRole = defineLookup<User[]>(
  `with recursive sets(held) as (
     select min(roles) from users
     union all select (select min(roles) from users where roles > held) from sets where held is not null)
   select json_agg(found.user order by username) from sets,
     lateral (select username, ${userJson} as user from users where roles = held and not retired offset 0) as found
   where asked.key = any (held)`,
);

const userByAlias = defineLookup<User>(
  `select ${userJson} from users where username = (select username from former_names where alias = asked.key)`,
);

/** By user name, by that of a user who was joined to them, or by any of their addresses, in any case. */
export async function findUser(facts: Facts, nameOrAddress: string): Promise<User | null> {
  const key = nameOrAddress.toLowerCase().normalize();
  if (key.includes('@')) return userByAddress(facts, key);
  return (await userByName(facts, key)) ?? userByAlias(facts, key);
}

export async function anonymousUser(facts: Facts): Promise<User> {
  const user = await userByName(facts, ANONYMOUS);
  if (!user) throw new Error('the user anonymous is missing from the database');
  return user;
}

/** A retired user keeps the roles, but they grant nothing. */
export function actingAt(user: User, trust: Trust): ProvedActor {
  return { username: user.username, roles: user.retired ? [] : user.roles, trust };
}

export function asRecipient({ username, roles, retired }: User | Holder): Recipient {
  return { username, roles: retired ? [] : roles, trust: 'not asked' };
}

/** One line of at most 200 characters, on every channel. A bidirectional override could disguise it as another. */
export function cleanName(name: string): string {
  const line = name
    .slice(0, 1000)
    .replace(/[\u202a-\u202e\u2066-\u2069]/g, '')
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
  return Array.from(line.trim()).slice(0, 200).join('').toWellFormed();
}

export function pausedAddresses({ config }: Rules, { addresses, bounces }: User): string[] {
  return addresses.filter((address) => (bounces[address] ?? 0) >= config.outgoing.bounces_to_pause);
}

/** The user whom a first mail or a registration makes. It exists once its `registration` is committed. */
export function newcomer(
  address: string,
  name: string,
  roles: string[],
  language: string | null = null,
): User {
  return {
    username: address,
    name: cleanName(name),
    addresses: [address],
    roles,
    requiredTrust: 'address',
    retired: false,
    language,
    bounces: {},
    unproved: [address],
  };
}

/** Two registrations of one address conflict, and the loser then finds the user. */
export const registration = defineWrite<User>({
  name: 'new_users',
  columns:
    'username text, name text, roles text[], addresses text[], unproved text[], "requiredTrust" text, language text',
  lock: (user) => user.username,
  exclusive: true,
  stale: '(select true from users where username = given.username)',
  sql: `added_users as (insert into users (username, name, roles, required_trust, language)
      select username, name, roles, "requiredTrust", language from new_users),
    added_addresses as (insert into addresses (address, username, proved)
      select address, username, address <> all (unproved) from new_users, unnest(addresses) as address)`,
});

const provedAddress = defineWrite<{ address: string }>({
  name: 'proved_addresses',
  columns: 'address text',
  lock: (row) => row.address,
  // Resets the bounces too, as any mail from the address does, because one statement cannot update a row twice.
  sql: `marked_proved as (
    update addresses set proved = true, hard_bounces = 0 from proved_addresses as given where addresses.address = given.address)`,
});

export function addressProofs(user: User, addresses: string[]): Write[] {
  return user.unproved
    .filter((address) => addresses.includes(address))
    .map((address) => provedAddress({ address }));
}

/** The user whom one entry of a default value names, such as " +bob". */
export function findListedUser(facts: Facts, entry: string): Promise<User | null> {
  return findUser(facts, entry.trim().replace(/^\+/, ''));
}
