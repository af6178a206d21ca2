import { withoutTag } from '../mail/people/addresses.js';
import { ANONYMOUS } from '../security/grant.js';
import type { Reader } from '../store/lookups.js';
import { hourlyAllowance } from '../store/tallies.js';
import { defineWrite, type Write } from '../store/writes.js';
import type { Change } from '../tracker/change/change.js';
import { changesNothing } from '../tracker/change/save.js';
import type { Rules } from '../tracker/tracker.js';
import type { SignInLink } from '../tracker/users/sign-in-links.js';
import { membersOf } from '../tracker/values.js';

/** The mail that an outgoing one follows from. */
export interface Cause {
  messageId?: string | null;
  /** The trackers that it has been through. */
  loop?: string[];
}

/** A mail that stands by itself: a template of `templates/mail`, and what goes into it. */
export interface Answer {
  template: string;
  subject: string;
  variables?: Record<string, unknown>;
  /** A link to be made when the mail is sent. */
  signIn?: { site: string; link: SignInLink };
}

/** Rows hold no finished mail. It is written when it is sent, under the permissions of that moment. */
export type Queued = { recipient: string } & (
  | { kind: 'notification' | 'acknowledgement' | 'webhook'; entry: string; content: Cause }
  | { kind: 'answer'; entry?: string | undefined; content: Cause & Answer }
);

export const queued = defineWrite<Queued>({
  name: 'new_outbox',
  columns: 'kind text, recipient text, entry text, content jsonb',
  sql: 'queued as (insert into outbox (kind, recipient, entry, content) select * from new_outbox)',
});

/** A notification for everyone on `nosy` but the author, and an event for each webhook. */
export function announcements({ config }: Rules, change: Change, cause: Cause = {}): Write[] {
  if (changesNothing(change)) return [];
  const author = change.draft.origin.actor.username;
  const readers = membersOf(change.values.nosy).filter((name) => name !== author && name !== ANONYMOUS);
  return [
    ...readers.map((recipient) =>
      queued({ kind: 'notification', recipient, entry: change.id, content: cause }),
    ),
    ...[...config.webhooks.keys()].map((recipient) =>
      queued({ kind: 'webhook', recipient, entry: change.id, content: {} }),
    ),
  ];
}

/**
 * Queues mails to one address, which anyone may have claimed. Past the hourly limit it queues nothing, so
 * that forged mail cannot make us flood a stranger.
 */
export async function automaticAnswers({ config }: Rules, read: Reader, rows: Queued[]): Promise<Write[]> {
  if (!rows[0]) return [];
  const allowance = await answerAllowance(config, read, rows[0].recipient);
  const allowed = rows.slice(0, Math.max(allowance.left, 0));
  return [...allowed.map(queued), ...allowance.spend(allowed.length)];
}

export function answerAllowance(
  config: Rules['config'],
  read: Reader,
  address: string,
): ReturnType<typeof hourlyAllowance> {
  return hourlyAllowance(read, `answers ${inboxOf(address)}`, config.limits.answers_per_hour);
}

/** One name for all the spellings that reach one inbox, so that a forger cannot get past a limit by varying them. */
export function inboxOf(address: string): string {
  const untagged = withoutTag(address);
  const [, local] = /^(.+)@g(?:oogle)?mail\.com$/.exec(untagged) ?? [];
  return local ? `${local.replaceAll('.', '')}@gmail.com` : untagged;
}
