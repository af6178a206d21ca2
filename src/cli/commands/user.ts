import { listBindings, unbindUser } from '../../acts/provider-users.js';
import { userRecord, type UserRecord } from '../../acts/records.js';
import { retireUser, strandedWith } from '../../acts/retirement.js';
import { printedLink } from '../../acts/sign-in.js';
import {
  addressOf,
  addUser,
  askWhether,
  describeGrant,
  joinUsers,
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
import { english } from '../../language/voice.js';
import { verbatim } from '../../language/words.js';
import type { Trust } from '../../security/trust.js';
import { refused } from '../../tracker/refusals.js';
import type { Caller } from '../../tracker/tracker.js';
import type { Binding } from '../../tracker/users/bindings.js';
import type { UserChanges } from '../../tracker/users/changes.js';
import type { User } from '../../tracker/users/users.js';
import { exit } from '../exit.js';
import { type Invocation, sendingAfter, withCaller } from '../session.js';
import { printFields, printRows } from '../table.js';
import { goesOnAfter, print, printJson, warn } from '../terminal.js';

interface UserOptions {
  name?: string;
  address?: string[];
  removeAddress?: string[];
  mailTo?: string;
  role?: string[];
  /** False after `--no-roles`. */
  roles?: boolean;
  requireTrust?: Trust;
  language?: string;
}

function remarksOn({ retired, requiredTrust, paused }: UserRecord): string {
  const remarks = [
    retired && 'retired',
    requiredTrust !== 'address' && `needs ${requiredTrust} trust`,
    paused.length > 0 && `mail to ${paused.join(', ')} is paused`,
  ];
  return remarks.filter(Boolean).join('; ');
}

function printUser({ json }: Invocation, { tracker }: Caller, user: User, bindings: Binding[] = []): void {
  const account = userRecord(tracker, user);
  if (json) return printJson({ ...account, ...(bindings.length > 0 && { bindings }) });
  const { username, name, addresses, roles, language } = account;
  printFields({
    username,
    name,
    addresses: addresses.join(', '),
    roles: roles.join(', ') || '(none)',
    language: language ?? '',
    'signs on as': bindings.map(({ subject, issuer }) => `${subject} at ${issuer}`).join(', '),
    remarks: remarksOn(account),
  });
}

function changesOf(options: UserOptions): UserChanges {
  return {
    name: options.name,
    roles: options.role ?? (options.roles === false ? [] : undefined),
    addAddresses: options.address?.map(addressOf),
    removeAddresses: options.removeAddress?.map(addressOf),
    mailTo: options.mailTo === undefined ? undefined : addressOf(options.mailTo),
    requiredTrust: options.requireTrust,
    language: options.language,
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
    throw refused('usage', verbatim('say what to change; see --help'));
  return update(invocation, name, changes);
}

export function update(invocation: Invocation, name: string, changes: UserChanges): Promise<void> {
  return withCaller(invocation, async (caller) => {
    const warning = await warningBeforeRoles(caller, name, changes.roles);
    if (warning && !(await goesOnAfter(english(warning))))
      throw refused('usage', verbatim('nothing was changed'));
    const user = await setUser(caller, name, changes);
    const stranded = changes.roles ? await strandedWith(caller, user) : [];
    if (stranded.length > 0)
      warn(
        `${user.username} can no longer be assigned, so these count as unassigned: ${stranded.join(', ')}`,
      );
    printUser(invocation, caller, user);
  });
}

export function retire(invocation: Invocation, name: string, { to }: { to?: string }): Promise<void> {
  return sendingAfter(invocation, async (caller) => {
    const { user, ...outcome } = await retireUser(caller, name, to);
    const { handedOver, refusals, openItems, settings } = outcome;
    for (const { id, why } of refusals) warn(`${id} is not handed over: ${english(why)}`);
    if (invocation.json) return printJson({ ...userRecord(caller.tracker, user), ...outcome });
    printUser(invocation, caller, user);
    if (handedOver.length > 0) print(`Handed over to ${to ?? ''}: ${handedOver.join(', ')}`);
    if (openItems.length > 0)
      print(`Still theirs, and counted as unassigned until --to names someone: ${openItems.join(', ')}`);
    if (settings.length > 0)
      print('Settings that point at them:', ...settings.map((each) => `  ${english(each)}`));
  });
}

export function join(
  invocation: Invocation,
  fromName: string,
  intoName: string,
  { yes, dryRun = false }: { yes?: boolean; dryRun?: boolean },
): Promise<void> {
  if (!yes && !dryRun)
    throw refused(
      'usage',
      verbatim('joining cannot be undone: add --yes, or see what would change with --dry-run'),
    );
  return withCaller(invocation, async (caller) => {
    const { from, into, user, gainedRoles, consequences } = await joinUsers(caller, fromName, intoName, {
      dryRun,
    });
    const record = (each: User): UserRecord => userRecord(caller.tracker, each);
    if (invocation.json)
      return printJson({ ...record(user), dryRun, from: record(from), gainedRoles, consequences });
    for (const each of dryRun ? [from, into] : [user]) {
      printUser(invocation, caller, each);
      print('');
    }
    print(...consequences, ...(dryRun ? ['This was a dry run. Nothing is changed.'] : []));
  });
}

export function resume(invocation: Invocation, name: string): Promise<void> {
  return sendingAfter(invocation, async (caller) => {
    await resumeMail(caller, name);
    printUser(invocation, caller, await showUser(caller, name));
  });
}

export function show(invocation: Invocation, name: string | undefined): Promise<void> {
  return withCaller(invocation, async (caller) => {
    const user = await showUser(caller, name ?? caller.actor.username);
    printUser(invocation, caller, user, await listBindings(caller, user.username));
  });
}

export function unbind(invocation: Invocation, name: string): Promise<void> {
  return withCaller(invocation, async (caller) =>
    printUser(invocation, caller, await unbindUser(caller, name)),
  );
}

export function list(invocation: Invocation, { search }: { search?: string }): Promise<void> {
  return withCaller(invocation, async (caller) => {
    printRows(
      invocation.json,
      (await listUsers(caller, { search })).map((user) => userRecord(caller.tracker, user)),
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
