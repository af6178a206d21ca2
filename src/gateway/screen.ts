import { trustOf } from '../identity/proof.js';
import { say } from '../language/words.js';
import { reaches, type Trust } from '../security/trust.js';
import { type Allowance, hourlyAllowance } from '../store/tallies.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import { answerHelp, asksForHelp } from './answers/help.js';
import { answerKeyMail, isKeyMail } from './answers/key-mail.js';
import type { Examined } from './examine.js';
import type { Sender } from './identify.js';
import { digestOf, findDuplicate, findRemoved } from './log/duplicates.js';
import { findRemovedOriginal, type ListCopy, type Namesakes } from './log/list-copies.js';
import type { Mail, ProvedMail, SentMail, Setting } from './mail.js';
import { screenMachines } from './screen/machines.js';
import { HELD_FOR_MARK, isFromSpammer } from './spam/senders.js';
import { parseSubject } from './syntax/subject.js';
import { refuse, type Verdict } from './verdict.js';

/**
 * Turns away mail that is unreadable, is a machine's answer, or has no From. For any other, parses the
 * subject and builds the mail that `authenticate` is handed.
 */
export async function screenMessage(
  setting: Setting,
  examined: Examined | Refusal,
): Promise<SentMail | Verdict> {
  if (isRefusal(examined)) return refuse(examined);
  const { reading, domain, spam } = examined;
  const ignored = await screenMachines(setting, reading.message);
  if (ignored) return (await findRemoved(setting.facts, reading)) ?? ignored;
  const removed = await findRemovedOriginal(setting.facts, reading);
  if (removed) return removed;
  const { from, subject: written } = reading.message;
  if (!from) return refuse({ reason: 'no-sender' });
  const subject = parseSubject(written, setting.rules.classes);
  return { ...setting, ...reading, from, domain, spam, subject, digest: digestOf(reading) };
}

export async function screenSender(
  mail: ProvedMail,
  sender: Sender,
  { copy, weaker }: Namesakes,
): Promise<Verdict | null> {
  const { proof } = sender;
  const duplicate = await findDuplicate(mail, weaker);
  if (duplicate) return duplicate;
  if (copy && !copy.isWeaker && copy.uncredited !== mail.from.address) return duplicateOf(copy);
  if ((await senderAllowance(mail, trustOf(proof, 'mail'))).left <= 0)
    return refuse({ reason: 'sender-rate' });

  const policy = mail.run.overridesScreens ? null : proof.domain.policy;
  if (policy === 'reject') return refuse({ reason: 'dmarc-reject' });
  const spam = await screenSpam(mail, sender);
  if (spam) return spam;
  if (policy) return { outcome: 'held', reason: 'dmarc-quarantine', explanation: [], writes: [] };

  const objection = await objectionTo(mail, sender);
  // A revocation takes the trust of the very mail that brings it, and must not be refused for that.
  const isExcused = objection?.reason === 'trust-required' && proof.keys.revocations.length > 0;
  if ((!objection || isExcused) && isKeyMail(mail, sender)) return answerKeyMail(mail, sender);
  if (objection) return refuse(objection);
  return asksForHelp(mail) ? answerHelp(mail, sender) : null;
}

export function duplicateOf({ item }: ListCopy): Verdict {
  const explanation = ['The same mail was accepted before, by another way such as a mailing list'];
  return { outcome: 'duplicate', item, isRemoved: false, explanation, writes: [] };
}

async function screenSpam(
  { facts, from, spam, run }: ProvedMail,
  { proof, isNew }: Sender,
): Promise<Verdict | null> {
  const held = { outcome: 'held', reason: 'spam', writes: [] } satisfies Partial<Verdict>;
  if (spam.isSpam) return { ...held, explanation: [] };
  const isMarked =
    !run.overridesScreens && (await isFromSpammer(facts, from.address, trustOf(proof, 'mail'), isNew));
  return isMarked ? { ...held, explanation: [HELD_FOR_MARK] } : null;
}

async function objectionTo(mail: ProvedMail, { user, isNew, proof }: Sender): Promise<Refusal | null> {
  const trust = trustOf(proof, 'mail');
  if (user.retired) return { reason: 'retired' };
  if (mail.isOthersCiphertext) return { reason: 'wrong-author' };
  if (!reaches(trust, user.requiredTrust)) {
    const advice = say('account-needs-trust', { needs: user.requiredTrust, trust });
    return { reason: 'trust-required', advice, needs: user.requiredTrust };
  }
  return isNew && (await registrationAllowance(mail)).left <= 0 ? { reason: 'registration-rate' } : null;
}

/** Each trust level counts apart, so that forged mail cannot use up the allowance of proved mail. */
export function senderAllowance({ rules, facts, run, from }: Mail, trust: Trust): Promise<Allowance> {
  const limit = run.isLimited ? rules.config.limits.sender_messages_per_hour : 0;
  return hourlyAllowance(facts, `mails ${trust} ${from.address}`, limit);
}

export function registrationAllowance({ rules, facts, run }: Mail): Promise<Allowance> {
  return hourlyAllowance(
    facts,
    'registrations',
    run.isLimited ? rules.config.limits.registrations_per_hour : 0,
  );
}
