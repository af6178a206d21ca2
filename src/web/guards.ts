import type { MiddlewareHandler, Next } from 'hono';
import { ANONYMOUS } from '../security/grant.js';
import { refused } from '../tracker/refusals.js';
import { actingAt, anonymousUser } from '../tracker/users/users.js';
import { personKey } from './client.js';
import { readCookie } from './cookies.js';
import { checkFormToken, checkSameOrigin } from './csrf.js';
import { type FormLimits, FREE_BYTES } from './form/body.js';
import { readForm } from './form/form.js';
import { sharedMemory } from './form/room.js';
import { WEB_ACCESS } from './permissions.js';
import { notFound } from './problem.js';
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

const smallForm: FormLimits = { bytes: FREE_BYTES, files: 0 };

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
  if (visit.req.url.includes('%00')) throw refused('bad-value', 'The address holds a NUL character.');
  await next();
}

/** Reads what a POST sent, and lets it pass only if it comes from one of our own pages. */
export function acceptingForms(): MiddlewareHandler<Web> {
  const roomFor = sharedMemory();
  return async (visit, next) => {
    checkSameOrigin(visit);
    const room = roomFor(personKey(visit), visit.var.tracker.config.limits.bytes_in_flight);
    try {
      visit.set('form', await readForm(visit.env.incoming, formLimits(visit), room));
      if (visit.var.form.fault) throw visit.var.form.fault;
      checkFormToken(visit);
      await next();
    } finally {
      room.release();
    }
  };
}

/** Only someone who could attach a file gets to send as much as a mail may hold. */
function formLimits({ var: { tracker, actor } }: Visit): FormLimits {
  const { classes, security, config } = tracker;
  const mayEdit = [...classes.keys()].some((name) => security.grantsOn(actor, 'Edit', name).length > 0);
  return mayEdit ? { bytes: config.limits.message_bytes, files: config.limits.mime_parts } : smallForm;
}

export async function requireWebAccess({ var: { tracker, actor } }: Visit, next: Next): Promise<void> {
  if (!tracker.security.hasClassPermission(actor, WEB_ACCESS))
    throw refused('not-permitted', 'Sign in to see this tracker.');
  await next();
}

export async function requireSignedIn(visit: Visit, next: Next): Promise<void> {
  if (visit.var.actor.username === ANONYMOUS) throw refused('not-permitted', 'Sign in to see your own page.');
  await next();
}

/** The functions behind the admin pages check for themselves. This makes the pages look absent. */
export async function onlyForAdmins({ var: { tracker, actor } }: Visit, next: Next): Promise<void> {
  if (!tracker.security.hasClassPermission(actor, 'Access')) throw notFound();
  await next();
}
