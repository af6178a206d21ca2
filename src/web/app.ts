import { Hono } from 'hono';
import { routePath } from 'hono/route';
import { isSignedIn, nobody } from '../acts/caller.js';
import { healthOf } from '../acts/mail.js';
import { refused } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import { clientKey } from './client.js';
import type { Form } from './form/form.js';
import { acceptingForms, identifyVisitor, requiring, withSafetyHeaders } from './guards.js';
import { accountPages, unsubscribePages } from './pages/account.js';
import { heldPages } from './pages/held.js';
import { itemPages } from './pages/item.js';
import { listPage } from './pages/list.js';
import { mailLogPages, outboxPages } from './pages/logs.js';
import { messagePages } from './pages/message.js';
import { moderationPages } from './pages/moderation.js';
import { signInPages } from './pages/sign-in.js';
import { userPages } from './pages/users.js';
import { notFound, problemOf, statusOf } from './problem.js';
import { render } from './render.js';
import type { Site } from './site.js';
import { inTurns, longTextsOneByOne } from './turns.js';
import { seeOther, type Visit, type Web } from './visit.js';

/** The way of one request. Each guard holds for everything below it. */
export function buildApp(tracker: Tracker, currentSite: () => Site): Hono<Web> {
  const inTurn = inTurns();
  return new Hono<Web>({ getPath: (request) => pathWithin(currentSite(), request) })
    .use(withSafetyHeaders, (visit, next) => {
      visit.set('site', currentSite());
      visit.set('caller', { tracker, actor: nobody, via: 'web', client: clientKey(visit, tracker.config) });
      return next();
    })
    .get('/healthz', healthPage(tracker))
    .get('/style.css', style)
    .use(identifyVisitor)
    .use('/unsubscribe/*', inTurn)
    .route('/unsubscribe', unsubscribePages)
    .post('*', acceptingForms(), longTextsOneByOne())
    .use(inTurn)
    .route('/', signInPages)
    .use(requiring('use the pages', () => refused('not-permitted', 'Sign in to see this tracker.')))
    .get('/', (visit) => listPage(visit))
    .route('/', itemPages)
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

function explain(error: Error, visit: Visit): Response | Promise<Response> {
  const problem = problemOf(error);
  const status = statusOf(problem);
  // Logs the URL pattern, because the path may hold a sign-in or unsubscribe token.
  if (status >= 500)
    visit.var.caller.tracker.log.error({ route: routePath(visit), error: String(error) }, 'a page failed');
  // Links in our mail carry `?login`. Missing items redirect too, so the redirect does not reveal which exist.
  const isSignedOut = !isSignedIn(visit.var.caller) && [403, 404].includes(status);
  if (isSignedOut && visit.req.query('login') !== undefined)
    return seeOther(visit, `/login?${new URLSearchParams({ next: visit.req.path }).toString()}`);
  const typed = (visit.var.form as Form | undefined)?.text('message')?.replaceAll('\0', '');
  return render(visit, 'problem', { status, typed }, problem);
}
