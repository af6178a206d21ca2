import { Hono } from 'hono';
import { routePath } from 'hono/route';
import { ANONYMOUS } from '../security/grant.js';
import type { Tracker } from '../tracker/tracker.js';
import type { Form } from './form/form.js';
import {
  acceptingForms,
  identifyVisitor,
  onlyForAdmins,
  requireWebAccess,
  withSafetyHeaders,
} from './guards.js';
import { healthPage } from './health.js';
import { accountPages } from './pages/account.js';
import { heldPages } from './pages/held.js';
import { itemPages } from './pages/item.js';
import { listPage } from './pages/list.js';
import { mailLogPages } from './pages/mail-log.js';
import { messagePages } from './pages/message.js';
import { moderationPages } from './pages/moderation.js';
import { outboxPages } from './pages/outbox.js';
import { signInPages } from './pages/sign-in.js';
import { unsubscribePages } from './pages/unsubscribe.js';
import { userPages } from './pages/users.js';
import { notFound, problemOf, statusOf } from './problem.js';
import { render } from './render.js';
import { nobody, type Site } from './site.js';
import { inTurns, longTextsOneByOne } from './turns.js';
import { seeOther, type Visit, type Web } from './visit.js';

/** The way of one request. Each guard holds for everything below it. */
export function buildApp(tracker: Tracker, currentSite: () => Site): Hono<Web> {
  const inTurn = inTurns();
  return new Hono<Web>({ getPath: (request) => pathWithin(currentSite(), request) })
    .use(withSafetyHeaders, (visit, next) => {
      visit.set('tracker', tracker);
      visit.set('site', currentSite());
      visit.set('actor', nobody);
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
    .use(requireWebAccess)
    .get('/', (visit) => listPage(visit))
    .route('/', itemPages)
    .route('/', messagePages)
    .route('/', moderationPages)
    .route('/held', heldPages)
    .route('/account', accountPages)
    .use(onlyForAdmins)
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

function style(visit: Visit): Response {
  return visit.body(visit.var.site.style.css, 200, {
    'Content-Type': 'text/css; charset=utf-8',
    'Cache-Control': 'public, max-age=31536000',
  });
}

function explain(error: Error, visit: Visit): Response | Promise<Response> {
  const problem = problemOf(error);
  const status = statusOf(problem);
  // The route's pattern and not the path, which may hold a token.
  if (status >= 500)
    visit.var.tracker.log.error({ route: routePath(visit), error: String(error) }, 'a page failed');
  // A link in a mail asks for this. It holds for missing items too, and so reveals none.
  const isSignedOut = visit.var.actor.username === ANONYMOUS && [403, 404].includes(status);
  if (isSignedOut && visit.req.query('login') !== undefined)
    return seeOther(visit, `/login?${new URLSearchParams({ next: visit.req.path }).toString()}`);
  const typed = (visit.var.form as Form | undefined)?.text('message')?.replaceAll('\0', '');
  return render(visit, 'problem', { status, typed }, problem);
}
