import { CUT_HERE } from '../../language/marks.js';
import type { Item } from '../../tracker/items.js';
import { type Entry, entryJsonWith } from '../../tracker/journal.js';
import type { User } from '../../tracker/users/users.js';
import type { Ticket } from '../addressing.js';
import type { Queued } from '../outbox.js';

const FIRST_RETRY_SECONDS = 5;
const LONGEST_RETRY_SECONDS = 3600;

/** Longer texts are cut. A batch holds the texts of all its rows, and one can be as large as a mail. */
const LONGEST_MAILED = 200_000;
export const mailedEntryJson = entryJsonWith(
  `left(journal.text, ${LONGEST_MAILED}) || case when substr(journal.text, ${LONGEST_MAILED + 1}, 1) = '' then ''
     else E'\\n\\n${CUT_HERE}' end`,
  'null::text',
);

export interface About {
  entry: Entry;
  item: Item;
  /** The address of ours that the item belongs to. */
  address: string | null;
  /** Set after a move: the one through which it was opened. */
  firstAddress: string | null;
  /** The recipient's own latest mail on the item, notes aside. */
  theirs: { messageId: string | null; subject: string; automatic: boolean } | null;
}

export type Row = Queued & Ticket & { created: Date; attempts: number };

export type Job = Row & {
  about: About | null;
  user: User | null;
  anonymous: User;
};

/** `pending` is tried again; `dropped` was not meant to go out after all. */
export interface Attempt {
  state: 'sent' | 'pending' | 'failed' | 'dropped';
  address?: string;
  error?: string;
  /** The Message-ID that we gave the mail, and the one that the relay has put in its place. */
  messageId?: string;
  relayId?: string;
  /** The other end takes nothing now, so the rest of the batch need not try. */
  unreachable?: boolean;
  /** Nothing was said to the other end, so this counts as no attempt. */
  untried?: boolean;
  /** When to try again, if the other end has a say in that. */
  due?: Date;
}

/** Whether a mail may still go. Its text can be removed, or its lease lost, while a relay keeps it waiting. */
export type IsCurrent = () => boolean;

export type Send = (isCurrent: IsCurrent) => Promise<Attempt>;

/** Carries one sort of outbox row. Each has its own rounds, so a dead webhook never delays mail. */
export interface Courier {
  /** The webhook's name, or null for mail. */
  webhook: string | null;
  concurrency: number;
  /** Gives the outcome instead, if nothing is to be sent. A row that is prepared may yet wait for another round. */
  prepare(job: Job): Promise<Send | Attempt>;
  /** Also breaks off whatever is under way. */
  close?(): void;
}

export interface Transport {
  send(envelope: { from: string; to: string }, raw: Buffer, isCurrent: IsCurrent): Promise<Attempt>;
  close?(): void;
}

export function retrySeconds(earlierAttempts: number): number {
  return Math.min(FIRST_RETRY_SECONDS * 2 ** earlierAttempts, LONGEST_RETRY_SECONDS);
}

/** The waits that have followed so many attempts, added up. */
export function secondsOfTrying(attempts: number): number {
  let seconds = 0;
  for (let earlier = 0; earlier < attempts; earlier++) seconds += retrySeconds(earlier);
  return seconds;
}
