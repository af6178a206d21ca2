import { publicUrl } from '../config/public-url.js';
import { saveKey } from '../identity/keys.js';
import { describeProof, trustOf } from '../identity/proof.js';
import { say, sentences, series } from '../language/words.js';
import { ANONYMOUS } from '../security/grant.js';
import type { Designator } from '../tracker/classes.js';
import { findItem } from '../tracker/items.js';
import { EMAIL_REGISTRATION, maySee, WEB_REGISTRATION } from '../tracker/permissions.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import { asRecipient, type User } from '../tracker/users/users.js';
import { withTrustHints } from './answers/trust-hints.js';
import type { Sender } from './identify.js';
import { isMarkedAsNote, type ProvedMail } from './mail.js';
import { route } from './route.js';
import { findNamed } from './route/match.js';
import { senderAllowance } from './screen.js';
import { traceLineage } from './threads.js';
import type { Verdict } from './verdict.js';

export async function attribute(mail: ProvedMail, sender: Sender, verdict: Verdict): Promise<Verdict> {
  const { user, isNew, proof } = sender;
  const trust = trustOf(proof, 'mail');
  const counted = verdict.outcome === 'duplicate' ? [] : (await senderAllowance(mail, trust)).spend();
  const isTurnedAway = verdict.outcome === 'refused' || verdict.outcome === 'held';
  // A stolen key must stop counting even if the mail that revokes it is not accepted.
  const revoked = isTurnedAway ? proof.keys.revocations.map((key) => saveKey(user.username, key)) : [];
  return {
    ...verdict,
    ...('refusal' in verdict && {
      refusal: withTrustHints(mail, proof, toldToStranger(mail, user, verdict.refusal)),
    }),
    user: isNew && !('change' in verdict) ? undefined : user.username,
    trust,
    isAutomatic: mail.marks.isAutomatic || verdict.isAutomatic === true,
    ...(isTurnedAway && (await wouldHaveGone(mail, sender))),
    ...(verdict.outcome === 'duplicate' && { hidesItem: await isMovedOutOfSight(mail, user, verdict.item) }),
    writes: [...verdict.writes, ...counted, ...revoked, ...mail.custody.writes],
    explanation: [
      `Sender: ${mail.from.address}, ${isNew ? 'not yet a user' : `as ${user.username}`}`,
      ...describeProof(proof),
      ...(mail.spam.summary ? [mail.spam.summary] : []),
      ...verdict.explanation,
    ],
  };
}

async function isMovedOutOfSight(
  { rules, facts }: ProvedMail,
  user: User,
  named: Designator | null,
): Promise<boolean> {
  const item = named && (await findItem(facts, named));
  return item?.movedTo ? !maySee(rules, asRecipient(user), item) : false;
}

/** A held or refused mail is shown only to those who could read it where it was meant to go. */
async function wouldHaveGone(mail: ProvedMail, sender: Sender): Promise<Pick<Verdict, 'isNote' | 'about'>> {
  const [lineage, named, routed] = await Promise.all([
    traceLineage(mail),
    findNamed(mail),
    route(mail, sender),
  ]);
  const items = [named, routed].map((found) => (found && !isRefusal(found) ? found.item : null));
  return {
    isNote: isMarkedAsNote(mail) || lineage.internal,
    about: [...new Set([...items, ...lineage.items].flatMap((item) => item?.key ?? []))],
  };
}

/** A stranger who may not register acts as `anonymous`. "anonymous lacks Edit" would not tell them what to do. */
function toldToStranger({ rules, from }: ProvedMail, user: User, refusal: Refusal): Refusal {
  if (user.username !== ANONYMOUS || !['not-permitted', 'no-such-item'].includes(refusal.reason))
    return refusal;
  const holds = (permission: string): boolean =>
    rules.security.hasClassPermission(asRecipient(user), permission);
  const site = publicUrl(rules.config);
  const ways = series('or', [
    say('stranger-use-registered'),
    holds(EMAIL_REGISTRATION) && say('stranger-register-by-mail'),
    holds(WEB_REGISTRATION) &&
      (site ? say('stranger-register-at', { url: `${site}/register` }) : say('stranger-register-on-pages')),
    !holds(WEB_REGISTRATION) && say('stranger-ask-admin'),
  ]);
  const own = refusal.lacksGrant ? undefined : refusal.advice;

  return { ...refusal, advice: sentences(say('stranger-unknown', { address: from.address, ways }), own) };
}
