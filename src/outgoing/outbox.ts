import type { Words } from '../language/words.js';
import { withoutTag } from '../mail/people/addresses.js';
import type { Facts } from '../store/lookups.js';
import { hourlyAllowance } from '../store/tallies.js';
import { defineWrite, type Write } from '../store/writes.js';
import type { Change } from '../tracker/change/change.js';
import { entriesOf, type NewEntry } from '../tracker/change/entries.js';
import { readersOf } from '../tracker/readership.js';
import type { Rules } from '../tracker/tracker.js';
import type { SignInLink } from '../tracker/users/sign-in-links.js';
import { type Removal, rowsForOldNumber } from './events/removals.js';
import { isForLists, listsWithout } from './lists.js';
import { type Carriage, type Interest, usersNamed, whoIsTold } from './recipients.js';

/** The mail that an outgoing one follows from. */
export interface Cause {
  messageId?: string | null;
  /** The trackers that it has been through. */
  loop?: string[];
  /** A machine or another desk sent it. */
  automatic?: true;
  /** The mail came through a Roundup tracker. */
  roundup?: true;
}

export interface Notification extends Cause {
  /** Unset: the recipient follows the item. `told`: a rule's `tell` names them. */
  interest?: Interest | 'told';
  /** The recipient was in To or Cc, and needs only what the mail did not say. */
  copied?: true;
  linked?: true;
  /** Set once this row has used one of an unproved address's daily notifications, so a retry does not count again. */
  room?: 'some' | 'last';
}

/** Whether the recipient may not know the item yet. They are then mailed even if they see nothing of the change. */
export const bringsIn = ({ interest }: Notification): boolean => interest === 'joined' || interest === 'told';

/** A mail that stands by itself: a template of `templates/mail`, and what goes into it. */
export interface Answer {
  template: string;
  subject: Words;
  variables?: Record<string, unknown>;
  /** The address of ours that was asked, where the answer is about no item. */
  through?: string;
  /** What the request showed of its sender's language. A user's own goes first. */
  language?: string | undefined;
  /** A link to be made when the mail is sent. */
  signIn?: { site: string; link: SignInLink; encrypted?: true };
}

/** Rows hold no finished mail. It is written when it is sent, under the permissions of that moment. */
export type Queued = { recipient: string } & (
  | { kind: 'notification' | 'acknowledgement' | 'copy'; entry: string; content: Notification }
  | {
      kind: 'webhook';
      entry?: string | undefined;
      content: Notification & { removal?: Removal; restored?: true };
    }
  | { kind: 'answer'; entry?: string | undefined; content: Cause & Answer }
);

export const queued = defineWrite<Queued>({
  name: 'new_outbox',
  columns: 'kind text, recipient text, entry text, content jsonb',
  sql: `queued as (
    insert into outbox (kind, recipient, entry, content, owner)
    select *, case when kind in ('answer', 'acknowledgement') then holder_of(recipient) end from new_outbox)`,
});

/** Whom a rule tells of its change, whether or not they follow the item. */
export interface Telling {
  /** Roles and users. */
  names: string[];
  /** The entry's text only says that they are told, and is no news to anyone else. */
  isTextForThem: boolean;
}

export async function announcements(
  rules: Rules,
  facts: Facts,
  change: Change,
  given: Cause = {},
  carriage: Carriage = {},
  telling?: Telling,
): Promise<Write[]> {
  const cause: Cause = change.draft.origin.via === 'rule' ? { ...given, automatic: true } : given;
  const writes: Write[] = [];
  const entries = entriesOf(change);
  for (const entry of entries) {
    const news = telling?.isTextForThem ? { ...entry, text: null } : entry;
    const recipients = new Map<string, Interest | 'told'>(
      await whoIsTold(rules, facts, change, news, carriage),
    );
    if (telling && entry === entries.at(-1))
      for (const username of await readersAmong(rules, facts, change, telling.names))
        if (recipients.get(username) !== 'joined') recipients.set(username, 'told');
    for (const [recipient, interest] of recipients) {
      const content: Notification = {
        ...cause,
        ...(interest !== 'follows' && { interest }),
        ...(carriage.copied?.some(({ username }) => username === recipient) && { copied: true }),
        ...(change.draft.linkedTo && { linked: true }),
      };
      writes.push(queued({ kind: 'notification', recipient, entry: entry.id, content }));
    }
    for (const recipient of listsToTell(rules, change, entry, carriage))
      writes.push(queued({ kind: 'copy', recipient, entry: entry.id, content: cause }));
    for (const recipient of rules.config.webhooks.keys())
      writes.push(queued({ kind: 'webhook', recipient, entry: entry.id, content: {} }));
  }
  return [...writes, ...(await rowsForOldNumber(rules, facts, change.draft)).map(queued)];
}

export async function readersAmong(
  rules: Rules,
  facts: Facts,
  { draft, values }: Change,
  names: string[],
): Promise<string[]> {
  const readers = readersOf(rules, { class: draft.itemClass.name, values });
  return (await usersNamed(rules, facts, names)).flatMap((user) =>
    readers.includes(user) ? user.username : [],
  );
}

function listsToTell(rules: Rules, { draft, values }: Change, entry: NewEntry, carriage: Carriage): string[] {
  const lists = draft.isGesture || draft.quiet ? [] : listsWithout(rules, carriage.lists);
  const item = { class: draft.itemClass.name, values, confidential: draft.item?.confidential ?? false };
  return lists.length > 0 && isForLists(rules, item, entry) ? lists : [];
}

/**
 * Queues mails to one address, which a sender may have forged. Past the hourly limit it queues nothing, so that forged
 * mail cannot make us flood the address's owner.
 */
export async function automaticAnswers({ config }: Rules, facts: Facts, rows: Queued[]): Promise<Write[]> {
  if (!rows[0]) return [];
  const allowance = await answerAllowance(config, facts, rows[0].recipient);
  const allowed = rows.slice(0, Math.max(allowance.left, 0));
  return [...allowed.map(queued), ...allowance.spend(allowed.length)];
}

export function answerAllowance(
  config: Rules['config'],
  facts: Facts,
  address: string,
): ReturnType<typeof hourlyAllowance> {
  return hourlyAllowance(facts, `answers ${inboxOf(address)}`, config.limits.answers_per_hour);
}

/** One name for all the spellings that reach one inbox, so that a forger cannot get past a limit by varying them. */
export function inboxOf(address: string): string {
  const untagged = withoutTag(address);
  const [, local] = /^(.+)@g(?:oogle)?mail\.com$/.exec(untagged) ?? [];
  return local ? `${local.replaceAll('.', '')}@gmail.com` : untagged;
}
