import { keysByAddress } from '../identity/keys.js';
import { answerAllowance, inboxOf } from '../outgoing/outbox.js';
import { usersNamed } from '../outgoing/recipients.js';
import { findItem } from '../tracker/items.js';
import { userByAddress } from '../tracker/users/users.js';
import { senderAllowance } from './allowances.js';
import { otherRecipients } from './identify.js';
import { acceptedCopies } from './log/duplicates.js';
import type { SentMail } from './mail.js';
import { formerTitles } from './plan/own-subject.js';
import { traceLineage } from './route/threads.js';
import { markedSenders } from './spam/senders.js';

/**
 * Makes in one round trip the lookups that the steps would make one by one. This is only for speed:
 * `mail.read` remembers the answers, and a step fetches whatever is missing here.
 */
export async function prefetch(mail: SentMail): Promise<void> {
  const { tracker, read, from, subject, destination, seal, domain } = mail;
  const designator = subject.designator ?? destination.designator;
  await Promise.all([
    ...[from, ...otherRecipients(mail)].map(({ address }) => userByAddress(read, address)),
    acceptedCopies(mail),
    traceLineage(mail),
    markedSenders(read, inboxOf(from.address)),
    senderAllowance(mail, seal ? 'admin-key' : domain.proved ? 'domain' : 'address'),
    seal && keysByAddress(read, from.address),
    designator && findItem(read, designator),
    designator && formerTitles(mail, designator),
    !designator && !subject.isReply && answerAllowance(tracker.config, read, from.address),
    !designator && usersNamed(tracker, read, tracker.config.tracker.announce_to),
  ]);
}
