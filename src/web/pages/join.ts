import { requireOnEverything } from '../../acts/caller.js';
import { listKeys } from '../../acts/keys.js';
import { joinUsers, namedUser } from '../../acts/users.js';
import type { Refused } from '../../tracker/refusals.js';
import type { Caller } from '../../tracker/tracker.js';
import type { User } from '../../tracker/users/users.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import { asked, seeOther, type Visit } from '../visit.js';
import { pathOf, userOf, userVariables } from './user-variables.js';

/** Asks whom to join the user into. Once that is named, it shows both and what would change. */
export function offerJoin(visit: Visit): Promise<Response> {
  return show(visit, asked(visit, 'into'));
}

/** Only the two users as the page showed them are joined. */
export async function join(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const into = form.text('into') ?? '';
  try {
    const from = await userOf(visit);
    const { username } = await namedUser(caller, into);
    const { user } = await joinUsers(caller, from.username, username, { seen: form.text('seen') ?? '' });
    return seeOther(visit, `${pathOf(user.username)}?done=joined`);
  } catch (error) {
    return show(visit, into, asFormProblem(error));
  }
}

async function show(visit: Visit, into: string | undefined, problem?: Refused): Promise<Response> {
  const { caller } = visit.var;
  requireOnEverything(caller, 'Edit');
  const user = await userOf(visit);
  const variables = { user: userVariables(caller, user), into };
  try {
    const plan = into ? await planVariables(caller, user, await namedUser(caller, into)) : null;
    return await render(visit, 'user-join', { ...variables, plan }, problem);
  } catch (error) {
    return render(visit, 'user-join', variables, asFormProblem(error));
  }
}

async function planVariables(caller: Caller, going: User, staying: User): Promise<object> {
  const { from, into, consequences, state } = await joinUsers(caller, going.username, staying.username, {
    dryRun: true,
  });
  const describe = async (user: User): Promise<object> => ({
    ...userVariables(caller, user),
    keys: await listKeys(caller, user.username),
  });
  return { users: [await describe(from), await describe(into)], into: into.username, consequences, state };
}
