import { requireOnEverything } from '../../acts/caller.js';
import { dutiesOf, retireUser } from '../../acts/retirement.js';
import { say } from '../../language/words.js';
import { refused, type Refused } from '../../tracker/refusals.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import { seeOther, type Visit } from '../visit.js';
import { dutyVariables, pathOf, userOf, userVariables } from './user-variables.js';

/** Shows what points at the user, and asks who takes over. */
export async function offerRetirement(visit: Visit, problem?: Refused): Promise<Response> {
  const { caller } = visit.var;
  requireOnEverything(caller, 'Edit');
  const user = await userOf(visit);
  const variables = {
    user: userVariables(caller, user),
    duties: dutyVariables(await dutiesOf(caller, user.username)),
    to: problem && visit.var.form.text('to'),
  };
  return render(visit, 'user-retire', variables, problem);
}

export async function retire(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const { username } = await userOf(visit);
  try {
    const { handedOver, refusals } = await retireUser(caller, username, form.text('to')?.trim() || undefined);
    const [first] = refusals;
    if (!first)
      return seeOther(visit, `${pathOf(username)}?done=${handedOver.length > 0 ? 'handed-over' : 'saved'}`);
    const text = say('page-partly-handed-over', {
      user: username,
      handed: handedOver.length,
      refused: refusals.length,
      item: first.id,
      why: first.why,
    });
    return await offerRetirement(visit, refused('bad-value', text));
  } catch (error) {
    return offerRetirement(visit, asFormProblem(error));
  }
}
