import type { Content, Mailbox, Message } from '../mail/message.js';
import { type Header, headerValue, headerValues } from '../mail/mime/headers.js';
import { parseMailboxes } from '../mail/people/addresses.js';
import { aliasesOf, replyToOf } from '../mail/people/sender.js';
import { LOOP_HEADER, readThreadId, ROUNDUP_LOOP_HEADER } from '../outgoing/addressing.js';
import type { Rules } from '../tracker/tracker.js';
import { isOurs } from './destinations.js';

/**
 * All that the steps learn from headers which a proof need not cover. An attacker may have added or changed any of
 * them, so each can only make Postern do less: not file, not answer, not subscribe, not obey a subject.
 */
export interface Marks {
  /** A machine sent the mail. A person may still have written it, in another help desk. */
  isAutomatic: boolean;
  /** It came to an address that hears from machines, so nobody reads an answer. */
  isAlert: boolean;
  isFromCron: boolean;
  isFromRoundup: boolean;
  isFromMailProgram: boolean;
  isForward: boolean;
  /** It answers or forwards some mail, whether or not it says which. */
  hasTraceOfParent: boolean;
  /** The trackers that it has been through. */
  loop: string[];
  /** Content-Language. It chooses only the words of our mail to a new sender. */
  language: string | undefined;
  replyTo: Mailbox | undefined;
  bcc: Mailbox[];
  /** The addresses that forwarded the mail to us. Lazy, because they are slow to parse and seldom needed. */
  aliases: () => string[];
}

const PARENT_HEADERS = ['in-reply-to', 'references', 'x-forwarded-message-id'];
/** Outlook makes its Thread-Index five bytes longer with each reply or forward. */
const FRESH_THREAD_INDEX_BYTES = 22;

export function marksOf(message: Message, isAlert = false): Marks {
  const { headers, automatic, list } = message;
  const has = (name: string): boolean => headerValue(headers, name.toLowerCase()) !== undefined;
  const isBulk = list === null && /^(?:bulk|junk)/i.test(headerValue(headers, 'precedence') ?? '');
  // Two trackers would echo each other for ever. A relay may strip either of these signs.
  const isFromPostern = has(LOOP_HEADER) || readThreadId(message.messageId ?? '') !== null;
  return {
    isAutomatic: automatic !== null || isBulk || isFromPostern || isAlert,
    isAlert,
    isFromCron: has('x-cron-env'),
    isFromRoundup: has(ROUNDUP_LOOP_HEADER),
    isFromMailProgram: has('user-agent'),
    isForward: has('x-forwarded-message-id'),
    hasTraceOfParent: hasTraceOfParent(headers),
    loop: loopOf(message),
    language: headerValue(headers, 'content-language'),
    replyTo: has('reply-to') ? replyToOf(message) : undefined,
    bcc: headerValues(headers, 'bcc').flatMap(parseMailboxes),
    aliases: () => aliasesOf(message),
  };
}

export function loopOf({ headers }: Message): string[] {
  return headerValues(headers, LOOP_HEADER.toLowerCase()).flatMap((value) =>
    value.toLowerCase().split(/[\s,]+/),
  );
}

export function hasTraceOfParent(headers: Header[]): boolean {
  return headers.some(
    ({ name, value }) =>
      (PARENT_HEADERS.includes(name) && value !== '') ||
      (name === 'thread-index' && Buffer.from(value, 'base64').length > FRESH_THREAD_INDEX_BYTES),
  );
}

export function peopleOn(rules: Rules, { from, to, cc }: Content, { bcc }: Marks): string[] {
  const mailboxes = [...(from ? [from] : []), ...to, ...cc, ...bcc];
  return mailboxes.flatMap(({ address }) => (isOurs(rules, address) ? [] : address));
}
