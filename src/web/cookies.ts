import { getCookie, setCookie } from 'hono/cookie';
import { publicUrl } from '../config/public-url.js';
import { digestOf, newToken, sameToken } from '../store/tokens.js';
import { refused } from '../tracker/refusals.js';
import type { Visit } from './visit.js';

const secretOf = (visit: Visit): string | undefined =>
  readCookie(visit, 'session') ?? readCookie(visit, 'visitor');

const tokenFor = (secret: string): string => digestOf(`form ${secret}`).toString('hex');

/** The CSRF token for a form's hidden field. It is derived from a cookie that no other site can read. */
export function formToken(visit: Visit): string {
  const known = secretOf(visit);
  if (known) return tokenFor(known);
  const secret = newToken();
  writeCookie(visit, 'visitor', secret);
  return tokenFor(secret);
}

export function checkFormToken(visit: Visit): void {
  const secret = secretOf(visit);
  if (secret && sameToken(visit.var.form.text('_csrf') ?? '', tokenFor(secret))) return;
  throw refused(
    'not-permitted',
    'This form is out of date, or cookies are off. Load its page again and resend it.',
  );
}

/** Refuses a request that the browser marks as coming from another site. Other clients send no such mark. */
export function checkSameOrigin(visit: Visit): void {
  const relation = visit.req.header('Sec-Fetch-Site');
  const origin = visit.req.header('Origin');
  const isForeign = relation === 'cross-site' || relation === 'same-site';
  const isVouched = relation === 'same-origin' && origin === 'null';
  if (isForeign || (origin !== undefined && !isVouched && !isOwnOrigin(visit, origin)))
    throw refused('not-permitted', 'This form was sent from another site.');
}

function isOwnOrigin(visit: Visit, origin: string): boolean {
  const configured = publicUrl(visit.var.caller.tracker.config);
  if (configured && new URL(configured).origin === origin) return true;
  return URL.canParse(origin) && new URL(origin).host === visit.req.header('Host');
}

/** `visitor` ties a form to a browser that has no session yet. */
type Cookie = 'session' | 'visitor';

/** The `__Host-` prefix keeps a neighbouring host from planting the cookie. Browsers accept it under https only. */
function nameOf(visit: Visit, cookie: Cookie): string {
  return `${visit.var.site.isHttps ? '__Host-' : ''}postern_${cookie}`;
}

export function readCookie(visit: Visit, cookie: Cookie): string | undefined {
  return getCookie(visit, nameOf(visit, cookie)) || undefined;
}

/** Lax and not Strict, or a link in a notification would open signed out. Zero days removes the cookie. */
export function writeCookie(visit: Visit, cookie: Cookie, token: string, days?: number): void {
  setCookie(visit, nameOf(visit, cookie), token, {
    path: '/',
    httpOnly: true,
    sameSite: 'Lax',
    secure: visit.var.site.isHttps,
    maxAge: days === undefined ? undefined : days * 86_400,
  });
}
