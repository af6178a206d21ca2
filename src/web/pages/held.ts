/** Held and refused mail, for moderators. */

import { Hono } from 'hono';
import { listMail, readLogged, retryMail, showMail } from '../../gateway/log/admin.js';
import { discardMail } from '../../moderation/discard.js';
import { TooHeavy } from '../../threads/pool.js';
import { moderatesMail } from '../../tracker/permissions.js';
import { SHOWN_CHARACTERS } from '../../tracker/query/journal-pages.js';
import { quoted, refusalText, refused, Refused } from '../../tracker/refusals.js';
import { withoutTokens } from '../../tracker/users/reply-tokens.js';
import { inWorker } from '../../views/in-worker.js';
import { askFirst } from '../confirm.js';
import { newestFirst, PAGE_SIZE } from '../paging.js';
import { asFormProblem, notFound } from '../problem.js';
import { render } from '../render.js';
import { asked, seeOther, type Visit, type Web } from '../visit.js';
import { moderatorOf } from './moderation.js';

export const heldPages = new Hono<Web>()
  .use(async ({ var: { tracker, actor } }, next) => {
    if (!moderatesMail(tracker, actor)) throw notFound();
    await next();
  })
  .get('/', (visit) => list(visit))
  .get('/:id', show)
  .post('/:id/release', release)
  .on(['GET', 'POST'], '/:id/discard', discard);

async function list(visit: Visit, problem?: Refused): Promise<Response> {
  const outcome = asked(visit, 'outcome');
  const filter = { releasable: true, outcome, before: asked(visit, 'before'), limit: PAGE_SIZE + 1 };
  const { rows, next } = newestFirst(visit, await listMail(visit.var.tracker, visit.var.actor, filter));
  return render(
    visit,
    'held',
    { outcome, mails: rows.map((mail) => ({ ...mail, why: mail.explanation.at(-1) })), next },
    problem,
  );
}

async function show(visit: Visit): Promise<Response> {
  const { tracker, actor } = visit.var;
  const mail = await showMail(tracker, actor, visit.req.param('id') ?? '');
  if (mail.withheld) return render(visit, 'held-mail', { mail });
  const raw = await readLogged(tracker, actor, mail.id);
  // A mail may be held because it breaks our reading. Its row is still shown.
  const read = await inWorker(
    { kind: 'attached', partsAt: '' },
    { reader: actor.username, id: mail.id, load: () => Promise.resolve(raw) },
  ).catch((error: unknown) => {
    if (error instanceof TooHeavy) return null;
    throw error;
  });
  const text = read && withoutTokens(read.text).slice(0, SHOWN_CHARACTERS);
  return render(visit, 'held-mail', {
    mail,
    text,
    files: read?.files.map(({ name }) => withoutTokens(name)),
  });
}

async function release(visit: Visit): Promise<Response> {
  try {
    const { pruned } = await showMail(visit.var.tracker, visit.var.actor, visit.req.param('id') ?? '');
    if (pruned) throw refused('bad-value', 'That mail has been removed, so it cannot be released.');
    const { outcome, refusal } = await retryMail(
      visit.var.tracker,
      visit.var.actor,
      visit.req.param('id') ?? '',
      true,
    );
    if (refusal) throw refused('bad-value', `The mail still cannot be filed. ${refusalText(refusal)}`);
    if (outcome === 'held') throw refused('fault', 'The mail is held again, for a fault on our side.');
    return seeOther(visit, '/held?done=released');
  } catch (error) {
    return list(visit, asFormProblem(error));
  }
}

async function discard(visit: Visit): Promise<Response> {
  const { tracker, actor } = visit.var;
  const mail = await showMail(tracker, actor, visit.req.param('id') ?? '');
  const consequence = `It is from ${mail.from ?? 'no sender'}, who is not told.`;
  const question = askFirst(visit, {
    title: `Discard ${mail.withheld ? 'this mail' : quoted(mail.subject)}?`,
    consequence,
    button: 'Discard the mail',
    back: '/held',
  });
  if (question) return question;
  await discardMail(tracker, moderatorOf(visit), mail.id);
  return seeOther(visit, '/held?done=removed');
}
