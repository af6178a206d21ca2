import { inboxOf } from '../../outgoing/outbox.js';
import { reaches, type Trust } from '../../security/trust.js';
import { defineLookup, type Facts } from '../../store/lookups.js';
import { defineWrite } from '../../store/writes.js';

/** The mail log's line, by which undoing a mark finds the mail that it has held. */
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
 * Spam that proved nothing may have been forged, so it does not stand against the address's proved mail. Nor does
 * spam from `ann+x@` stand against the user `ann@`, but only against new spellings.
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
