import { ReadableStream } from 'node:stream/web';
import { Hono } from 'hono';
import { revokeToken } from '../../acts/api-tokens.js';
import { requireOnEverything } from '../../acts/caller.js';
import { listKeys, listPendingKeys, setKeyTrust } from '../../acts/keys.js';
import { eraseUser, exportUser } from '../../acts/moderation.js';
import { listBindings, unbindUser } from '../../acts/provider-users.js';
import { dutiesOf, strandedWith } from '../../acts/retirement.js';
import { addressOf, addUser, listUsers, resumeMail, setUser, warningBeforeRoles } from '../../acts/users.js';
import { say } from '../../language/words.js';
import { trustLevels } from '../../security/trust.js';
import { refused, Refused } from '../../tracker/refusals.js';
import type { UserChanges } from '../../tracker/users/changes.js';
import type { User } from '../../tracker/users/users.js';
import { askAndRemove, askFirst } from '../confirm.js';
import { encoded } from '../download.js';
import type { Form } from '../form/form.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import { asked, askedNumber, linkWith, PAGE_SIZE, seeOther, type Visit, type Web } from '../visit.js';
import { tokenRows } from './api-tokens.js';
import { join, offerJoin } from './join.js';
import { changedLanguage, languageVariables } from './language-choice.js';
import { offerRetirement, retire } from './retire.js';
import { detailsSent, dutyVariables, pathOf, typedIn, userOf, userVariables } from './user-variables.js';

export const userPages = new Hono<Web>()
  .get('/', (visit) => list(visit))
  .post('/', add)
  .get('/:name/export', (visit) => sendExport(visit, visit.req.param('name')))
  .on(['GET', 'POST'], '/:name/erase', erase)
  .get('/:name/retire', (visit) => offerRetirement(visit))
  .post('/:name/retire', retire)
  .get('/:name/join', offerJoin)
  .post('/:name/join', join)
  .get('/:name', (visit) => show(visit))
  .post('/:name', async (visit) => (await askAboutVisitors(visit)) ?? changeUser(visit, setRights))
  .post('/:name/details', (visit) => changeUser(visit, saveDetails))
  .get('/:name/draft', (visit) => seeOther(visit, pathOf(visit.req.param('name'))))
  .post('/:name/draft', (visit) => show(visit))
  .post('/:name/addresses/:verb{(?:first|remove)}', (visit) => changeUser(visit, changeAddress))
  .post('/:name/tokens/:id/revoke', (visit) =>
    changeUser(visit, () => revokeToken(visit.var.caller, visit.req.param('id'))),
  )
  .post('/:name/resume', (visit) => changeUser(visit, resume))
  .post('/:name/unbind', (visit) => changeUser(visit, unbind))
  .post('/:name/keys/:fingerprint/:verb{(?:approve|revoke)}', (visit) => changeUser(visit, judgeKey));

async function list(visit: Visit, problem?: Refused): Promise<Response> {
  const { caller } = visit.var;
  const [search, offset = 0] = [asked(visit, 'q'), askedNumber(visit, 'from')];
  const users = await listUsers(caller, { search, offset, limit: PAGE_SIZE + 1 });
  const pending = await listPendingKeys(caller, PAGE_SIZE);
  return render(
    visit,
    'users',
    {
      search,
      users: users.slice(0, PAGE_SIZE).map((user) => userVariables(caller, user)),
      roles: [...caller.tracker.security.roles.keys()],
      keys: pending.map((key) => ({ ...key, userPath: pathOf(key.username) })),
      next: linkWith(visit, 'from', users.length > PAGE_SIZE ? offset + PAGE_SIZE : null),
      sent: problem && typedIn(visit, ['address', 'name', 'username']),
      newRoles: problem ? visit.var.form.texts('roles') : caller.tracker.config.registration.email_roles,
    },
    problem,
  );
}

