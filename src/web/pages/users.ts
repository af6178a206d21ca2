import { ReadableStream } from 'node:stream/web';
import { Hono } from 'hono';
import { listKeys, listPendingKeys, setKeyTrust } from '../../identity/key-admin.js';
import { normalizeAddress } from '../../mail/people/addresses.js';
import { oneLine } from '../../mail/strings.js';
import { eraseUser } from '../../moderation/erase.js';
import { exportUser } from '../../moderation/export.js';
import { resumeMail } from '../../outgoing/bounces.js';
import { trustLevels } from '../../security/trust.js';
import { requireOnEverything } from '../../tracker/permissions.js';
import { refused, Refused } from '../../tracker/refusals.js';
import type { Rules } from '../../tracker/tracker.js';
import { addUser, listUsers, setUser, showUser, type UserChanges } from '../../tracker/users/admin.js';
import { warningAboutRoles } from '../../tracker/users/anonymous.js';
import type { User } from '../../tracker/users/users.js';
import { askAndRemove, askFirst } from '../confirm.js';
import { encoded } from '../download.js';
import type { Form } from '../form/form.js';
import { askedNumber, PAGE_SIZE } from '../paging.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import { asked, linkWith, seeOther, type Visit, type Web } from '../visit.js';
import { moderatorOf } from './moderation.js';

export const userPages = new Hono<Web>()
  .get('/', (visit) => list(visit))
  .post('/', add)
  .get('/:name/export', (visit) => sendExport(visit, visit.req.param('name')))
  .on(['GET', 'POST'], '/:name/erase', erase)
  .get('/:name', (visit) => show(visit))
  .post('/:name', async (visit) => (await askAboutVisitors(visit)) ?? changeUser(visit, setRights))
  .post('/:name/resume', (visit) => changeUser(visit, resume))
  .post('/:name/keys/:fingerprint/:verb{(?:approve|revoke)}', (visit) => changeUser(visit, judgeKey));

const pathOf = (username: string): string => `/users/${encodeURIComponent(username)}`;

export function userView({ config }: Rules, user: User): object {
  const paused = user.addresses.filter(
    (address) => (user.bounces[address] ?? 0) >= config.outgoing.bounces_to_pause,
  );
  return { ...user, paused, path: pathOf(user.username) };
}

async function list(visit: Visit, problem?: Refused): Promise<Response> {
  const { tracker, actor } = visit.var;
  const [search, offset = 0] = [asked(visit, 'q'), askedNumber(visit, 'from')];
  const users = await listUsers(tracker, actor, { search, offset, limit: PAGE_SIZE + 1 });
  const pending = await listPendingKeys(tracker, actor, PAGE_SIZE);
  return render(
    visit,
    'users',
    {
      search,
      users: users.slice(0, PAGE_SIZE).map((user) => userView(tracker, user)),
      roles: [...tracker.security.roles.keys()],
      keys: pending.map((key) => ({ ...key, userPath: pathOf(key.username) })),
      next: linkWith(visit, 'from', users.length > PAGE_SIZE ? offset + PAGE_SIZE : null),
      sent: Object.fromEntries(
        ['address', 'name', 'username'].map((name) => [name, problem && visit.var.form.text(name)]),
      ),
      newRoles: problem ? visit.var.form.texts('roles') : tracker.config.registration.email_roles,
    },
    problem,
  );
}

async function add(visit: Visit): Promise<Response> {
  const { tracker, actor, form } = visit.var;
  try {
    const address = normalizeAddress(form.text('address')?.trim() ?? '');
    if (!address) throw refused('bad-value', 'Write a mail address, such as name@example.org.');
    const given = {
      name: oneLine(form.text('name') ?? '')
        .slice(0, 200)
        .toWellFormed(),
      addAddresses: [address],
      roles: form.texts('roles'),
    };
    const user = await addUser(tracker, actor, form.text('username')?.trim() || address, given);
    return seeOther(visit, `${pathOf(user.username)}?done=saved`);
  } catch (error) {
    return list(visit, asFormProblem(error));
  }
}

