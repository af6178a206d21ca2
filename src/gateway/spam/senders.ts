import { inboxOf } from '../../outgoing/outbox.js';
import { reaches, type Trust } from '../../security/trust.js';
import { defineLookup, type Facts } from '../../store/lookups.js';
import { defineWrite } from '../../store/writes.js';

/** This line in the mail log is how undoing a spam mark finds the mail that the mark has held. */
export const HELD_FOR_MARK = 'Spam: a moderator has marked earlier mail from this address';

/** By inbox. `proved`: the marked mail was proved to be the address's own. */
export const markedSenders = defineLookup<{ address: string; proved: boolean }[]>(
  `select json_agg(json_build_object('address', address, 'proved', proved)) from spam_senders where inbox = asked.key`,
);

/** Releasing a sender's mail says that they are no spammer. */
export const senderCleared = defineWrite<{ address: string }>({
  name: 'cleared_senders',
  columns: 'address text',
  sql: 'cleared as (delete from spam_senders using cleared_senders as given where spam_senders.address = given.address)',
});

/**
 * Unproved spam may have been forged, so its mark does not hold proved mail from that address. A mark on `ann+x@` holds
 * mail from unregistered variants of the address, but not from the user `ann@`.
 */
export async function isFromSpammer(
  facts: Facts,
  address: string,
  trust: Trust,
  isNew: boolean,
): Promise<boolean> {
  const marks = (await markedSenders(facts, inboxOf(address))) ?? [];
  return marks.some(
    (mark) => (isNew || mark.address === address) && (mark.proved || !reaches(trust, 'token')),
  );
}
