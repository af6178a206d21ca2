import { Hono } from 'hono';
import { changeItems } from '../../acts/changes.js';
import { leaveItem, leavingEndsAccess } from '../../acts/following.js';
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
      title: `Unfollow ${id}?`,
      consequence: `You can see ${id} only because you follow it. Once you leave, your access ends, until someone adds you again.`,
      button: 'Unfollow and lose access',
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
