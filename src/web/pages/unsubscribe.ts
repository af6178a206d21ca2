import { Hono } from 'hono';
import { type Subscription, subscriptionOf } from '../../outgoing/unsubscribe.js';
import { actingAt, userByName } from '../../tracker/users/users.js';
import { notFound } from '../problem.js';
import { render } from '../render.js';
import { unsubscribe } from '../subscriptions.js';
import type { Visit, Web } from '../visit.js';

/** RFC 8058: the POST comes from a mail provider, without cookies, and must not be redirected. */
export const unsubscribePages = new Hono<Web>()
  .get('/:token', async (visit) =>
    render(visit, 'unsubscribe', { id: (await verified(visit)).item, token: visit.req.param('token') }),
  )
  .post('/:token', async (visit) => {
    const { tracker } = visit.var;
    const { username, item } = await verified(visit);
    const user = await userByName(tracker.db.read, username);
    if (user) await unsubscribe(tracker, actingAt(user, 'address'), item);
    return render(visit, 'unsubscribe', { id: item, unsubscribed: true });
  });

async function verified(visit: Visit): Promise<Subscription> {
  const subscription = await subscriptionOf(visit.var.tracker.db, visit.req.param('token') ?? '');
  if (!subscription) throw notFound();
  return subscription;
}
