import type { Config } from '../config/load.js';

/** Names one outbox row, in a way that only its recipient can repeat. */
export interface Ticket {
  id: number;
  /** 32 hexadecimal digits. */
  token: string;
}

export interface Thread {
  /** Such as `issue12`. */
  designator: string;
  internal: boolean;
}

/** Carries the address of every tracker that a mail has been through. */
export const LOOP_HEADER = 'X-Postern-Loop';

const ticketText = ({ id, token }: Ticket): string => `${id}.${token}`;

/** The same on every attempt. It names its item, so a reply finds that however old it is. */
export function messageId({ tracker }: Config, ticket: Ticket, thread?: Thread): string {
  const about = thread ? `${thread.designator}${thread.internal ? '.note' : ''}` : 'answer';
  return `<${about}.${ticketText(ticket)}.${tracker.address}>`;
}

/** All mail about an item refers to this id, which makes it one thread in a mail client. */
export function threadRoot({ tracker }: Config, designator: string): string {
  return `<${designator}.thread.${tracker.address}>`;
}

/** What one of our own Message-IDs is about. */
export function threadOf({ tracker }: Config, id: string): Thread | null {
  const [, designator, note, address] =
    /^<([a-z_]+\d+)(\.note)?\.(?:thread|\d+\.[0-9a-f]{32})\.(.+)>$/.exec(id) ?? [];
  return designator && address === tracker.address ? { designator, internal: note !== undefined } : null;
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
