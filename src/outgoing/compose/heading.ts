import type { Config } from '../../config/load.js';
import { publicUrl } from '../../config/public-url.js';
import type { Mailbox } from '../../mail/message.js';
import { readPatchSubject } from '../../mail/patches.js';
import { toJudge } from '../../tracker/query/sight.js';
import { readersOf } from '../../tracker/readership.js';
import type { Rules, Tracker } from '../../tracker/tracker.js';
import { tokenFor } from '../../tracker/users/reply-tokens.js';
import { showValue } from '../../tracker/values.js';
import { isPlainId, markOf, messageId, replyAddress, type Thread, threadRoot } from '../addressing.js';
import type { About } from '../couriers/courier.js';
import type { Letter, Occasion } from './letter.js';
import { subjectOf } from './subject.js';

export function threadOfOccasion({ item, entry }: Occasion): Thread {
  return { designator: item.id, internal: entry.internal, mark: markOf(item) };
}

export function isSecret({ item, entry }: Occasion): boolean {
  return item.confidential || entry.confidential;
}

/** `git am` takes a commit's summary from the subject, and reviewers tell the patches of a series apart by it. */
export function patchSubjectOf({ job, entry }: Occasion): string | null {
  const isRelayed = job.kind === 'notification' || job.kind === 'copy';
  return isRelayed && entry.subject && readPatchSubject(entry.subject) ? entry.subject : null;
}

/** `through` is the address of ours that the item belongs to, or that was asked. */
export function senderOf({ tracker, addresses }: Config, through: string | null): Mailbox {
  const mapping = through ? addresses.get(through) : undefined;
  return {
    name: mapping?.name ?? tracker.name,
    address: through && mapping?.as_sender ? through : tracker.address,
  };
}

/**
 * The address of ours that an item belongs to. Encryption or a subject can lead a mail into another address's class,
 * and if that address sends its own mail, replies should go there.
 */
export function addressOf({ tracker, addresses }: Config, { address, item }: About): string {
  const opening = address ?? tracker.address;
  if ([addresses.get(opening)?.class, tracker.default_class].includes(item.class)) return opening;
  return [...addresses].find(([, each]) => each.class === item.class && each.as_sender)?.[0] ?? opening;
}

/** What a customer calls an item: its number, unless another class may have that too. */
export function referenceOf({ tracker }: Config, id: string): string {
  const number = id.slice(tracker.default_class.length);
  return id.startsWith(tracker.default_class) && /^\d+$/.test(number) ? number : id;
}

export async function headingOf(
  tracker: Tracker,
  occasion: Occasion,
): Promise<Pick<Letter, 'sender' | 'subject' | 'messageId' | 'references'>> {
  const { job, to, about, item, entry } = occasion;
  const thread = threadOfOccasion(occasion);
  // A reader who may not see the note must not get its id. Their reply would refer to it, and so become a note.
  const cause = entry.internal === about.entry.internal ? job.content.messageId : null;
  const ids = [threadRoot(tracker.config, item.id), ...[about.theirs?.messageId, cause].filter(isPlainId)];
  return {
    sender: senderOf(tracker.config, addressOf(tracker.config, about)),
    subject: subjectOf(thread, patchSubjectOf(occasion) ?? showValue(item.values.title), about.theirs),
    messageId: await messageId(tracker.config, tracker.db.facts, job, to, thread),
    references: [...new Set(ids)],
  };
}

/** For mail filters. Of a confidential item they give only the designator, because headers are not encrypted. */
export function filterHeaders(occasion: Occasion): Record<string, string> {
  const { id, values } = occasion.item;
  const { status, priority } = isSecret(occasion) ? {} : values;
  return {
    'X-Postern-Item': id,
    ...(status && { 'X-Postern-Status': showValue(status) }),
    ...(priority && { 'X-Postern-Priority': showValue(priority) }),
  };
}

/** Unless visitors may see the item, its link asks the page to have them sign in first. */
export function linkTo(rules: Rules, { job, item }: Pick<Occasion, 'job' | 'item'>): string | undefined {
  const site = publicUrl(rules.config);
  return (
    site && `${site}/${item.id}${readersOf(rules, toJudge(item)).includes(job.anonymous) ? '' : '?login'}`
  );
}

/**
 * The Reply-To with a reply token. Its display name includes the item, so that nobody picks it from an
 * address book to write about something new.
 */
export async function tokenAddress(
  { config, db }: Tracker,
  { to, about, item, entry }: Occasion,
): Promise<Mailbox | undefined> {
  if (!config.outgoing.reply_tokens) return undefined;
  const token = await tokenFor(db, to, item.key, entry.internal);
  return {
    name: `${senderOf(config, addressOf(config, about)).name} ${item.id}`,
    address: replyAddress(config, item.id, token),
  };
}