export async function sendExport(visit: Visit, name: string): Promise<Response> {
  const pieces = await exportUser(visit.var.tracker, visit.var.actor, name);
  return visit.body(ReadableStream.from(encoded(pieces)) as globalThis.ReadableStream, 200, {
    'Content-Type': 'application/json',
    'Content-Disposition': 'attachment; filename="export.json"',
  });
}

async function erase(visit: Visit): Promise<Response> {
  const { tracker, actor } = visit.var;
  requireOnEverything(tracker, actor, 'Edit');
  const { username } = await userOf(visit);
  const consequence =
    "Their name, addresses, keys, messages and files are removed. Other people's messages stay.";
  return askAndRemove(visit, (manner) => eraseUser(tracker, moderatorOf(visit), username, manner), {
    title: `Erase ${username}?`,
    consequence,
    button: 'Erase this person',
    back: pathOf(username),
    next: '/users?done=removed',
  });
}

function userOf(visit: Visit): Promise<User> {
  return showUser(visit.var.tracker, visit.var.actor, visit.req.param('name') ?? '');
}

async function show(visit: Visit, problem?: Refused): Promise<Response> {
  const { tracker, actor } = visit.var;
  const user = await userOf(visit);
  const keys = await listKeys(tracker, actor, user.username);
  const variables = {
    user: userView(tracker, user),
    roles: [...tracker.security.roles.keys()],
    ticked: problem && visit.var.form.text('was.roles') !== undefined ? visit.var.form.texts('roles') : null,
    trustLevels,
    keys: keys.map((key) => ({ ...key, userPath: pathOf(key.username) })),
  };
  return render(visit, 'user', variables, problem);
}

async function changeUser(
  visit: Visit,
  change: (visit: Visit, user: User) => Promise<unknown>,
): Promise<Response> {
  const user = await userOf(visit);
  try {
    await change(visit, user);
    return seeOther(visit, `${pathOf(user.username)}?done=saved`);
  } catch (error) {
    return show(visit, asFormProblem(error));
  }
}

/** Every visitor, and every sender who cannot register, holds the roles of `anonymous`. */
async function askAboutVisitors(visit: Visit): Promise<Response | null> {
  const { tracker, actor, form } = visit.var;
  requireOnEverything(tracker, actor, 'Edit');
  const user = await userOf(visit);
  const warning = warningAboutRoles(tracker, user, rolesOf(form, user));
  if (!warning) return null;
  return askFirst(visit, {
    title: 'Give these rights to everyone?',
    consequence: warning,
    button: 'Give them to everyone',
    back: pathOf(user.username),
    fields: ['roles', 'was.roles', 'requiredTrust'].flatMap((name) =>
      form.texts(name).map((value): [string, string] => [name, value]),
    ),
    canBeUndone: true,
  });
}

function setRights({ var: { tracker, actor, form } }: Visit, user: User): Promise<User> {
  return setUser(tracker, actor, user.username, changesOf(form, user));
}

function resume({ var: { tracker, actor } }: Visit, user: User): Promise<void> {
  return resumeMail(tracker, actor, user.username);
}

function judgeKey({ var: { tracker, actor }, req }: Visit, user: User): Promise<unknown> {
  const trust = req.param('verb') === 'approve' ? 'admin-key' : 'revoked';
  return setKeyTrust(tracker, actor, req.param('fingerprint') ?? '', trust, user.username);
}

function changesOf(form: Form, user: User): UserChanges {
  const [trust, retired] = [form.text('requiredTrust'), form.text('retired')];
  const requiredTrust = trustLevels.find((level) => level === trust);
  if (trust !== undefined && !requiredTrust)
    throw refused('bad-value', `The trust levels: ${trustLevels.join(', ')}.`);
  return {
    roles: rolesOf(form, user),
    requiredTrust,
    retired: retired === undefined ? undefined : retired === 'yes',
  };
}

/** Only the boxes that were changed count, so a stale page undoes no other admin's work. */
function rolesOf(form: Form, user: User): string[] | undefined {
  const ticked = form.texts('roles');
  const was = form.text('was.roles')?.split(',');
  if (!was) return ticked.length > 0 ? ticked : undefined;
  const kept = user.roles.filter((role) => ticked.includes(role) || !was.includes(role));
  return [...kept, ...ticked.filter((role) => !was.includes(role))];
}
