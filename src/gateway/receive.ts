import { ConfigError } from '../config/kinds.js';
import type { Config } from '../config/load.js';
import type { DomainFinding } from '../identity/domain/check.js';
import type { Reading } from '../identity/unwrap.js';
import type { Message } from '../mail/message.js';
import { untilSettled } from '../store/contention.js';
import { Conflict, Unavailable } from '../store/errors.js';
import { remembering } from '../store/lookups.js';
import { isRefusal } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import { noticeRefusals } from './answers/refusal-notice.js';
import type { Arrival } from './arrival.js';
import { commit, type Receipt, receiptOf } from './commit.js';
import { digestOf } from './log/duplicates.js';
import type { Delivery } from './log/write.js';
import { decide } from './path.js';
import { read } from './read.js';
import { glance } from './read/parse.js';
import { findDestinations } from './route/destinations.js';
import { screenAutomatic } from './screen.js';
import { parseSubject } from './syntax/subject.js';
import { refuse, type Verdict } from './verdict.js';

/** Every way in hands its mail to this. It gives a receipt for each destination, and never throws. */
export type Receive = (arrival: Arrival) => Promise<Receipt[]>;

interface Examined {
  reading: Reading;
  domain: DomainFinding;
}

export async function receive(tracker: Tracker, arrival: Arrival): Promise<Receipt[]> {
  const examined = await examine(tracker, arrival).catch(onFault);
  const message = 'reading' in examined ? openPartOf(examined.reading) : glance(arrival.raw);
  const deliveries = findDestinations(tracker, arrival.envelope.recipients, message).map(
    (destination, index) => ({
      id: index === 0 ? arrival.id : `${arrival.id}-${index + 1}`,
      arrival,
      destination,
      message,
    }),
  );
  const receipts: Receipt[] = [];
  for (const delivery of deliveries) receipts.push(await settle(tracker, delivery, examined));
  return noticeRefusals(tracker, arrival, message, receipts);
}

function openPartOf({ message, outer, decrypted }: Reading): Message {
  return decrypted ? { ...message, subject: outer.subject } : message;
}

/** The work that is the same for every destination and every attempt. */
async function examine({ config }: Tracker, arrival: Arrival): Promise<Examined | Verdict> {
  const reading = await read(config, arrival);
  if (isRefusal(reading)) return refuse(reading);
  return { reading, domain: await askDomain(config, arrival, reading) };
}

/** The checks load only where there is something to check, which keeps `deliver` quick to start. */
async function askDomain(
  config: Config,
  { raw, envelope }: Arrival,
  reading: Reading,
): Promise<DomainFinding> {
  const { client, from } = envelope;
  const { trusted_authserv: relays, trusted_provider: provider } = config.authentication;
  const stranger = client && !client.trusted ? { ...client, mailFrom: from ?? '' } : null;
  if (!reading.outer.from || (!stranger && !provider && relays.length === 0)) {
    const summary =
      'not checked, as the mail came from a trusted relay or a pipe, and no results are trusted';
    return { proved: null, policy: null, unsure: false, summary };
  }
  const { checkDomain } = await import('../identity/domain/check.js');
  return checkDomain(config, { raw, reading, stranger, envelopeSender: from }, (bytes) =>
    read(config, { raw: bytes }),
  );
}

async function settle(tracker: Tracker, delivery: Delivery, examined: Examined | Verdict): Promise<Receipt> {
  let contested = delivery.message?.from?.address ?? '';
  async function attempt(): Promise<Receipt> {
    const verdict = 'reading' in examined ? await judge(tracker, delivery, examined) : examined;
    if ('change' in verdict && verdict.change.draft.item) contested = verdict.change.itemKey;
    return commit(tracker, delivery, verdict);
  }
  return untilSettled(attempt, () => contested)
    .catch((error: unknown) => commit(tracker, delivery, onFault(error)))
    .catch((error: unknown) =>
      receiptOf(delivery, refuse({ reason: 'unavailable' }, onFault(error).explanation)),
    );
}

async function judge(
  tracker: Tracker,
  { id, arrival, destination }: Delivery,
  { reading, domain }: Examined,
): Promise<Verdict> {
  const automatic = await screenAutomatic(tracker, arrival, reading, destination);
  if (automatic) return automatic;
  const { from, subject } = reading.message;
  if (!from) return refuse({ reason: 'no-sender' });
  // Not spread: with this many fields, V8 would take a slow path for every mail.
  const place = { id, tracker, arrival, destination, from, read: remembering(tracker.db.read) };
  return decide(
    Object.assign(place, reading, {
      subject: parseSubject(subject, tracker.classes),
      digest: digestOf(reading),
    }),
    domain,
  );
}

/** Trouble that passes leaves the mail with its sender. A mail that breaks our code would do so again: we keep it. */
function onFault(error: unknown): Verdict {
  const explanation = [`Fault: ${error instanceof Error ? error.message : String(error)}`];
  if (error instanceof ConfigError) return refuse({ reason: 'misconfigured' }, explanation);
  if (error instanceof Unavailable || error instanceof Conflict)
    return refuse({ reason: 'unavailable' }, explanation);
  return { outcome: 'held', reason: 'fault', explanation, writes: [] };
}
