import { Hono } from 'hono';
import { healthOf } from '../acts/mail.js';
import { fileByToken } from '../acts/messages.js';
import type { Intake } from '../intake/intake.js';
import { say } from '../language/words.js';
import { refused } from '../tracker/refusals.js';
import { sendStored } from './download.js';
import { keepingDrafts } from './drafts.js';
import { explain } from './explain.js';
import { type FrontDoor, frontDoor } from './front-door.js';
import { acceptingForms, identifyVisitor, requiring, withSafetyHeaders } from './guards.js';
import { actingOnce } from './once.js';
import { accountPages, unsubscribePages } from './pages/account.js';
import { followingPages } from './pages/following.js';
import { heldPages } from './pages/held.js';
import { itemPages } from './pages/item.js';
import { listDownload, listPage } from './pages/list.js';
import { mailLogPages, outboxPages } from './pages/logs.js';
import { messagePages } from './pages/message.js';
import { moderationPages } from './pages/moderation.js';
import { publishedKeyPages } from './pages/published-keys.js';
import { reportPage } from './pages/report.js';
import { signInPages } from './pages/sign-in.js';
import { signOnPages } from './pages/sign-on.js';
import { userPages } from './pages/users.js';
import { notFound } from './problem.js';
import type { Site } from './site.js';
import { inTurns, longTextsOneByOne } from './turns.js';
import type { Visit, Web } from './visit.js';

/** The way of one request. Each guard holds for everything below it. */
export function buildApp(intake: Intake, currentSite: () => Site): Hono<Web> {
  const door = frontDoor(intake, currentSite);
  const { inTurn } = door;
  return (
    new Hono<Web>({ getPath: door.getPath })
      .all('/api/*', apiBehind(door))
      .use(withSafetyHeaders, door.greet('web'))
      .get('/healthz', healthPage())
      .get('/style.css', style)
      .use(identifyVisitor)
      .use('/unsubscribe/*', inTurn)
      .route('/unsubscribe', unsubscribePages)
      // With turns of their own, so that a slow provider holds up no other page.
      .use('/sign-on/*', inTurns())
      .route('/sign-on', signOnPages)
      .post(
        '*',
        acceptingForms(door.roomFor),
        longTextsOneByOne((visit) => visit.var.form.characters),
      )
      .use(inTurn)
      .post('*', keepingDrafts, actingOnce)
      .route('/', signInPages)
      .route('/', publishedKeyPages)
      .get('/download/:token', async (visit) =>
        sendStored(visit, await fileByToken(visit.var.caller, visit.req.param('token'))),
      )
      .use(requiring('use the pages', () => refused('not-permitted', say('page-sign-in-to-see'))))
      .get('/', (visit) => listPage(visit))
      .get('/items.csv', (visit) => listDownload(visit, ','))
      .get('/items-semicolons.csv', (visit) => listDownload(visit, ';'))
      .get('/report', reportPage)
      .route('/', itemPages)
      .route('/', followingPages)
      .route('/', messagePages)
      .route('/', moderationPages)
      .route('/held', heldPages)
      .route('/account', accountPages)
      .use(requiring('read everything', notFound))
      .route('/mail', mailLogPages)
      .route('/outbox', outboxPages)
      .route('/users', userPages)
      .notFound((visit) => explain(notFound(), visit))
      .onError(explain)
  );
}

/** The API and its libraries load on its first request, so a tracker that has no use for it pays nothing. */
function apiBehind(door: FrontDoor): (visit: Visit) => Promise<Response> {
  let api: Promise<Hono<Web>> | undefined;
  return async ({ req, env }) => {
    api ??= import('./api/app.js').then(({ buildApi }) => buildApi(door));
    return (await api).fetch(req.raw, env);
  };
}

/** Anyone may ask, so those who ask at the same time share one look at the database. */
function healthPage(): (visit: Visit) => Promise<Response> {
  let underWay: ReturnType<typeof healthOf> | null = null;
  return async (visit) => {
    const { tracker } = visit.var.caller;
    const { isUp, troubles } = await (underWay ??= healthOf(tracker).finally(() => (underWay = null)));
    return isUp
      ? visit.text(['ok', ...troubles, ''].join('\n'))
      : visit.text('the database is unavailable\n', 503);
  };
}

function style(visit: Visit): Response {
  return visit.body(visit.var.site.style.css, 200, {
    'Content-Type': 'text/css; charset=utf-8',
    'Cache-Control': 'public, max-age=31536000',
  });
}
