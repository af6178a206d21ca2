import { Hono } from 'hono';
import { countHeld } from '../../acts/held.js';
import { listMail, readHeldMail, releaseMail, showMail } from '../../acts/mail.js';
import { discardMail } from '../../acts/moderation.js';
import { withMarksIn } from '../../language/marks.js';
import { say } from '../../language/words.js';
import { excerpt, Refused } from '../../tracker/refusals.js';
import { voiceOf } from '../../tracker/voices.js';
import { askFirst } from '../confirm.js';
import { requiring } from '../guards.js';
import { asFormProblem, notFound } from '../problem.js';
import { render } from '../render.js';
import { asked, idOf, newestFirst, PAGE_SIZE, seeOther, type Visit, type Web } from '../visit.js';

export const heldPages = new Hono<Web>()
  .use(requiring('moderate mail', notFound))
  .get('/', (visit) => list(visit))
  .get('/:id', show)
  .post('/:id/release', release)
  .on(['GET', 'POST'], '/:id/discard', discard);

async function list(visit: Visit, problem?: Refused): Promise<Response> {
  const outcome = asked(visit, 'outcome');
  const filter = { releasable: true, outcome, before: asked(visit, 'before'), limit: PAGE_SIZE + 1 };
  const { rows, next } = newestFirst(visit, await listMail(visit.var.caller, filter));
  const mails = rows.map((mail) => ({ ...mail, why: mail.explanation.at(-1) }));
  return render(visit, 'held', { outcome, mails, next, held: await countHeld(visit.var.caller) }, problem);
}

async function show(visit: Visit): Promise<Response> {
  const { caller } = visit.var;
  const { text, ...held } = await readHeldMail(caller, idOf(visit));
  return render(visit, 'held-mail', { ...held, text: text && withMarksIn(voiceOf(caller), text) });
}

function release(visit: Visit): Promise<Response> {
  return releaseMail(visit.var.caller, idOf(visit)).then(
    () => seeOther(visit, '/held?done=released'),
    (error: unknown) => list(visit, asFormProblem(error)),
  );
}

async function discard(visit: Visit): Promise<Response> {
  const mail = await showMail(visit.var.caller, idOf(visit));
  const question = askFirst(visit, {
    title: mail.withheld
      ? say('page-discard-withheld-question')
      : say('page-discard-question', { subject: excerpt(mail.subject) }),
    consequence: mail.from
      ? say('page-discard-text', { address: mail.from })
      : say('page-discard-text-no-sender'),
    button: say('page-discard-confirm'),
    back: '/held',
  });
  if (question) return question;
  await discardMail(visit.var.caller, mail.id);
  return seeOther(visit, '/held?done=removed');
}
