import { hash } from 'node:crypto';
import type { Reading } from '../../identity/unwrap.js';
import { headerValue } from '../../mail/mime/headers.js';
import { defineLookup } from '../../store/lookups.js';
import type { Item } from '../../tracker/items.js';
import type { Mail } from '../mail.js';
import { destinationKey } from '../route/destinations.js';
import type { Verdict } from '../verdict.js';

interface Copy {
  destination: string;
  item: Pick<Item, 'key' | 'class' | 'number'> | null;
}

const copiesByDigest = defineLookup<Copy[]>(
  `select json_agg(json_build_object('destination', destination, 'item',
     (select json_build_object('key', key, 'class', class, 'number', number) from items where key = mails.item)))
   from mails where digest = decode(asked.key, 'base64')`,
);

/**
 * Recognises a mail that is delivered again. It hashes the content, as the bytes change
 * with each server on the way.
 */
export function digestOf({ message, seal }: Reading): string {
  const { from, messageId, headers, subject, text, attachments } = message;
  // A nightly job may send the same text without a Message-ID. Only its date or signature then makes it a new mail.
  const occasion = messageId ?? [
    headerValue(headers, 'date'),
    seal && Buffer.from(seal.signature).toString().replace(/\s/g, ''),
  ];
  const identity = [from?.address, occasion, subject, attachments.map((file) => file.sha256)];
  return hash('sha256', JSON.stringify(identity) + text.trimEnd(), 'base64');
}

export async function acceptedCopies({ read, digest }: Mail): Promise<Copy[]> {
  return (await copiesByDigest(read, digest)) ?? [];
}

function keyOf({ destination, arrival }: Mail): string {
  return [destinationKey(destination), arrival.envelope.className].filter(Boolean).join(' ');
}

/** A mail that came before for the same address, or that reached the same item by another address. */
export async function findDuplicate(mail: Mail, item: Item | null = null): Promise<Verdict | null> {
  const copies = await acceptedCopies(mail);
  const copy = copies.find(
    (each) => each.destination === keyOf(mail) || (item !== null && each.item?.key === item.key),
  );
  return copy
    ? {
        outcome: 'duplicate',
        item: copy.item,
        explanation: ['The same mail was accepted before'],
        writes: [],
      }
    : null;
}

export async function duplicateMarker(mail: Mail): Promise<NonNullable<Verdict['marker']>> {
  return { digest: mail.digest, copy: (await acceptedCopies(mail)).length, destination: keyOf(mail) };
}
