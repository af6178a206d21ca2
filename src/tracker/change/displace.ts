/** A mail came twice, and the second copy proves more. It takes the place of the first in the journal. */
import type { Value } from '../../security/grant.js';
import type { Trust } from '../../security/trust.js';
import { defineWrite, type Write } from '../../store/writes.js';
import { withoutTokens } from '../users/reply-tokens.js';
import { sameValue } from '../values.js';
import type { Change, NewMessage, Origin, PropertyChange } from './change.js';

export interface Displaced {
  id: string;
  mail: string;
  trust: Trust;
  changes: PropertyChange[];
}

/**
 * The first copy's log row is left without an entry, so it must name its item in `concerns`, or no removal would find
 * it. If the words change, the item is indexed again.
 */
const displacedEntry = defineWrite<Record<string, unknown> & { id: string }>({
  name: 'displacing',
  columns: `id text, former text, mail text, author text, claimed_address text, trust text, fingerprint text, changes jsonb,
    subject text, subject_trust text, signature_fault jsonb`,
  bulky: { text: 'text', full_text: 'text' },
  lock: (row) => row.id,
  exclusive: true,
  sql: `displaced as (
      update journal set
        mail = case when journal.mail = former then later.mail else conflict()::text end, author_name = null,
        (author, claimed_address, trust, fingerprint, changes, text, full_text, subject, subject_trust, signature_fault) =
          (later.author, later.claimed_address, later.trust, later.fingerprint, later.changes, later.text, later.full_text,
           later.subject, later.subject_trust, later.signature_fault)
      from displacing as later where journal.id = later.id),
    displaced_mails as (
      update mails set concerns = array[mails.item] from displacing where mails.id = former),
    reworded as (
      select item from journal join displacing using (id) where journal.text is distinct from displacing.text),
    former_words as (delete from search_parts where item in (table reworded)),
    reworded_entries as (
      insert into unindexed (entry, bytes) select id, coalesce(octet_length(text), 0) from journal
      where item in (table reworded) on conflict do nothing)`,
});

/** What the first copy changed keeps the trust at which it was done. */
export function displacement(entry: Displaced, origin: Origin, message: NewMessage | null): Write {
  const { text, fullText, subject } = message ?? {};
  return displacedEntry({
    id: entry.id,
    former: entry.mail,
    mail: origin.mail,
    author: origin.actor.username,
    claimed_address: origin.claimedAddress,
    trust: origin.actor.trust,
    fingerprint: origin.fingerprint,
    signature_fault: origin.signatureFault,
    changes: entry.changes.map((each) => (each.automatic ? each : { trust: entry.trust, ...each })),
    text: text && withoutTokens(text),
    full_text: fullText && fullText !== text ? withoutTokens(fullText) : undefined,
    subject: subject && withoutTokens(subject.text),
    subject_trust: subject?.trust,
  });
}

/** Gives the item the title and creator that the second copy would have opened it with. Opening takes no right to either. */
export function withOpeningValues(change: Change, opening: Record<string, Value>): Change {
  const changes = Object.entries(opening)
    .filter(([property, to]) => !sameValue(change.values[property], to))
    .map(([property, to]): PropertyChange => ({
      property,
      from: change.values[property] ?? null,
      to,
      automatic: true,
    }));
  return { ...change, values: { ...change.values, ...opening }, changes: [...changes, ...change.changes] };
}
