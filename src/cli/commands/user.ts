import { resumeMail } from '../../outgoing/bounces.js';
import type { Trust } from '../../security/trust.js';
import { requireOnEverything } from '../../tracker/permissions.js';
import { refused } from '../../tracker/refusals.js';
import type { Rules } from '../../tracker/tracker.js';
import { addUser, listUsers, setUser, showUser, type UserChanges } from '../../tracker/users/admin.js';
import { warningAboutRoles } from '../../tracker/users/anonymous.js';
import type { User } from '../../tracker/users/users.js';
import { addressOf } from '../input.js';
import { type Invocation, reading, type Session, writing } from '../session.js';
import { printFields, printRows } from '../table.js';
import { goesOnAfter, printJson } from '../terminal.js';

interface UserOptions {
  name?: string;
  address?: string[];
  removeAddress?: string[];
  role?: string[];
  /** False after `--no-roles`. */
  roles?: boolean;
  requireTrust?: Trust;
}

type Account = Omit<User, 'bounces' | 'unproved'> & { paused: string[] };

function accountOf({ config }: Rules, user: User): Account {
  const { username, name, roles, requiredTrust, retired, addresses, bounces } = user;
  const paused = addresses.filter((address) => (bounces[address] ?? 0) >= config.outgoing.bounces_to_pause);
  return { username, name, roles, requiredTrust, retired, addresses, paused };
}

function remarksOn({ retired, requiredTrust, paused }: Account): string {
  const remarks = [
    retired && 'retired',
    requiredTrust !== 'address' && `needs ${requiredTrust} trust`,
    paused.length > 0 && `mail to ${paused.join(', ')} is paused`,
  ];
  return remarks.filter(Boolean).join('; ');
}

function printUser({ tracker, json }: Session, user: User): void {
  const account = accountOf(tracker, user);
  if (json) return printJson(account);
  const { username, name, addresses, roles } = account;
  printFields({
    username,
    name,
    addresses: addresses.join(', '),
    roles: roles.join(', ') || '(none)',
    remarks: remarksOn(account),
  });
}

function changesOf(options: UserOptions): UserChanges {
  return {
    name: options.name,
    roles: options.role ?? (options.roles === false ? [] : undefined),
    addAddresses: options.address?.map(addressOf),
    removeAddresses: options.removeAddress?.map(addressOf),
    requiredTrust: options.requireTrust,
  };
}

export function add(invocation: Invocation, name: string, options: UserOptions): Promise<void> {
  return reading(invocation, async (session) =>
    printUser(session, await addUser(session.tracker, session.actor, name, changesOf(options))),
  );
}

export function set(invocation: Invocation, name: string, options: UserOptions): Promise<void> {
  const changes = changesOf(options);
  if (Object.values(changes).every((value) => value === undefined))
    throw refused('usage', 'say what to change; see --help');
  return update(invocation, name, changes);
}

export function update(invocation: Invocation, name: string, changes: UserChanges): Promise<void> {
  return reading(invocation, async (session) => {
    const { tracker, actor } = session;
    requireOnEverything(tracker, actor, 'Edit');
    const warning = warningAboutRoles(tracker, await showUser(tracker, actor, name), changes.roles);
    if (warning && !(await goesOnAfter(warning))) throw refused('usage', 'nothing was changed');
    printUser(session, await setUser(tracker, actor, name, changes));
  });
}

export function resume(invocation: Invocation, name: string): Promise<void> {
  return writing(invocation, async (session) => {
    await resumeMail(session.tracker, session.actor, name);
    printUser(session, await showUser(session.tracker, session.actor, name));
  });
}

export function show(invocation: Invocation, name: string | undefined): Promise<void> {
  return reading(invocation, async (session) =>
    printUser(session, await showUser(session.tracker, session.actor, name ?? session.actor.username)),
  );
}

export function list(invocation: Invocation): Promise<void> {
  return reading(invocation, async ({ tracker, actor, json }) => {
    printRows(
      json,
      (await listUsers(tracker, actor)).map((user) => accountOf(tracker, user)),
      {
        USERNAME: (user) => user.username,
        ADDRESSES: (user) => user.addresses.join(', '),
        ROLES: (user) => user.roles.join(', '),
        REMARKS: remarksOn,
      },
    );
  });
}
