import { Hono } from 'hono';
import { changeItems } from '../../acts/changes.js';
import { leaveItem, leavingEndsAccess } from '../../acts/following.js';
import { itemName, say } from '../../language/words.js';
import { askFirst } from '../confirm.js';
import { requireSignedIn } from '../guards.js';
import { idOf, ITEM, seeOther, type Visit, type Web } from '../visit.js';

export const followingPages = new Hono<Web>()
  .post(`${ITEM}/follow`, requireSignedIn, async (visit) => {
    await changeItems(visit.var.caller, [idOf(visit)], { set: [{ property: 'nosy', text: '+me' }] });
    return seeOther(visit, `/${idOf(visit)}?done=followed`);
  })
  .post(`${ITEM}/unfollow`, requireSignedIn, unfollow);

async function unfollow(visit: Visit): Promise<Response> {
  const [{ caller }, id] = [visit.var, idOf(visit)];
  const endsAccess = await leavingEndsAccess(caller, id);
  const question =
    endsAccess &&
    askFirst(visit, {
      title: say('page-unfollow-question', { item: itemName(id) }),
      consequence: say('page-leaving-ends-access', { item: itemName(id) }),
      button: say('page-unfollow-confirm'),
      back: `/${id}`,
      canBeUndone: true,
    });
  if (question) return question;
  await leaveItem(caller, id);
  return seeOther(
    visit,
    `/${endsAccess || visit.req.query('from') === 'account' ? 'account' : id}?done=unsubscribed`,
  );
}
