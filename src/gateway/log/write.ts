import { defineWrite, type Write } from '../../store/writes.js';
import { refusalText } from '../../tracker/refusals.js';
import { withoutTokens } from '../../tracker/users/reply-tokens.js';
import type { Delivery } from '../delivery.js';
import { storedId } from '../route/threads.js';
import { reasonOf, type Verdict } from '../verdict.js';

const columns = `id text, received timestamptz, envelope jsonb, size integer, sender text, subject text, message_id text,
  outcome text, reason text, explanation text[], username text, trust text, item text, digest text, copy integer,
  destination text, pruned boolean, note boolean, automatic boolean, html boolean, removed boolean, about text[]`;

const newMail = defineWrite<object>({
  name: 'new_mails',
  columns,
  sql: `logged as (
    insert into mails select id, received, envelope, size, sender, subject, message_id, outcome, reason, explanation,
      username, trust, item, decode(digest, 'base64'), copy, destination, pruned, note, automatic, html, removed, about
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
      outcome = case when mails.outcome in ('held', 'refused', 'ignored') then retried.outcome else conflict()::text end
    from retried_mails as retried where mails.id = retried.id)`,
});

/** The key of a mail's raw bytes, which all its log rows share. */
export function rawKey(id: string): string {
  return id.replace(/-\d+$/, '');
}

/** The mail came before, and its content has been removed since. */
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

function rowWrite({ id, arrival, destination, message }: Delivery, verdict: Verdict): Write {
  const item =
    'change' in verdict ? verdict.change.itemKey : verdict.outcome === 'duplicate' ? verdict.item?.key : null;
  return (arrival.retry ? retriedMail : newMail)({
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
    html: message?.hasHtml,
    automatic: verdict.isAutomatic ?? false,
  });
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
