/**
 * The hidden field `_csrf` has three parts. One is derived from a cookie that no other site can read. One is random,
 * and tells a form that is sent twice from two that say the same. The last is the mark of the user it was made for.
 */

import { publicUrl } from '../config/public-url.js';
import { say } from '../language/words.js';
import { digestOf, newToken, sameToken } from '../store/tokens.js';
import { refused, type Refused } from '../tracker/refusals.js';
import { readCookie, writeCookie } from './cookies.js';
import type { Visit } from './visit.js';

export const TOKEN_FIELD = '_csrf';

const PART = 64;

const secretOf = (visit: Visit): string | undefined =>
  readCookie(visit, 'session') ?? readCookie(visit, 'visitor');

const browserMark = (secret: string): string => digestOf(`form ${secret}`).toString('hex');

export function formToken(visit: Visit): string {
  const known = secretOf(visit);
  const secret = known ?? newToken();
  if (!known) writeCookie(visit, 'visitor', secret);
  return browserMark(secret) + newToken() + visit.var.userMark;
}

interface SentToken {
  nonce: string;
  isOfBrowser: boolean;
  isOfUser: boolean;
  /** It was made for someone who was signed in. */
  hasUser: boolean;
}

export function sentToken(visit: Visit): SentToken {
  const [token, secret] = [visit.var.form.text(TOKEN_FIELD) ?? '', secretOf(visit)];
  const user = token.slice(2 * PART);
  return {
    nonce: token.slice(PART, 2 * PART),
    isOfBrowser: secret !== undefined && sameToken(token.slice(0, PART), browserMark(secret)),
    isOfUser: sameToken(user, visit.var.userMark),
    hasUser: user !== '',
  };
}

/** A form outlasts its session if the same user has signed in again, and the browser says that it is from our page. */
export function tokenFault(visit: Visit): Refused | null {
  const { isOfBrowser, isOfUser, hasUser } = sentToken(visit);
  if (isOfUser && (isOfBrowser || (hasUser && originOf(visit) === 'own'))) return null;
  if (!hasUser) return refused('not-permitted', say('page-form-out-of-date'));
  if (isOfUser) return refused('not-permitted', say('page-form-of-earlier-session'));
  return refused('not-permitted', say(visit.var.userMark ? 'page-form-of-other-user' : 'page-session-ended'));
}

/** The token with which a refused form can be sent again. A stranger's form never gets a valid one. */
export function tokenToResend(visit: Visit): string | null {
  const { isOfBrowser, isOfUser, hasUser } = sentToken(visit);
  const own = visit.var.form.text(TOKEN_FIELD) ?? null;
  if (!tokenFault(visit)) return own;
  if (visit.var.userMark && (isOfBrowser || isOfUser)) return formToken(visit);
  return hasUser ? own : null;
}

/** Browsers say where a form comes from. Other clients do not. */
export function originOf(visit: Visit): 'own' | 'foreign' | 'unsaid' {
  const relation = visit.req.header('Sec-Fetch-Site');
  const origin = visit.req.header('Origin');
  if (relation === 'cross-site' || relation === 'same-site') return 'foreign';
  if (origin === undefined) return 'unsaid';
  return (relation === 'same-origin' && origin === 'null') || isOwnOrigin(visit, origin) ? 'own' : 'foreign';
}

function isOwnOrigin(visit: Visit, origin: string): boolean {
  const configured = publicUrl(visit.var.caller.tracker.config);
  if (configured && new URL(configured).origin === origin) return true;
  return URL.canParse(origin) && new URL(origin).host === visit.req.header('Host');
}
