import { Hono } from 'hono';
import { listKeys, listPendingKeys, setKeyTrust } from '../../identity/key-admin.js';
import { resumeMail } from '../../outgoing/bounces.js';
import { trustLevels } from '../../security/trust.js';
import type { Rules } from '../../tracker/tracker.js';
import { listUsers, setUser, showUser, type UserChanges } from '../../tracker/users/admin.js';
import type { User } from '../../tracker/users/users.js';
import type { Form } from '../form.js';
import { askedNumber, PAGE_SIZE } from '../paging.js';
import { asFormProblem, Problem } from '../problem.js';
import { render } from '../render.js';
import { asked, linkWith, seeOther, type Visit, type Web } from '../visit.js';

export const userPages = new Hono<Web>()
  .get('/', list)
  .get('/:name', (visit) => show(visit))
  .post('/:name', (visit) => changeUser(visit, setRights))
  .post('/:name/resume', (visit) => changeUser(visit, resume))
  .post('/:name/keys/:fingerprint/:verb{(?:approve|revoke)}', (visit) => changeUser(visit, judgeKey));

const pathOf = (username: string): string => `/users/${encodeURIComponent(username)}`;

export function userView({ config }: Rules, user: User): object {
  const paused = user.addresses.filter(
    (address) => (user.bounces[address] ?? 0) >= config.outgoing.bounces_to_pause,
  );
  return { ...user, paused, path: pathOf(user.username) };
}

async function list(visit: Visit): Promise<Response> {
  const { tracker, actor } = visit.var;
  const [search, offset = 0] = [asked(visit, 'q'), askedNumber(visit, 'from')];
  const users = await listUsers(tracker, actor, { search, offset, limit: PAGE_SIZE + 1 });
  const pending = await listPendingKeys(tracker, actor, PAGE_SIZE);
  return render(visit, 'users', {
    search,
    users: users.slice(0, PAGE_SIZE).map((user) => userView(tracker, user)),
    roles: [...tracker.security.roles.keys()],
    keys: pending.map((key) => ({ ...key, userPath: pathOf(key.username) })),
    next: linkWith(visit, 'from', users.length > PAGE_SIZE ? offset + PAGE_SIZE : null),
  });
}

function userOf(visit: Visit): Promise<User> {
  return showUser(visit.var.tracker, visit.var.actor, visit.req.param('name') ?? '');
}

async function show(visit: Visit, problem?: Problem): Promise<Response> {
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
    throw new Problem(400, `The trust levels: ${trustLevels.join(', ')}.`);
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