async function add(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  try {
    const address = addressOf(form.text('address') ?? '');
    const given = {
      name: form.text('name'),
      addAddresses: [address],
      roles: form.texts('roles'),
    };
    const user = await addUser(caller, form.text('username')?.trim() || address, given);
    return seeOther(visit, `${pathOf(user.username)}?done=saved`);
  } catch (error) {
    return list(visit, asFormProblem(error));
  }
}

export async function sendExport(visit: Visit, name: string): Promise<Response> {
  const pieces = await exportUser(visit.var.caller, name);
  return visit.body(ReadableStream.from(encoded(pieces)) as globalThis.ReadableStream, 200, {
    'Content-Type': 'application/json',
    'Content-Disposition': 'attachment; filename="export.json"',
  });
}

async function erase(visit: Visit): Promise<Response> {
  const { caller } = visit.var;
  requireOnEverything(caller, 'Edit');
  const { username } = await userOf(visit);
  const consequence = say('page-erase-text');
  return askAndRemove(visit, (manner) => eraseUser(caller, username, manner), {
    title: say('page-erase-question', { user: username }),
    consequence,
    button: say('page-erase-confirm'),
    back: pathOf(username),
    next: '/users?done=removed',
  });
}

async function show(visit: Visit, problem?: Refused): Promise<Response> {
  const { caller } = visit.var;
  const user = await userOf(visit);
  const keys = await listKeys(caller, user.username);
  const variables = {
    user: userVariables(caller, user),
    roles: [...caller.tracker.security.roles.keys()],
    ticked: problem && visit.var.form.text('was.roles') !== undefined ? visit.var.form.texts('roles') : null,
    trustLevels,
    duties:
      (user.retired || (await strandedWith(caller, user)).length > 0) &&
      dutyVariables(await dutiesOf(caller, user.username)),
    sent: detailsSent(visit),
    languages: languageVariables(visit, user),
    tokens: await tokenRows(caller, user.username),
    bindings: await listBindings(caller, user.username),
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
  const { caller, form } = visit.var;
  const user = await userOf(visit);
  const warning = await warningBeforeRoles(caller, user.username, rolesOf(form, user));
  if (!warning) return null;
  return askFirst(visit, {
    title: say('page-everyone-question'),
    consequence: warning,
    button: say('page-everyone-confirm'),
    back: pathOf(user.username),
    canBeUndone: true,
  });
}

function setRights({ var: { caller, form } }: Visit, user: User): Promise<User> {
  return setUser(caller, user.username, changesOf(form, user));
}

function saveDetails({ var: { caller, form } }: Visit, user: User): Promise<User> {
  const [name, seenName, address] = [form.text('name'), form.text('was.name'), form.text('address')?.trim()];
  return setUser(caller, user.username, {
    ...(name !== seenName && { name, seenName }),
    language: changedLanguage(form),
    ...(address && { addAddresses: [addressOf(address)] }),
  });
}

function changeAddress({ var: { caller, form }, req }: Visit, user: User): Promise<User> {
  const address = addressOf(form.text('chosen') ?? '');
  const changes = req.param('verb') === 'first' ? { mailTo: address } : { removeAddresses: [address] };
  return setUser(caller, user.username, changes);
}

function resume({ var: { caller } }: Visit, user: User): Promise<void> {
  return resumeMail(caller, user.username);
}

function unbind({ var: { caller } }: Visit, user: User): Promise<User> {
  return unbindUser(caller, user.username);
}

function judgeKey({ var: { caller }, req }: Visit, user: User): Promise<unknown> {
  const trust = req.param('verb') === 'approve' ? 'admin-key' : 'revoked';
  return setKeyTrust(caller, req.param('fingerprint') ?? '', trust, user.username);
}

function changesOf(form: Form, user: User): UserChanges {
  const [trust, retired] = [form.text('requiredTrust'), form.text('retired')];
  const requiredTrust = trustLevels.find((level) => level === trust);
  if (trust !== undefined && !requiredTrust)
    throw refused('bad-value', say('page-trust-levels', { levels: trustLevels.join(', ') }));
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
