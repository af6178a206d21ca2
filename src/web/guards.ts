import type { MiddlewareHandler, Next } from 'hono';
import { ANONYMOUS } from '../security/grant.js';
import { actingAt, anonymousUser } from '../tracker/users/users.js';
import { readCookie } from './cookies.js';
import { checkFormToken, checkSameOrigin } from './csrf.js';
import { type FormLimits, readForm } from './form.js';
import { WEB_ACCESS } from './permissions.js';
import { notFound, Problem } from './problem.js';
import { findSession } from './sessions.js';
import type { Visit, Web } from './visit.js';

const safetyHeaders = {
  'Content-Security-Policy':
    "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

const smallForm: FormLimits = { bytes: 256 * 1024, files: 0 };

export async function withSafetyHeaders(visit: Visit, next: Next): Promise<void> {
  for (const [name, value] of Object.entries(safetyHeaders)) visit.header(name, value);
  await next();
}

export async function identifyVisitor(visit: Visit, next: Next): Promise<void> {
  const { tracker } = visit.var;
  const token = readCookie(visit, 'session');
  const session = token ? await findSession(tracker, token) : null;
  visit.set(
    'actor',
    actingAt(session?.user ?? (await anonymousUser(tracker.db.read)), session?.trust ?? 'address'),
  );
  // Postgres rejects NUL in text, so a URL with one is refused here.
  if (visit.req.url.includes('%00')) throw new Problem(400, 'The address holds a NUL character.');
  await next();
}

/** Limits how many bytes of forms are in memory at once. A single form is always let in. */
export function uploadBudget(): MiddlewareHandler<Web> {
  let inFlight = 0;
  return async (visit, next) => {
    const bytes = Math.min(Number(visit.req.header('Content-Length') ?? Infinity), formLimits(visit).bytes);
    if (bytes <= smallForm.bytes) return next();
    if (inFlight > 0 && inFlight + bytes > visit.var.tracker.config.limits.bytes_in_flight)
      throw new Problem(503, 'Too many large files are arriving just now. Send the form again in a moment.');
    inFlight += bytes;
    await next().finally(() => (inFlight -= bytes));
  };
}

/** Reads what a POST sent, and lets it pass only if it comes from one of our own pages. */
export async function acceptForm(visit: Visit, next: Next): Promise<void> {
  checkSameOrigin(visit);
  visit.set('form', await readForm(visit.env.incoming, formLimits(visit)));
  if (visit.var.form.fault) throw visit.var.form.fault;
  checkFormToken(visit);
  await next();
}

/** Only someone who could attach a file gets to send as much as a mail may hold. */
function formLimits({ var: { tracker, actor } }: Visit): FormLimits {
  const { classes, security, config } = tracker;
  const mayEdit = [...classes.keys()].some((name) => security.grantsOn(actor, 'Edit', name).length > 0);
  return mayEdit ? { bytes: config.limits.message_bytes, files: config.limits.mime_parts } : smallForm;
}

export async function requireWebAccess({ var: { tracker, actor } }: Visit, next: Next): Promise<void> {
  if (!tracker.security.hasClassPermission(actor, WEB_ACCESS))
    throw new Problem(403, 'Sign in to see this tracker.');
  await next();
}

export async function requireSignedIn(visit: Visit, next: Next): Promise<void> {
  if (visit.var.actor.username === ANONYMOUS) throw new Problem(403, 'Sign in to see your own page.');
  await next();
}

/** The functions behind the admin pages check for themselves. This makes the pages look absent. */
export async function onlyForAdmins({ var: { tracker, actor } }: Visit, next: Next): Promise<void> {
  if (!tracker.security.hasClassPermission(actor, 'Access')) throw notFound();
  await next();
}
