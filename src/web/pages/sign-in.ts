import { Hono } from 'hono';
import { siteUrl } from '../../config/public-url.js';
import { normalizeAddress } from '../../mail/people/addresses.js';
import { oneLine } from '../../mail/strings.js';
import { designate, parseDesignator } from '../../tracker/classes.js';
import { hasQueue } from '../../tracker/query/views.js';
import { refused } from '../../tracker/refusals.js';
import { actingAt } from '../../tracker/users/users.js';
import { clientKey } from '../client.js';
import { readCookie, writeCookie } from '../cookies.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import { closeSession, openSession } from '../sessions.js';
import { checkRegistrationOpen, inspectLink, redeemLink, requestLink } from '../sign-in.js';
import { asked, seeOther, type Visit, type Web } from '../visit.js';

export const signInPages = new Hono<Web>()
  .get('/login', (visit) =>
    render(visit, 'login', { next: localPath(asked(visit, 'next') ?? cameFrom(visit)) }),
  )
  .post('/login', (visit) => mailLink(visit, 'login'))
  .use('/register', (visit, next) => checkRegistrationOpen(visit.var.tracker).then(next))
  .get('/register', (visit) => render(visit, 'register', {}))
  .post('/register', (visit) => mailLink(visit, 'register'))
  .get('/login/:token', offerLink)
  .post('/login/:token', signIn)
  .post('/logout', signOut);

/** The page of a hidden item must not name it, so its sign-in link cannot say where to come back to. */
function cameFrom(visit: Visit): string | undefined {
  const lastSegment = /\/(\w+)(?:\?.*)?$/.exec(visit.req.header('Referer') ?? '')?.[1];
  const item = parseDesignator(visit.var.tracker.classes, lastSegment ?? '');
  return item ? `/${designate(item)}` : undefined;
}

function localPath(text: string | undefined): string | null {
  return text && /^\/(?:\w[\w/-]{0,100})?(?:\?[!-~]{0,500})?$/.test(text) ? text : null;
}

async function mailLink(visit: Visit, page: 'login' | 'register'): Promise<Response> {
  const { tracker, form } = visit.var;
  const address = form.text('address')?.trim() ?? '';
  const name = form.text('name') ?? '';
  const next = localPath(form.text('next'));
  try {
    await requestLink(tracker, {
      holder: holderOf(address, page),
      newName: page === 'register' ? oneLine(name.slice(0, 200).toWellFormed()) : null,
      next,
      client: clientKey(visit),
      site: siteUrl(tracker.config, visit.env.incoming.socket.localPort),
    });
    return await render(visit, 'link-sent', {
      registering: page === 'register',
      minutes: tracker.config.web.link_minutes,
    });
  } catch (error) {
    return render(visit, page, { address, name, next }, asFormProblem(error));
  }
}

function holderOf(typed: string, page: 'login' | 'register'): string {
  const isUsername = page === 'login' && /^[^\s@]{1,254}$/.test(typed);
  const holder = isUsername ? typed.toLowerCase().normalize() : normalizeAddress(typed);
  if (!holder) throw refused('bad-value', 'Write your mail address, such as name@example.org.');
  return holder;
}

/** Only the form's POST uses the link up: scanners fetch every link in a mail. */
async function offerLink(visit: Visit): Promise<Response> {
  const token = visit.req.param('token') ?? '';
  const { holder, newName } = await inspectLink(visit.var.tracker, token);
  return render(visit, 'link', { token, holder, newName, registering: newName !== null });
}

async function signIn(visit: Visit): Promise<Response> {
  const { tracker } = visit.var;
  const { next, ...session } = await redeemLink(tracker, visit.req.param('token') ?? '');
  await closeCurrentSession(visit);
  writeCookie(visit, 'session', await openSession(tracker, session), tracker.config.web.session_days);
  tracker.log.info(
    { user: session.user.username, trust: session.trust, client: clientKey(visit) },
    'signed in',
  );
  return seeOther(
    visit,
    next ?? (hasQueue(tracker, actingAt(session.user, session.trust)) ? '/?view=open' : '/'),
  );
}

async function signOut(visit: Visit): Promise<Response> {
  await closeCurrentSession(visit);
  writeCookie(visit, 'session', '', 0);
  return seeOther(visit, '/login');
}

async function closeCurrentSession(visit: Visit): Promise<void> {
  const token = readCookie(visit, 'session');
  if (token) await closeSession(visit.var.tracker.db, token);
}
