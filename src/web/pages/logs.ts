import { Hono } from 'hono';
import {
  dropOutbox,
  isRetriable,
  listMail,
  listOutbox,
  outboxStates,
  outcomes,
  rawMail,
  retryMail,
  retryOutbox,
  showMail,
} from '../../acts/mail.js';
import { sizeText } from '../../acts/messages.js';
import type { LoggedMail } from '../../gateway/log/sight.js';
import { Refused } from '../../tracker/refusals.js';
import { sendBytes } from '../download.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import {
  asked,
  askedNumber,
  linkWith,
  newestFirst,
  PAGE_SIZE,
  seeOther,
  type Visit,
  type Web,
} from '../visit.js';

export const mailLogPages = new Hono<Web>()
  .get('/', list)
  .get('/:id', (visit) => show(visit, visit.req.param('id')))
  .post('/:id/retry', (visit) => retry(visit, visit.req.param('id')))
  .get('/:id/raw', async (visit) => {
    const id = visit.req.param('id');
    const content = await rawMail(visit.var.caller, id);
    return sendBytes(visit, `${id}.eml`, content);
  });

function mailVariables(mail: LoggedMail): object {
  return { ...mail, size: sizeText(mail.size), retriable: isRetriable(mail) };
}

async function list(visit: Visit): Promise<Response> {
  const filter = {
    from: asked(visit, 'from'),
    outcome: asked(visit, 'outcome'),
    before: asked(visit, 'before'),
  };
  const fetched = await listMail(visit.var.caller, { ...filter, limit: PAGE_SIZE + 1 });
  const { rows, next } = newestFirst(visit, fetched);
  return render(visit, 'mail-log', { filter, outcomes, mails: rows.map(mailVariables), next });
}

async function show(visit: Visit, id: string, problem?: Refused): Promise<Response> {
  const mail = await showMail(visit.var.caller, id);
  return render(visit, 'mail', { mail: mailVariables(mail) }, problem);
}

async function retry(visit: Visit, id: string): Promise<Response> {
  const { caller, form } = visit.var;
  try {
    const { outcome, refusal } = await retryMail(caller, id, form.text('release') !== undefined);
    // A deferred mail leaves its log row as it was, so the page would not show why.
    if (outcome === 'deferred' && refusal) throw new Refused(refusal);
    return seeOther(visit, `/mail/${id}?done=retried`);
  } catch (error) {
    return show(visit, id, asFormProblem(error));
  }
}

export const outboxPages = new Hono<Web>()
  .get('/', listRows)
  .post('/retry', (visit) => retryRows(visit, []))
  .post('/:id{[0-9]{1,15}}/retry', (visit) => retryRows(visit, [Number(visit.req.param('id'))]))
  .post('/:id{[0-9]{1,15}}/drop', async (visit) => {
    await dropOutbox(visit.var.caller, [Number(visit.req.param('id'))]);
    return seeOther(visit, `/outbox${linkWith(visit, 'done', 'saved') ?? ''}`);
  });

async function listRows(visit: Visit): Promise<Response> {
  const { caller } = visit.var;
  const filter = {
    state: asked(visit, 'state'),
    to: asked(visit, 'to'),
    item: asked(visit, 'item'),
    before: askedNumber(visit, 'before'),
  };
  const variables = {
    filter,
    query: new URL(visit.req.url).search,
    states: outboxStates,
    paused: caller.tracker.config.outgoing.paused,
  };
  try {
    const page = newestFirst(visit, await listOutbox(caller, { ...filter, limit: PAGE_SIZE + 1 }));
    return await render(visit, 'outbox', { ...variables, ...page });
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    return render(visit, 'outbox', variables, error);
  }
}

async function retryRows(visit: Visit, ids: number[]): Promise<Response> {
  await retryOutbox(visit.var.caller, ids);
  return seeOther(visit, `/outbox${linkWith(visit, 'done', 'queued') ?? ''}`);
}
