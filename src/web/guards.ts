import type { MiddlewareHandler, Next } from 'hono';
import { isSignedIn, may } from '../acts/caller.js';
import { userMarkOf } from '../acts/forms.js';
import { withSession } from '../acts/sessions.js';
import { say } from '../language/words.js';
import { refused, Refused } from '../tracker/refusals.js';
import { readCookie } from './cookies.js';
import { originOf, sentToken, tokenFault } from './form-token.js';
import { type FormLimits, FREE_BYTES } from './form/body.js';
import { readForm } from './form/form.js';
import type { Room } from './form/room.js';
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
  visit.set('caller', await withSession(visit.var.caller, readCookie(visit, 'session')));
  visit.set('userMark', await userMarkOf(visit.var.caller));
  checkUrl(visit);
  await next();
}

/** Postgres rejects NUL in text, so a URL with one is refused here. */
export function checkUrl({ req }: Visit): void {
  if (req.url.includes('%00')) throw refused('bad-value', say('page-nul-in-address'));
}

export function acceptingForms(roomFor: (visit: Visit) => Room): MiddlewareHandler<Web> {
  return async (visit, next) => {
    if (originOf(visit) === 'foreign') throw refused('not-permitted', say('page-foreign-form'));
    const room = roomFor(visit);
    visit.set('room', room);
    try {
      visit.set('form', await readForm(visit.env.incoming, formLimits(visit), room));
      const { fault } = visit.var.form;
      // After its session has ended, a form with a photo is past a visitor's limits. That is not what to mend.
      if (fault) throw (sentToken(visit).hasUser && tokenFault(visit)) || fault;
      await next();
    } finally {
      room.release();
    }
  };
}

/** Only someone who could attach a file gets to send as much as a mail may hold. */
export function formLimits({ var: { caller } }: Visit): FormLimits {
  const { limits } = caller.tracker.config;
  return may(caller, 'edit some item')
    ? { bytes: limits.message_bytes, files: limits.mime_parts }
    : smallForm;
}

export function requiring(
  right: Parameters<typeof may>[1],
  otherwise: () => Refused,
): MiddlewareHandler<Web> {
  return async (visit, next) => {
    if (!may(visit.var.caller, right)) throw otherwise();
    await next();
  };
}

export async function requireSignedIn(visit: Visit, next: Next): Promise<void> {
  if (!isSignedIn(visit.var.caller)) throw refused('not-permitted', say('page-sign-in-for-own-page'));
  await next();
}
