/** An admin retires a user, or joins two. Neither may lose any work. */
import { isDeepStrictEqual } from 'node:util';
import type { Dice } from '../dice.js';
import * as accounts from '../model/accounts.js';
import { collectMail } from '../ways-out/mail.js';
import { says } from '../ways-out/sayings.js';
import type { World } from '../world.js';
import { asAdmin, drawUser, pageOf } from './admin.js';

/** Or restores one who is retired. */
export async function retire(world: World, dice: Dice) {
  const { ledger, act, drawn } = world;
  const assignees = ledger.stored.items.filter(accounts.isOpen).map(({ values }) => values.assignedto);
  const { name, isRetired } = drawUser(world, dice, (each) => assignees.includes(each));
  if (isRetired) return restore(world, dice, name);
  const successors = ['admin', 'sam', 'sue'].filter((each) => each !== name && isStaff(world, each));
  const to = dice.chance(0.5) ? dice.oneOf(successors) : undefined;
  const command = ['user', 'retire', name, ...(to ? ['--to', to] : [])];
  await asAdmin(world, dice, command, `${pageOf(name)}/retire`, { to });
  await world.observe();
  if (!ledger.user(name)!.isRetired) world.fail(12, `"${command.join(' ')}" fails`);

  const isAnyone =
    (drawn.settings.assignable ?? (drawn.preset === 'roundup' ? 'anyone' : 'staff')) === 'anyone';
  let hasHandedOver = false;
  for (const before of act.before) {
    const { assignedto } = ledger.stored.items.find(({ key }) => key === before.key)!.values;
    const isMeant = to && before.values.assignedto === name && accounts.isOpen(before);
    const may = isMeant && accounts.mayBeAssigned(ledger, to, before, isAnyone ? 'Access' : 'Assign');
    if (may?.surely && assignedto !== to) world.fail(12, `${before.id} is not handed over to ${to}`);
    if (assignedto === before.values.assignedto) continue;
    if (!may?.perhaps || assignedto !== to)
      world.fail(9, `retiring ${name} assigns ${before.id} to ${assignedto}`);
    act.wishes.set(before.key, { actor: ledger.person('admin'), set: { assignedto: to! } });
    hasHandedOver = true;
  }
  const mailed = (await collectMail(world)).map((letter) => ledger.holderOf(letter.to[0])?.name);
  if (mailed.join() !== (hasHandedOver ? to : '')) world.fail(12, `retiring ${name} mails [${mailed}]`);
}

const isStaff = ({ ledger }: World, name: string) =>
  ledger.may(ledger.person(name), 'Assign', { class: 'issue', values: {} });

async function restore(world: World, dice: Dice, name: string) {
  if (!(await asAdmin(world, dice, ['user', 'restore', name], pageOf(name), { retired: 'no' })))
    world.fail(12, `${name} cannot be restored`);
  await world.browsers.checkEnded(name);
}

/** The user who goes is named by an address, because the operator's settings and people's commands name the others. */
export async function join(world: World, dice: Dice) {
  const { ledger, act, browsers } = world;
  const users = ledger.stored.users.filter(({ name }) => !['admin', 'anonymous'].includes(name));
  const from = dice.oneOf(
    users.filter(({ name }) => name.includes('@')),
    ({ name }) => name,
  );
  if (!from) return false;
  const into = dice.oneOf(
    users.filter((user) => user !== from),
    ({ name }) => name,
  );
  const path = `${pageOf(from.name)}/join`;
  const admin = (await browsers.of('admin', 'admin-key'))!;
  const { html } = await admin.get(`${path}?into=${encodeURIComponent(into.name)}`);
  const fields = { into: into.name, seen: /name="seen" value="(\w+)"/.exec(html)?.[1] };
  const isDone = await asAdmin(world, dice, ['user', 'join', from.name, into.name, '--yes'], path, fields);
  if (isDone !== accounts.mayBeJoined(ledger, from, into))
    world.fail(isDone ? 9 : 12, `${from.name} is ${isDone ? '' : 'not '}joined into ${into.name}`);
  if (!isDone) return;

  const sentences = html.split('<li>');
  const gained = into.isRetired ? [] : into.roles.filter((role) => !from.roles.includes(role));
  for (const role of gained.filter(
    (each) => !sentences.some((line) => says(line, 'join-gains-role') && line.includes(each)),
  ))
    world.fail(9, `${from.name} gains the role ${role} in silence`);
  accounts.join(ledger, from.name, into.name);
  await world.observe();
  await browsers.checkEnded(from.name);
  const { roles, addresses, keys } = ledger.user(into.name)!;
  const expected = {
    roles: into.roles,
    addresses: [...into.addresses, ...from.addresses],
    keys: { ...from.keys, ...into.keys },
  };
  if (ledger.user(from.name) || !isDeepStrictEqual({ roles, addresses, keys }, expected))
    world.fail(12, `the joined user is ${JSON.stringify(ledger.user(into.name))}`);
  for (const before of act.before) {
    before.values = accounts.withUserRenamed(before.values, from.name, into.name);
    const { values } = ledger.stored.items.find(({ key }) => key === before.key)!;
    if (!isDeepStrictEqual(values, before.values))
      world.fail(12, `the join leaves ${before.id} as ${JSON.stringify(values)}`);
  }
}
