import type { Mailbox } from '../message.js';
import { headerValue } from '../mime/headers.js';
import { findPart, type Part } from '../mime/parse.js';
import { isNoReply } from '../people/addresses.js';

export const RETURNED_MAIL = /^message\/(?:rfc822|global)|^text\/rfc822-headers$/;
/** A greeting that suggests a person. qmail's "Hi. This is the qmail-send program" is not one. */
const GREETING =
  /^(?:hi|hello|hey|hallo|bonjour|hola|dear|good (?:morning|afternoon))\b(?!\W{1,3}this is the)/i;

export interface Evidence {
  root: Part;
  from: Mailbox | null;
  subject: string;
  text: string;
  authored: string;
  /** It has In-Reply-To or References. */
  threaded: boolean;
  /** Its subject starts with "Re:", "Fwd:" or their like. */
  prefixed: boolean;
  listed: boolean;
}

/** A header's value in lower case; undefined if the mail lacks it. */
export function header({ root }: Evidence, name: string): string | undefined {
  return headerValue(root.headers, name)?.toLowerCase();
}

/** The keyword of Auto-Submitted (RFC 3834 §5), unless it is `no`. */
export function autoSubmitted(mail: Evidence): string | undefined {
  const keyword = /^[\w-]+/.exec(header(mail, 'auto-submitted') ?? '')?.[0];
  return keyword === 'no' || keyword === 'false' ? undefined : keyword;
}

/** Servers send their answers with an empty envelope sender, so that nothing answers them. */
export function hasNullSender(mail: Evidence): boolean {
  return /^<? ?>?$|^<?mailer-daemon\b/.test(header(mail, 'return-path') ?? 'none');
}

export function isFromMachine(mail: Evidence): boolean {
  return autoSubmitted(mail) !== undefined || hasNullSender(mail);
}

/** Whether this is another tracker's notification: automatic, with a designator first in its subject. */
export function isNotification(mail: Evidence): boolean {
  return /^\[[a-z]+\d+\]/i.test(mail.subject) && autoSubmitted(mail) !== undefined;
}

export function isBulk(mail: Evidence): boolean {
  return !mail.listed && /^(?:bulk|junk)/.test(header(mail, 'precedence') ?? '');
}

export function isFromNoReply({ from }: Evidence): boolean {
  return isNoReply(from?.address ?? '');
}

/** Whether a person typed a mail from a role such as postmaster: it has a User-Agent, or opens with a greeting. */
export function seemsTyped(mail: Evidence): boolean {
  return header(mail, 'user-agent') !== undefined || GREETING.test(mail.text);
}

/** Whether another mail comes with it, attached or as raw headers in the text. */
export function returnsMail({ root, text }: Evidence): boolean {
  return (
    partOfType(root, RETURNED_MAIL) !== undefined ||
    /^ {0,8}(?:received|message-id): /im.test(text.slice(0, 20_000))
  );
}

/** The first part of a type. A forwarded report is not found. */
export function partOfType(root: Part, pattern: RegExp): Part | undefined {
  return findPart(root, ({ type }) => pattern.test(type));
}
