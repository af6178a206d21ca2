import type { Config } from '../config/load.js';
import type { Facts } from '../store/lookups.js';
import { hmacOf } from '../store/tokens.js';

/** Names one outbox row in a Message-ID or a return address. Only the mail's recipient knows the ticket's token. */
export interface Ticket {
  id: number;
  /** 32 hexadecimal digits. */
  token: string;
}

export interface Thread {
  /** Such as `issue12`. */
  designator: string;
  internal: boolean;
  /** Tells the item from another that has had its number, before a backup was restored. Older ids have none. */
  mark?: string | undefined;
}

export const markOf = ({ key }: { key: string }): string => key.slice(-8);

/** Carries the address of every tracker that a mail has been through. */
export const LOOP_HEADER = 'X-Postern-Loop';

/** Roundup puts this on all its mail, and ignores any that has it. */
export const ROUNDUP_LOOP_HEADER = 'X-Roundup-Loop';

const ticketText = ({ id, token }: Ticket): string => `${id}.${token}`;

/** A bounce is believed if it repeats this many digits of the ticket's token. */
export const TOKEN_DIGITS = 16;

/**
 * The Message-ID of an outbox row, the same on every attempt. It names the item, so a reply of any age finds that. It
 * also holds our HMAC, which shows that we sent it and to whom, even after the row is deleted.
 */
export async function messageId(
  config: Config,
  facts: Facts,
  ticket: Ticket,
  to: string,
  thread?: Thread,
): Promise<string> {
  const about = thread ? `${thread.designator}${thread.internal ? '.note' : ''}` : 'answer';
  const start = `${about}.${ticketText({ ...ticket, token: ticket.token.slice(0, TOKEN_DIGITS) })}`;
  const signature = await hmacOf(facts, `message ${start} ${to}`);
  const mark = thread?.mark ? `.k${thread.mark}` : '';
  return `<${start}${signature.slice(0, 32 - TOKEN_DIGITS)}${mark}.${config.tracker.address}>`;
}

export function replyAddress({ tracker }: Config, designator: string, token: string): string {
  return tracker.address.replace('@', `+${designator}-${token}@`);
}

/** All mail about an item refers to this id, which makes it one thread in a mail client. */
export function threadRoot({ tracker }: Config, designator: string): string {
  return `<${designator}.thread.${tracker.address}>`;
}

/** Whether someone's Message-ID can be repeated in our References. Odd characters could break the header. */
export function isPlainId(id: string | null | undefined): id is string {
  return /^<[!-;=?-~]{1,250}>$/.test(id ?? '');
}

export function threadOf({ tracker }: Config, id: string): Thread | null {
  const thread = readThreadId(id);
  if (!thread?.address.endsWith(tracker.address)) return null;
  const [isOurs, mark] = /^(?:k(\w{8})\.)?$/.exec(thread.address.slice(0, -tracker.address.length)) ?? [];
  return isOurs === undefined ? null : { designator: thread.designator, internal: thread.internal, mark };
}

/** Reads a Message-ID that any Postern made, with all that follows the ticket: any mark, and that tracker's address. */
export function readThreadId(id: string): (Thread & { address: string }) | null {
  const [, designator, note, address = ''] =
    /^<([a-z_]+\d+)(\.note)?\.(?:thread|\d+\.[0-9a-f]{32})\.(.+)>$/.exec(id) ?? [];
  return designator ? { designator, internal: note !== undefined, address } : null;
}

export function returnPath({ tracker, outgoing }: Config, ticket: Ticket): string {
  return outgoing.bounce_addresses
    ? tracker.address.replace('@', `+b.${ticketText(ticket)}@`)
    : tracker.address;
}

/** The first ticket in a return address, a Message-ID or a returned mail. */
export function findTicket(text: string): Ticket | null {
  const [, id, token] = /\.(\d{1,15})\.([0-9a-f]{32})[.@]/.exec(text) ?? [];
  return token ? { id: Number(id), token } : null;
}
