import { Hono } from 'hono';
import { nobody } from '../acts/caller.js';
import { healthOf } from '../acts/mail.js';
import { fileByToken } from '../acts/messages.js';
import { refused } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import { clientKey } from './client.js';
import { sendStored } from './download.js';
import { keepingDrafts } from './drafts.js';
import { explain } from './explain.js';
import { acceptingForms, identifyVisitor, requiring, withSafetyHeaders } from './guards.js';
import { actingOnce } from './once.js';
import { accountPages, unsubscribePages } from './pages/account.js';
import { followingPages } from './pages/following.js';
import { heldPages } from './pages/held.js';
import { itemPages } from './pages/item.js';
import { listPage } from './pages/list.js';
import { mailLogPages, outboxPages } from './pages/logs.js';
import { messagePages } from './pages/message.js';
import { moderationPages } from './pages/moderation.js';
import { signInPages } from './pages/sign-in.js';
import { userPages } from './pages/users.js';
import { notFound } from './problem.js';
import type { Site } from './site.js';
import { inTurns, longTextsOneByOne } from './turns.js';
import type { Visit, Web } from './visit.js';

/** The way of one request. Each guard holds for everything below it. */
export function buildApp(tracker: Tracker, currentSite: () => Site): Hono<Web> {
  const inTurn = inTurns();
  return new Hono<Web>({ getPath: (request) => pathWithin(currentSite(), request) })
    .use(withSafetyHeaders, (visit, next) => {
      visit.set('site', currentSite());
      visit.set('caller', { tracker, actor: nobody, via: 'web', client: clientKey(visit, tracker.config) });
      visit.set('userMark', '');
      return next();
    })
    .get('/healthz', healthPage(tracker))
    .get('/style.css', style)
    .use(identifyVisitor)
    .use('/unsubscribe/*', inTurn)
    .route('/unsubscribe', unsubscribePages)
    .post('*', acceptingForms(), longTextsOneByOne())
    .use(inTurn)
    .post('*', keepingDrafts, actingOnce)
    .route('/', signInPages)
    .get('/download/:token', async (visit) =>
      sendStored(visit, await fileByToken(visit.var.caller, visit.req.param('token'))),
    )
    .use(requiring('use the pages', () => refused('not-permitted', 'Sign in to see this tracker.')))
    .get('/', (visit) => listPage(visit))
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
    .onError(explain);
}

/** A proxy may pass on the path of the public URL, or strip it. */
function pathWithin({ root }: Site, request: Request): string {
  const { pathname } = new URL(request.url);
  return (`${pathname}/`.startsWith(`${root}/`) ? pathname.slice(root.length) : pathname) || '/';
}

/** Anyone may ask, so those who ask at the same time share one look at the database. */
function healthPage(tracker: Tracker): (visit: Visit) => Promise<Response> {
  let underWay: ReturnType<typeof healthOf> | null = null;
  return async (visit) => {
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
