import type { Mailbox, Message } from '../message.js';
import { decodeWords } from '../mime/encoded-words.js';
import { type Header, headerValue, headerValues } from '../mime/headers.js';
import { displayName, normalizeAddress, parseMailboxes } from './addresses.js';

const MAX_FROM_LENGTH = 2000;

/** The author in From, however broken; else Sender. Among several authors, Sender picks which counts. */
export function readSender(headers: Header[]): Mailbox | null {
  const authors = headerValues(headers, 'from').flatMap(evidentMailboxes);
  if (authors.length === 1) return authors[0] ?? null;
  const [sender] = evidentMailboxes(headerValue(headers, 'sender') ?? '');
  return authors.find((author) => author.address === sender?.address) ?? authors[0] ?? sender ?? null;
}

export function replyToOf({ headers }: Message): Mailbox | undefined {
  return evidentMailboxes(headerValue(headers, 'reply-to') ?? '')[0];
}

function evidentMailboxes(header: string): Mailbox[] {
  const mailboxes = parseMailboxes(header);
  if (header.length > MAX_FROM_LENGTH || hasIntactName(header, mailboxes)) return mailboxes;
  // One address in angle brackets ends the header: all before it is a name, whatever it holds.
  const [, name = '', bracketed = ''] = /^([^<]*)<+([^<>]+)>*$/.exec(header) ?? [];
  const address = normalizeAddress(bracketed);
  if (address && (mailboxes.length < 2 || !name.includes(','))) {
    return [{ address, name: displayName(name.replaceAll('"', '')) }];
  }
  if (mailboxes.length > 0) return mailboxes;
  // Some scripts encode the whole header, address and all.
  const decoded = decodeWords(header);
  const hidden = decoded === header ? [] : parseMailboxes(decoded);
  return hidden.length > 0 ? hidden : looseAddress(decoded);
}

/** The parser takes a name apart at punctuation that lacks quotes, even inside an encoded word. */
function hasIntactName(header: string, [first, second]: Mailbox[]): boolean {
  return !second && /^[^<>]+$/.test(first?.name ?? '') && (header.includes('"') || !/[,;:]|=\?/.test(header));
}

function looseAddress(text: string): Mailbox[] {
  if (text.split('@').length !== 2 || /<[^@]*>/.test(text)) return [];
  const word = text.split(/[\s<>()[\]",;:]+/).find((candidate) => candidate.includes('@'));
  const address = normalizeAddress(word ?? '');
  return address === null ? [] : [{ address, name: '' }];
}

const ADDRESS = String.raw`[^\s"(),:;<>@[\\\]]+@[^\s"(),:;<>@[\\\]]+`;
const NAME = String.raw`(?:[^"(),:;<>@\\]|"(?:[^"\\]|\\.)*"|\([^"()<>@\\]*\))*`;
const COMMENT = String.raw`(?: *\([^"()<>@\\]*\))?`;
const ONE_MAILBOX = new RegExp(`^(?:${NAME}<(${ADDRESS})>|(${ADDRESS}))${COMMENT}$`);

/**
 * Whether From names this address in a form on which all parsers agree. DMARC is checked by another
 * parser, often on another machine, and its verdict must be about the same address.
 */
export function isSoleAuthor(headers: Header[], sender: Mailbox | null): boolean {
  const [from, ...others] = headerValues(headers, 'from');
  if (!sender || from === undefined || others.length > 0 || from.length > MAX_FROM_LENGTH) return false;
  const match = ONE_MAILBOX.exec(from);
  const address = match?.[1] ?? match?.[2];
  if (address === undefined || address.includes('=?') || /(?!\t)\p{Cc}/u.test(from)) return false;
  // A parser that decodes first would find a second address in an encoded name.
  if (from.includes('=?') && sender.name.includes('@') && sender.name.toLowerCase() !== sender.address)
    return false;
  return normalizeAddress(address) === sender.address;
}

/** Where servers note the address that they received a mail for, before they passed it on. */
const DELIVERY_HEADERS = [
  'x-original-to',
  'delivered-to',
  'envelope-to',
  'x-envelope-to',
  'x-delivered-to',
  'x-gm-original-to',
  'x-forwarded-for',
  'original-recipient',
  'x-ms-exchange-inbox-rules-loop',
  'x-ms-exchange-forwardingloop',
];
const ALIAS = /[^\s<>,;]{1,64}@[^\s<>,;]{1,255}/g;
const RECEIVED_FOR = /\bfor <?([^\s<>;]{1,64}@[^\s<>;]{1,255})/i;

export function aliasesOf({ headers }: Pick<Message, 'headers'>): string[] {
  const written = headers.flatMap(({ name, value }) => {
    if (name === 'received') return RECEIVED_FOR.exec(value.slice(0, 2000))?.[1] ?? [];
    return DELIVERY_HEADERS.includes(name) ? (value.slice(0, 2000).match(ALIAS) ?? []) : [];
  });
  return written.flatMap((text) => normalizeAddress(text) ?? []);
}
