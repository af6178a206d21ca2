import { untilSettled } from '../store/contention.js';
import { noRemovalSince } from '../store/removals.js';
import { isRefusal, refusalOf } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import { mayBeForged } from './answerable.js';
import { noticeRefusals } from './answers/refusal-notice.js';
import type { Arrival } from './arrival.js';
import { commit } from './commit.js';
import type { Delivery } from './delivery.js';
import { deferForDns } from './dns-failure.js';
import { followPath } from './path.js';
import { openPartOf, read } from './read.js';
import { overall, type Receipt, receiptOf } from './receipt.js';
import { findDestinations } from './route/destinations.js';
import { refuse, type Verdict } from './verdict.js';

/** Every way in hands its mail to this. It gives a receipt for each destination, and never throws. */
export type Receive = (arrival: Arrival) => Promise<Receipt[]>;

export async function receive(tracker: Tracker, arrival: Arrival): Promise<Receipt[]> {
  const reading = read(tracker, arrival);
  // If reading throws, each delivery meets the error again, and is held or deferred for it.
  const examined = await reading.catch(() => null);
  const message = openPartOf(arrival, examined);
  const destinations = findDestinations(tracker, arrival.envelope.recipients, message);
  const receipts: Receipt[] = [];
  for (const [index, destination] of destinations.entries()) {
    const id = index === 0 ? arrival.id : `${arrival.id}-${index + 1}`;
    receipts.push(
      await followUntilSettled({ id, tracker, arrival, destination, message, read: () => reading }),
    );
  }
  const trust = overall(receipts).trust ?? 'address';
  if (examined && !isRefusal(examined) && mayBeForged(examined.spam, examined.domain, trust)) return receipts;
  return noticeRefusals(tracker, arrival, message, receipts);
}

/** Follows the path again after a conflict, records a fault, and defers the mail if even that fails. */
function followUntilSettled(delivery: Delivery): Promise<Receipt> {
  async function attempt(): Promise<Receipt> {
    const deferred = await deferForDns(delivery);
    if (deferred) return deferred;
    // It is not awaited here, so that it travels with the mail's other lookups.
    const premise = noRemovalSince(delivery.tracker.db.read);
    premise.catch(() => undefined);
    return followPath({ ...delivery, premise });
  }
  return untilSettled(attempt, delivery.message?.from?.address ?? '')
    .catch((error: unknown) => commit(delivery, verdictOnFault(error)))
    .catch((error: unknown) =>
      receiptOf(delivery, refuse({ reason: 'unavailable' }, verdictOnFault(error).explanation)),
    );
}

/**
 * If the trouble may pass, the sender is asked to try again. A mail that breaks our own code would break
 * it on every try, so it is held for an admin instead.
 */
function verdictOnFault(error: unknown): Verdict {
  const explanation = [`Fault: ${error instanceof Error ? error.message : String(error)}`];
  const refusal = refusalOf(error);
  const mayPass = refusal.reason === 'misconfigured' || refusal.reason === 'unavailable';
  return mayPass
    ? refuse(refusal, explanation)
    : { outcome: 'held', reason: 'fault', explanation, writes: [] };
}
