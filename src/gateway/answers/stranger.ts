import { publicUrl } from '../../config/public-url.js';
import { ANONYMOUS } from '../../security/grant.js';
import { EMAIL_REGISTRATION, WEB_REGISTRATION } from '../../tracker/permissions.js';
import type { Refusal } from '../../tracker/refusals.js';
import { asRecipient, type User } from '../../tracker/users/users.js';
import type { ProvedMail } from '../mail.js';

/** A stranger who may not register acts as `anonymous`. What that user lacks means nothing to them. */
export function toldToStranger({ rules, from }: ProvedMail, user: User, refusal: Refusal): Refusal {
  if (user.username !== ANONYMOUS || !['not-permitted', 'no-such-item'].includes(refusal.reason))
    return refusal;
  const holds = (permission: string): boolean =>
    rules.security.hasClassPermission(asRecipient(user), permission);
  const site = publicUrl(rules.config);
  const ways = [
    'write from the address that you are registered with',
    holds(EMAIL_REGISTRATION) && "register by a mail that goes through your domain's own servers",
    holds(WEB_REGISTRATION)
      ? `register ${site ? `at ${site}/register` : "on the tracker's web pages"}`
      : "ask the tracker's admin to register you",
  ].filter(Boolean);
  const own = refusal.advice?.startsWith(`${ANONYMOUS} lacks`) ? undefined : refusal.advice;
  const advice = [`The address ${from.address} is unknown here: ${ways.join(', or ')}.`, own];
  return { ...refusal, advice: advice.filter(Boolean).join(' ') };
}
