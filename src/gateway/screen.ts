import { trustOf } from '../identity/proof.js';
import { reaches } from '../security/trust.js';
import { remembering } from '../store/lookups.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import { registrationAllowance, senderAllowance } from './allowances.js';
import { answerHelp, asksForHelp } from './answers/help.js';
import type { Delivery } from './delivery.js';
import type { Sender } from './identify.js';
import { digestOf, findDuplicate, findRemoved } from './log/duplicates.js';
import type { ProvedMail, SentMail } from './mail.js';
import type { Examined } from './read.js';
import { screenMachines } from './screen/machines.js';
import { HELD_FOR_MARK, isFromSpammer } from './spam/senders.js';
import { parseSubject } from './syntax/subject.js';
import { refuse, type Verdict } from './verdict.js';

/**
 * Turns away mail that is unreadable, is a machine's answer, or has no From. For any other, parses the
 * subject and builds the mail that `authenticate` is handed.
 */
export async function screenMessage(
  delivery: Delivery,
  examined: Examined | Refusal,
): Promise<SentMail | Verdict> {
  if (isRefusal(examined)) return refuse(examined);
  const { reading, domain, spam } = examined;
  const ignored = await screenMachines(delivery, reading.message);
  if (ignored) return (await findRemoved(delivery.tracker.db.read, reading)) ?? ignored;
  const { from, subject } = reading.message;
  if (!from) return refuse({ reason: 'no-sender' });

  const { id, tracker, arrival, destination, message } = delivery;
  const logged = {
    id,
    sender: message?.from?.address,
    messageId: message?.messageId,
    size: arrival.raw.length,
  };
  // `Object.assign` and not a spread, which is slow in V8 for this many fields.
  return Object.assign({ logged, tracker, arrival, destination, from, domain, spam }, reading, {
    read: remembering(tracker.db.read),
    subject: parseSubject(subject, tracker.classes),
    digest: digestOf(reading),
  });
}

/** Makes the checks that need no item: duplicates, rate limits, DMARC, spam and barred senders. It also answers "help". */
export async function screenSender(mail: ProvedMail, sender: Sender): Promise<Verdict | null> {
  const { proof } = sender;
  const duplicate = await findDuplicate(mail);
  if (duplicate) return duplicate;
  if ((await senderAllowance(mail, trustOf(proof, 'mail'))).left <= 0)
    return refuse({ reason: 'sender-rate' });

  const policy = mail.arrival.retry?.release ? null : proof.domain.policy;
  if (policy === 'reject') return refuse({ reason: 'dmarc-reject' });
  const spam = await screenSpam(mail, sender);
  if (spam) return spam;
  if (policy) return { outcome: 'held', reason: 'dmarc-quarantine', explanation: [], writes: [] };

  const objection = await objectionTo(mail, sender);
  if (objection) return refuse(objection);
  return asksForHelp(mail) ? answerHelp(mail, sender) : null;
}

async function screenSpam(
  { read, from, spam, arrival }: ProvedMail,
  { proof, isNew }: Sender,
): Promise<Verdict | null> {
  const held = { outcome: 'held', reason: 'spam', writes: [] } satisfies Partial<Verdict>;
  if (spam.isSpam) return { ...held, explanation: [] };
  const isMarked =
    !arrival.retry?.release && (await isFromSpammer(read, from.address, trustOf(proof, 'mail'), isNew));
  return isMarked ? { ...held, explanation: [HELD_FOR_MARK] } : null;
}

/** Why this sender may not act at all. */
async function objectionTo(mail: ProvedMail, { user, isNew, proof }: Sender): Promise<Refusal | null> {
  const trust = trustOf(proof, 'mail');
  if (user.retired) return { reason: 'retired' };
  if (mail.isOthersCiphertext) return { reason: 'wrong-author' };
  if (!reaches(trust, user.requiredTrust)) {
    const advice = `It needs ${user.requiredTrust} trust, and has ${trust} trust.`;
    return { reason: 'trust-required', advice, needs: user.requiredTrust };
  }
  return isNew && (await registrationAllowance(mail)).left <= 0 ? { reason: 'registration-rate' } : null;
}
