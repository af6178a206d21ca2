import { Hono } from 'hono';
import { followUnsubscribeLink, leaveItem } from '../../acts/changes.js';
import { findItems } from '../../acts/items.js';
import { listKeys } from '../../acts/keys.js';
import { closeAllSessions } from '../../acts/sessions.js';
import { showUser } from '../../acts/users.js';
import { itemVariable } from '../../templates/load.js';
import { requireSignedIn } from '../guards.js';
import { render } from '../render.js';
import { asked, linkWith, seeOther, type Visit, type Web } from '../visit.js';
import { sendExport, userVariables } from './users.js';

export const accountPages = new Hono<Web>()
  .use(requireSignedIn)
  .get('/', show)
  .get('/export', (visit) => sendExport(visit, visit.var.caller.actor.username))
  .post('/unsubscribe', async (visit) => {
    await leaveItem(visit.var.caller, visit.var.form.text('item') ?? '');
    return seeOther(visit, '/account?done=unsubscribed');
  })
  .post('/logout', async (visit) => {
    await closeAllSessions(visit.var.caller);
    return seeOther(visit, '/login');
  });

/** RFC 8058: the POST comes from a mail provider, without cookies, and must not be redirected. */
export const unsubscribePages = new Hono<Web>().on(['GET', 'POST'], '/:token', async (visit) => {
  const [token, unsubscribed] = [visit.req.param('token'), visit.req.method === 'POST'];
  const id = await followUnsubscribeLink(visit.var.caller, token, unsubscribed);
  return render(visit, 'unsubscribe', { id, token, unsubscribed });
});

async function show(visit: Visit): Promise<Response> {
  const { caller } = visit.var;
  const { username } = caller.actor;
  const subscribed = await findItems(caller, { values: { nosy: 'me' } }, { before: asked(visit, 'before') });
  return render(visit, 'account', {
    user: userVariables(caller, await showUser(caller, username)),
    keys: await listKeys(caller, username),
    items: subscribed.items.map(itemVariable),
    next: linkWith(visit, 'before', subscribed.next),
  });
}
