import { say } from '../../language/words.js';
import { readBlob } from '../../store/blobs.js';
import { horizon } from '../../store/clock.js';
import { idAt } from '../../store/ids.js';
import { remembering } from '../../store/lookups.js';
import { moderatesMail, requireOnEverything } from '../../tracker/permissions.js';
import { type Bind, parameters } from '../../tracker/query/access-condition.js';
import { excerpt, invalid, Refused } from '../../tracker/refusals.js';
import type { Caller, Tracker } from '../../tracker/tracker.js';
import { overall, type Receipt } from '../receipt.js';
import { receive } from '../receive.js';
import { type LoggedMail, type LogRow, mailAsSeen, receiptAsSeen } from './sight.js';
import { rawKey } from './write.js';

export interface MailFilter {
  ids?: string[];
  from?: string | undefined;
  outcome?: string | undefined;
  releasable?: boolean;
  since?: Date | undefined;
  until?: Date | undefined;
  /** Lists only this many rows: the newest of those that come before the row with the id `before`. */
  limit?: number | undefined;
  before?: string | undefined;
}

/** Oldest first. A moderator sees held and refused mail, and a holder of Access on everything sees all mail. */
export async function listMail(caller: Caller, filter: MailFilter = {}): Promise<LoggedMail[]> {
  const { tracker, actor } = caller;
  const seesAll = tracker.security.hasClassPermission(actor, 'Access');
  if (!moderatesMail(tracker, actor)) requireOnEverything(caller, 'Access');
  const { values, bind } = parameters();
  const tests = [
    ['sender =', filter.from?.toLowerCase()],
    ['outcome =', filter.outcome],
    ['received >=', filter.since],
    ['received <', filter.until],
  ] as const;
  const conditions = tests.flatMap(([test, value]) => (value === undefined ? [] : `${test} ${bind(value)}`));
  if (filter.ids) conditions.push(`id = any (${bind(filter.ids)})`);
  if (!seesAll || filter.releasable) conditions.push(`outcome in ('held', 'refused')`);
  if (filter.releasable) conditions.push('not pruned');
  const limit = bind(filter.limit);
  const stretches = stretchesBefore(filter.before, bind).map(
    (stretch, rank) =>
      `(select ${rank} as rank, * from mails where ${[stretch, ...conditions].join(' and ')} order by id desc limit ${limit})`,
  );
  const rows = await tracker.db.query<LogRow>(
    `select id, received, sender as "from", subject, message_id as "messageId", outcome, reason,
       (select class || number from items where key = mails.item) as item,
       username as "user", trust, size, envelope, explanation, pruned, removed, note, about
     from (${stretches.join(' union all ')}) as mails order by rank, id desc limit ${limit}`,
    values,
  );
  const facts = remembering(tracker.db.facts);
  return Promise.all(rows.reverse().map((row) => mailAsSeen(tracker, facts, actor, row)));
}

/**
 * Conditions for the stretches of the log, the newest first. Ids hold the time, so those given out while a clock was
 * ahead would pass for the newest until their time came. They count as the oldest.
 */
function stretchesBefore(before: string | undefined, bind: Bind): string[] {
  const firstAhead = idAt(horizon().getTime(), 0);
  if (before !== undefined && before >= firstAhead)
    return [`id >= ${bind(firstAhead)} and id < ${bind(before)}`];
  return [`id < ${bind(before ?? firstAhead)}`, `id >= ${bind(firstAhead)}`];
}

export async function showMail(caller: Caller, id: string): Promise<LoggedMail> {
  const [mail] = await listMail(caller, { ids: [id] });
  if (!mail) throw new Refused({ reason: 'not-found', quote: say('mail-with-id', { id: excerpt(id) }) });
  return mail;
}

/** The bytes may hold working reply tokens. To hand them out, use `rawMail`. */
export async function readLogged(caller: Caller, id: string): Promise<Buffer> {
  const { tracker } = caller;
  const mail = await showMail(caller, id);
  if (!mail.withheld) return bytesOf(tracker, mail);
  const advice = say('mail-withheld', { readers: mail.withheld.readers.join(', ') });
  throw new Refused({ reason: 'not-permitted', quote: say('mail-text', { id }), advice });
}

async function bytesOf({ db }: Tracker, { id, pruned, removed, reason }: LoggedMail): Promise<Buffer> {
  const raw = pruned ? null : await readBlob(db, rawKey(id));
  if (raw) return raw;
  const cause = reason === 'too-large' ? say('mail-too-large-to-keep') : say('mail-pruned');
  throw new Refused({
    reason: 'not-found',
    quote: say('mail-raw-bytes', { id }),
    advice: removed ? say('mail-removed') : cause,
  });
}

export function isRetriable({ outcome, pruned }: LoggedMail): boolean {
  return !pruned && ['held', 'refused', 'ignored'].includes(outcome);
}

/** Decides a mail again under today's rules, as of when it came. Its log row takes the new outcome. */
export async function retryMail(caller: Caller, id: string, release = false): Promise<Receipt> {
  const { tracker, actor } = caller;
  if (!moderatesMail(tracker, actor)) requireOnEverything(caller, 'Edit');
  const mail = await showMail(caller, id);
  if (!mail.pruned && !isRetriable(mail)) {
    throw invalid(say('mail-has-outcome', { id, outcome: mail.outcome }), say('mail-not-retriable'));
  }
  const receipt = await decideAgain(tracker, id, {
    // Quarantined mail and spam are held so that a person looks at them. Whoever retries one has done so.
    release: release || mail.reason === 'dmarc-quarantine' || mail.reason === 'spam',
    // The sender of a held mail got a 250 reply, so a refusal can now reach them only by mail.
    notice: mail.reason === 'fault' ? 'always' : 'never',
  });
  return receiptAsSeen(tracker, actor, mail, receipt);
}

/** Checks no permission: the caller must have done so. */
export async function decideAgain(
  tracker: Tracker,
  id: string,
  { release, notice }: { release: boolean; notice: 'always' | 'never' },
): Promise<Receipt> {
  const [mail] = await tracker.db.query<LoggedMail>(
    'select id, envelope, received, pruned, removed, reason from mails where id = $1',
    [id],
  );
  const { envelope, received } = mail as LoggedMail;
  const raw = await bytesOf(tracker, mail as LoggedMail);
  return overall(await receive(tracker, { id, raw, envelope, received, notice, retry: { release } }));
}
