import type { Mailbox, MailingList } from '../message.js';
import { type Header, headerValue } from '../mime/headers.js';
import { normalizeAddress, parseMailboxes } from './addresses.js';

/** Where Google Groups, Sympa and Mailman name the list's posting address. */
const POSTING_HEADERS = ['list-post', 'mailing-list', 'x-mailing-list', 'x-beenthere'];
/** Where lists keep the author when they rewrite From, most exact first. */
const AUTHOR_HEADERS = [
  'x-original-from',
  'original-from',
  'x-original-sender',
  'x-mailfrom',
  'reply-to',
  'cc',
];

export function readMailingList(headers: Header[], from: Mailbox | null): MailingList | null {
  const listId = headerValue(headers, 'list-id');
  const addresses = POSTING_HEADERS.flatMap((name) => postingAddress(headerValue(headers, name)) ?? []);
  if (listId === undefined && addresses.length === 0 && headerValue(headers, 'precedence') !== 'list')
    return null;
  const id = listId && (/<([^<>]+)>/.exec(listId)?.[1] ?? listId).trim().toLowerCase();
  const rewritten =
    from !== null && (addresses.includes(from.address) || from.address.replace('@', '.') === id);
  return {
    names: [...new Set(id ? [...addresses, id] : addresses)],
    originalFrom: rewritten ? originalAuthor(headers, from, addresses) : null,
  };
}

function postingAddress(header: string | undefined): string | null {
  const word = header?.split(/[\s<>:;?,]+/).find((candidate) => candidate.includes('@'));
  return word === undefined ? null : normalizeAddress(word);
}

function originalAuthor(headers: Header[], from: Mailbox, listAddresses: string[]): Mailbox | null {
  const name = from.name.replace(/ \(?via .*/, '').replace(/^'(.*)'$/, '$1');
  for (const header of AUTHOR_HEADERS) {
    const author = parseMailboxes(headerValue(headers, header) ?? '').find(
      (mailbox) =>
        mailbox.address !== from.address &&
        !listAddresses.includes(mailbox.address) &&
        (header !== 'cc' || mailbox.name === name),
    );
    if (author) return { address: author.address, name: author.name || name };
  }
  return null;
}
