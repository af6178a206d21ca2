import { say } from '../../language/words.js';
import type { Message } from '../../mail/message.js';
import { automaticAnswers } from '../../outgoing/outbox.js';
import { untilSettled } from '../../store/contention.js';
import { refusalWords } from '../../tracker/refusals.js';
import type { Tracker } from '../../tracker/tracker.js';
import { userByAddress } from '../../tracker/users/users.js';
import { causeOf, isAnswerable } from '../answerable.js';
import { type Arrival, runOf } from '../arrival.js';
import { languageOf } from '../language.js';
import { marksOf } from '../marks.js';
import { overall, type Receipt } from '../receipt.js';

/**
 * Mails the sender the refusals that no SMTP reply can carry: fetched mail has no SMTP dialogue, and SMTP gives one
 * reply for all recipients. If the notice cannot be queued, the mail is deferred.
 */
export async function noticeRefusals(
  tracker: Tracker,
  arrival: Arrival,
  message: Message | null,
  receipts: Receipt[],
): Promise<Receipt[]> {
  // A mail that fails DMARC has a forged From, so a notice would go to someone who never wrote.
  const refused = receipts.filter(
    ({ outcome, reason, isAutomatic }) => outcome === 'refused' && reason !== 'dmarc-reject' && !isAutomatic,
  );
  const { outcome } = overall(receipts);
  const isUntold =
    outcome !== 'deferred' && (arrival.notice ? arrival.notice === 'always' : outcome !== 'refused');
  if (refused.length === 0 || !isUntold || arrival.dryRun || !message?.from) return receipts;
  const mail = { message, envelope: arrival.envelope, run: runOf(arrival), marks: marksOf(message) };
  if (!isAnswerable(tracker, mail)) return receipts;

  const recipient = message.from.address;
  const address = refused[0]?.destination.address;
  const variables = {
    id: arrival.id,
    address,
    refusals: refused.map((receipt) => ({
      recipient: receipt.destination.recipient,
      text: receipt.refusal && refusalWords(receipt.refusal),
    })),
  };
  const content = {
    ...causeOf(mail),
    template: 'refusal',
    subject: say('subject-refusal'),
    through: address,
    language: (await userByAddress(tracker.db.facts, recipient).catch(() => null))
      ? undefined
      : await languageOf(tracker.languages, message, mail.marks.language),
    variables,
  };
  const queue = async (): Promise<unknown> =>
    tracker.db.commit(
      await automaticAnswers(tracker, tracker.db.facts, [{ kind: 'answer', recipient, content }]),
    );
  const deferred = {
    outcome: 'deferred',
    reason: 'unavailable',
    refusal: { reason: 'unavailable' },
  } as const;
  return untilSettled(queue, recipient).then(
    () => receipts,
    () => receipts.map((receipt) => (refused.includes(receipt) ? { ...receipt, ...deferred } : receipt)),
  );
}
