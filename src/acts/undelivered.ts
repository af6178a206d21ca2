/** An answer that did not arrive is no answer: its author is told, and the item waits again. */

import { say } from '../language/words.js';
import {
  findUnreported,
  isLost,
  knownRecipients,
  readDeliveries,
  reported,
  type Unreported,
} from '../outgoing/deliveries.js';
import { queued } from '../outgoing/outbox.js';
import { Conflict } from '../store/errors.js';
import { noRemovalSince } from '../store/removals.js';
import type { Write } from '../store/writes.js';
import { undelivered } from '../tracker/change/undelivered.js';
import { designate, type ItemClass } from '../tracker/classes.js';
import { type Item, itemJson } from '../tracker/items.js';
import { readersOf } from '../tracker/readership.js';
import { Refused } from '../tracker/refusals.js';
import { isClosed } from '../tracker/statuses.js';
import type { Tracker } from '../tracker/tracker.js';
import { asRecipient, userByName, usersByName } from '../tracker/users/users.js';
import { showValue } from '../tracker/values.js';
import { commandCaller } from './caller.js';
import { carryOut, locate } from './carry-out.js';

const BATCH = 200;
const MOST_NAMED = 10;

/** Gives whether there was anything to report. */
export async function reportUndelivered(tracker: Tracker): Promise<boolean> {
  const unreported = await findUnreported(tracker.db, BATCH);
  for (const each of unreported)
    await report(tracker, each).catch((error: unknown) => {
      // Another daemon has done it, or the next round will.
      if (!(error instanceof Conflict)) throw error;
    });
  return unreported.length > 0;
}

async function report(tracker: Tracker, unreported: Unreported): Promise<void> {
  const premise = await noRemovalSince(tracker.db.facts);
  const writes = await consequencesOf(tracker, unreported);
  const marks = unreported.rows.map(({ id, hasEnded }) => reported({ id, ended: hasEnded }));
  await tracker.db.commit([premise, ...writes, ...marks]);
}

interface Message {
  author: string;
  item: Item;
  /** Its author has written no later message on the item. */
  isLatest: boolean;
}

async function consequencesOf(tracker: Tracker, { entry, rows }: Unreported): Promise<Write[]> {
  const { db } = tracker;
  const [message] = await db.query<Message>(
    `select author, ${itemJson} as item, not exists (
       select from journal as later where later.item = journal.item and later.position > journal.position
         and later.author = journal.author and later.text is not null and not later.internal) as "isLatest"
     from journal join items on items.key = journal.item
     where journal.id = $1 and text is not null and not internal and items.hidden is null`,
    [entry],
  );
  const author = message && (await userByName(db.facts, message.author));
  if (!message || !author) return [];
  const { item } = message;
  const readers = readersOf(tracker, item);
  // Only staff learn to whom a message went. A retired author was staff when they wrote.
  if (!readers.isStaff({ ...author, retired: false })) return [];

  const deliveries = (await readDeliveries(db, [entry], null)).get(entry)?.deliveries ?? [];
  const recipients = await usersByName(
    db.facts,
    deliveries.map(({ recipient }) => recipient),
  );
  const customers = new Set(recipients.flatMap((user) => (readers.awaitsAnswers(user) ? user.username : [])));
  const toCustomers = deliveries.filter(({ recipient }) => customers.has(recipient));
  const lost = toCustomers.filter(isLost);
  const isUnanswered =
    lost.some(({ recipient }) => recipient === item.values.creator) ||
    (lost.length > 0 && !toCustomers.some((each) => !isLost(each) && each.state !== 'not sent'));
  const news = lost.filter(({ recipient }) =>
    rows.some((row) => row.hasEnded && row.recipient === recipient),
  );

  // The item is opened before the rows are marked, so that a crash in between loses neither.
  if (isUnanswered && news.length > 0 && message.isLatest) await reopen(tracker, item);
  const [address] = author.addresses;
  const known = await readDeliveries(db, [entry], await knownRecipients(tracker, asRecipient(author), item));
  const nameable = new Set(known.get(entry)?.deliveries.map(({ recipient }) => recipient));
  const named = news.filter(({ recipient }) => nameable.has(recipient));
  const variables = {
    id: designate(item),
    lost: named.slice(0, MOST_NAMED),
    more: Math.max(named.length - MOST_NAMED, 0),
    waits: isUnanswered && message.isLatest,
  };
  const content = { template: 'undelivered', subject: say('subject-undelivered'), variables };
  const isTold = named.length > 0 && address && readers.includes(author, 'nosy');
  return [
    undelivered({ id: entry, value: isUnanswered }),
    ...(isTold ? [queued({ kind: 'answer', recipient: address, entry, content })] : []),
  ];
}

/** Nobody is mailed, because the customer cannot be. */
async function reopen(tracker: Tracker, stored: Item): Promise<void> {
  const caller = { ...(await commandCaller(tracker)), via: 'housekeeping' } as const;
  try {
    await carryOut(caller, async (facts) => {
      const { item, itemClass } = await locate(caller, facts, designate(stored));
      const text = reopenedStatus(itemClass, item);
      return text ? [{ item, itemClass, assignments: [{ property: 'status', text }], quiet: true }] : [];
    });
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    tracker.log.warn(
      { item: designate(stored), error: error.message },
      'an answer did not arrive, and its item stays closed',
    );
  }
}

/** Where a customer's message would move a closed item, or else the first status that is open. */
function reopenedStatus({ workflow, properties }: ItemClass, { values }: Item): string | undefined {
  if (!isClosed(workflow, values.status)) return undefined;
  const statuses = [
    workflow.onMessage.get(showValue(values.status)),
    ...(properties.get('status')?.values ?? []),
  ];
  return statuses.find((status) => status !== undefined && !isClosed(workflow, status));
}
