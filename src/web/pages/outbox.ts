import { Hono } from 'hono';
import { listOutbox, outboxStates, retryOutbox } from '../../acts/mail.js';
import { askedNumber, newestFirst, PAGE_SIZE } from '../paging.js';
import { render } from '../render.js';
import { asked, seeOther, type Visit, type Web } from '../visit.js';

export const outboxPages = new Hono<Web>()
  .get('/', list)
  .post('/retry', (visit) => retry(visit, []))
  .post('/:id{[0-9]{1,15}}/retry', (visit) => retry(visit, [Number(visit.req.param('id'))]));

async function list(visit: Visit): Promise<Response> {
  const { caller } = visit.var;
  const filter = { state: asked(visit, 'state'), before: askedNumber(visit, 'before') };
  const page = newestFirst(visit, await listOutbox(caller, { ...filter, limit: PAGE_SIZE + 1 }));
  return render(visit, 'outbox', {
    ...page,
    filter,
    states: outboxStates,
    paused: caller.tracker.config.outgoing.paused,
  });
}

async function retry(visit: Visit, ids: number[]): Promise<Response> {
  await retryOutbox(visit.var.caller, ids);
  return seeOther(visit, '/outbox?done=queued');
}
