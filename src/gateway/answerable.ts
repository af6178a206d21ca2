/** A person gets all our mail, another help desk only what people wrote, and a machine nothing. */
import { type Proof, trustOf } from '../identity/proof.js';
import { isNoReply } from '../mail/people/addresses.js';
import { isPlainId } from '../outgoing/addressing.js';
import type { Cause } from '../outgoing/outbox.js';
import type { Trust } from '../security/trust.js';
import type { Rules } from '../tracker/tracker.js';
import { isOurs } from './destinations.js';
import type { ProvedMail } from './mail.js';
import type { SpamFinding } from './spam/judge.js';

const LONGEST_LOOP = 20;
const SYSTEM_ACCOUNT = /^(?:root|daemon|nobody|www-data|apache|cron|mailer-daemon|postmaster)@/;

type Answered = Pick<ProvedMail, 'message' | 'marks' | 'envelope' | 'run'>;

/** Whether a person may read what is sent to the From address. */
export function readsAnswers(rules: Rules, { message, marks, envelope }: Answered): boolean {
  const address = message.from?.address ?? '';
  if (marks.isAlert || isNoReply(address) || isOurs(rules, address)) return false;
  const isSystem = envelope.from === '' || SYSTEM_ACCOUNT.test(address) || marks.isFromCron;
  return !(isSystem && marks.isAutomatic);
}

/** RFC 3834, section 2: no automatic answer to machines, the null sender, or lists other than our own. */
export function isAnswerable(rules: Rules, mail: Answered): boolean {
  const { list, gesture } = mail.message;
  if (list && !list.names.some((name) => isOurs(rules, name))) return false;
  const { run, marks, envelope } = mail;
  return run.tells && !marks.isAutomatic && !gesture && envelope.from !== '' && readsAnswers(rules, mail);
}

export function causeOf({ message, marks }: Answered): Cause {
  const loop = marks.loop.filter((address) => address.includes('@') && address.length < 255);
  return {
    ...(isPlainId(message.messageId) && { messageId: message.messageId }),
    ...(loop.length > 0 && { loop: loop.slice(-LONGEST_LOOP) }),
    ...(marks.isAutomatic && { automatic: true }),
    ...(marks.isFromRoundup && { roundup: true }),
  };
}

/** Whether an automatic answer would probably go to someone who never wrote. */
export function mayBeForged(spam: SpamFinding, domain: Proof['domain'], trust: Trust): boolean {
  return spam.isSpam || (domain.failsSpf === true && !domain.proved && trust === 'address');
}

/** Whether the sender may get an automatic answer: they read it, and probably wrote the mail. */
export function mayBeAnswered(mail: ProvedMail, proof: Proof): boolean {
  return isAnswerable(mail.rules, mail) && !mayBeForged(mail.spam, proof.domain, trustOf(proof, 'mail'));
}
