import { userRecord, type UserRecord } from '../../acts/records.js';
import { printedLink } from '../../acts/sign-in.js';
import {
  addressOf,
  addUser,
  askWhether,
  describeGrant,
  listUsers,
  type Question,
  readRules,
  resumeMail,
  setUser,
  showUser,
  warningBeforeRoles,
} from '../../acts/users.js';
import { loadConfig } from '../../config/load.js';
import { siteUrl } from '../../config/public-url.js';
import type { Trust } from '../../security/trust.js';
import { refused } from '../../tracker/refusals.js';
import type { Caller } from '../../tracker/tracker.js';
import type { UserChanges } from '../../tracker/users/admin.js';
import type { User } from '../../tracker/users/users.js';
import { exit } from '../exit.js';
import { type Invocation, sendingAfter, withCaller } from '../session.js';
import { printFields, printRows } from '../table.js';
import { goesOnAfter, print, printJson } from '../terminal.js';

interface UserOptions {
  name?: string;
  address?: string[];
  removeAddress?: string[];
  role?: string[];
  /** False after `--no-roles`. */
  roles?: boolean;
  requireTrust?: Trust;
}

function remarksOn({ retired, requiredTrust, paused }: UserRecord): string {
  const remarks = [
    retired && 'retired',
    requiredTrust !== 'address' && `needs ${requiredTrust} trust`,
    paused.length > 0 && `mail to ${paused.join(', ')} is paused`,
  ];
  return remarks.filter(Boolean).join('; ');
}

function printUser({ json }: Invocation, { tracker }: Caller, user: User): void {
  const account = userRecord(tracker, user);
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
  return withCaller(invocation, async (caller) =>
    printUser(invocation, caller, await addUser(caller, name, changesOf(options))),
  );
}

export function set(invocation: Invocation, name: string, options: UserOptions): Promise<void> {
  const changes = changesOf(options);
  if (Object.values(changes).every((value) => value === undefined))
    throw refused('usage', 'say what to change; see --help');
  return update(invocation, name, changes);
}

export function update(invocation: Invocation, name: string, changes: UserChanges): Promise<void> {
  return withCaller(invocation, async (caller) => {
    const warning = await warningBeforeRoles(caller, name, changes.roles);
    if (warning && !(await goesOnAfter(warning))) throw refused('usage', 'nothing was changed');
    printUser(invocation, caller, await setUser(caller, name, changes));
  });
}

export function resume(invocation: Invocation, name: string): Promise<void> {
  return sendingAfter(invocation, async (caller) => {
    await resumeMail(caller, name);
    printUser(invocation, caller, await showUser(caller, name));
  });
}

export function show(invocation: Invocation, name: string | undefined): Promise<void> {
  return withCaller(invocation, async (caller) =>
    printUser(invocation, caller, await showUser(caller, name ?? caller.actor.username)),
  );
}

export function list(invocation: Invocation): Promise<void> {
  return withCaller(invocation, async (caller) => {
    printRows(
      invocation.json,
      (await listUsers(caller)).map((user) => userRecord(caller.tracker, user)),
      {
        USERNAME: (user) => user.username,
        ADDRESSES: (user) => user.addresses.join(', '),
        ROLES: (user) => user.roles.join(', '),
        REMARKS: remarksOn,
      },
    );
  });
}

export function loginLink(invocation: Invocation, name: string): Promise<void> {
  return withCaller(invocation, async (caller) => {
    const url = await printedLink(caller, name, siteUrl(caller.tracker.config));
    if (invocation.json) printJson({ url });
    else print(url);
  });
}

export async function listRoles(invocation: Invocation): Promise<void> {
  const { security } = await readRules(loadConfig(invocation));
  const roles = [...security.roles].map(([name, grants]) => ({
    name,
    permissions: grants.map((grant) => ({ ...grant, role: undefined })),
  }));
  if (invocation.json) return printJson(roles);
  for (const { name, permissions } of roles)
    print(name, ...permissions.map((grant) => `  ${describeGrant(grant)}`));
}

export function can(invocation: Invocation, question: Question): Promise<void> {
  return withCaller(invocation, async (caller) => {
    const answer = await askWhether(caller, question);
    if (invocation.json) printJson(answer);
    else print(`${answer.allowed ? 'yes' : 'no'}: ${answer.reason}`);
    if (!answer.allowed) process.exitCode = exit.notPermitted;
  });
}
