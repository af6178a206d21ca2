import { defineWrite, type Write } from '../../store/writes.js';
import { changesNothing } from '../../tracker/change/entries.js';
import { refusalText } from '../../tracker/refusals.js';
import { withoutTokens } from '../../tracker/users/reply-tokens.js';
import { runOf } from '../arrival.js';
import type { Delivery } from '../mail.js';
import { storedId } from '../threads.js';
import { reasonOf, type Verdict } from '../verdict.js';

const NAMING_BYTES = 256 * 1024;
const MOST_NAMES = 200;

const columns = `id text, received timestamptz, envelope jsonb, size integer, sender text, subject text, message_id text,
  outcome text, reason text, explanation text[], username text, trust text, item text, digest text, copy integer,
  destination text, pruned boolean, note boolean, automatic boolean, html boolean, removed boolean, about text[],
  names text[]`;

const hasUser = (row: string): string => `${row}.username <> 'anonymous'`;
const concerns = (row: string): string =>
  `case when ${row}.names is not null then array_remove(items_named(${row}.names) || ${row}.about || ${row}.item, null) end`;

const newMail = defineWrite<object>({
  name: 'new_mails',
  columns,
  sql: `logged as (
    insert into mails select id, received, envelope, size, sender, subject, message_id, outcome, reason, explanation,
      username, trust, item, decode(digest, 'base64'), copy, destination, pruned, note, automatic, html, removed, about,
      case when ${hasUser('new_mails')} then null else holder_of(sender) end, ${concerns('new_mails')}
    from new_mails)`,
});

const retriedMail = defineWrite<object>({
  name: 'retried_mails',
  columns,
  sql: `relogged as (
    update mails set
      (sender, subject, message_id, reason, explanation, username, trust, item, digest, copy, destination, note, automatic, about) =
        (retried.sender, retried.subject, retried.message_id, retried.reason, retried.explanation, retried.username,
         retried.trust, retried.item, decode(retried.digest, 'base64'), retried.copy, retried.destination, retried.note,
         retried.automatic, retried.about),
      owner = case when ${hasUser('retried')} then null else coalesce(mails.owner, mails.username, holder_of(retried.sender)) end,
      concerns = ${concerns('retried')},
      outcome = case when mails.outcome in ('held', 'refused', 'ignored') and (retried.removed or not mails.removed) then retried.outcome else conflict()::text end
    from retried_mails as retried where mails.id = retried.id)`,
});

/** The key of a mail's raw bytes, which all its log rows share. */
export function rawKey(id: string): string {
  return id.replace(/-\d+$/, '');
}

export function isRemovedAgain(verdict: Verdict): boolean {
  return verdict.outcome === 'duplicate' && verdict.isRemoved;
}

export function logWrite(delivery: Delivery, verdict: Verdict): Write {
  if (!isRemovedAgain(verdict)) return rowWrite(delivery, verdict);
  const { via } = delivery.arrival.envelope;
  const explanation = ['The same mail came before, and its content was removed'];
  const arrival = { ...delivery.arrival, envelope: { via, recipients: [] } };
  return rowWrite({ ...delivery, arrival, message: null }, { ...verdict, explanation, user: undefined });
}

function rowWrite(delivery: Delivery, verdict: Verdict): Write {
  const { id, arrival, destination, message } = delivery;
  const hasEntry = 'change' in verdict && !changesNothing(verdict.change);
  const item =
    'change' in verdict ? verdict.change.itemKey : verdict.outcome === 'duplicate' ? verdict.item?.key : null;
  return (runOf(arrival).isLogged ? retriedMail : newMail)({
    id,
    received: arrival.received,
    envelope: { ...arrival.envelope, recipients: [destination.recipient] },
    size: Math.min(arrival.oversize ?? arrival.raw.length, 2 ** 31 - 1),
    sender: message?.from?.address,
    subject: storable(message?.subject ?? ''),
    message_id: message?.messageId && storedId(message.messageId),
    outcome: verdict.outcome,
    reason: reasonOf(verdict),
    explanation: explanationOf(verdict).map(storable),
    username: verdict.user,
    trust: verdict.trust,
    item,
    ...verdict.marker,
    pruned: arrival.oversize !== undefined || isRemovedAgain(verdict),
    removed: isRemovedAgain(verdict),
    note: verdict.isNote ?? false,
    about: verdict.about,
    names: hasEntry ? undefined : item ? [] : itemNamesIn(delivery),
    html: message?.hasHtml,
    automatic: verdict.isAutomatic ?? false,
  });
}

/** The designators and Message-IDs in a mail that is not filed. A bounce has them only in the mail that it returns. */
function itemNamesIn({ tracker, arrival, destination, message }: Delivery): string[] {
  const text = [
    destination.recipient,
    message?.subject,
    message?.text.slice(0, NAMING_BYTES),
    arrival.raw.toString('latin1', 0, NAMING_BYTES),
  ].join('\n');
  const designator = `(?<![a-z\\d_])(?:${[...tracker.classes.keys()].join('|')})\\d{1,9}(?![a-z\\d])`;
  const names = text.match(new RegExp(`<[!-;=?A-~]{1,250}@[!-;=?-~]{1,248}>|${designator}`, 'gi'));
  return [...new Set(names)].slice(0, MOST_NAMES);
}

export function explanationOf(verdict: Verdict): string[] {
  return 'refusal' in verdict
    ? [...verdict.explanation, `Reply: ${refusalText(verdict.refusal)}`]
    : verdict.explanation;
}

/** Removes what Postgres would reject. A mail may be held for just such text, and its log row must still be written. */
function storable(text: string): string {
  return withoutTokens(text.slice(0, 2000)).toWellFormed().replaceAll('\0', '');
}
