import type { Mailbox, Message } from '../mail/message.js';
import { headerValues } from '../mail/mime/headers.js';
import { normalizeAddress } from '../mail/people/addresses.js';
import { designate, type Designator, parseDesignator } from '../tracker/classes.js';
import type { Rules } from '../tracker/tracker.js';
import { withoutTokens } from '../tracker/users/reply-tokens.js';

export interface Destination {
  /** As the sender wrote it, less any reply token. */
  recipient: string;
  /** The configured address, without what follows a plus sign. */
  address: string;
  designator: Designator | null;
}

/** The tracker's own address comes first. */
export type OurAddresses = [string, ...string[]];

export const ourAddresses = ({ config }: Rules): OurAddresses => [
  config.tracker.address,
  ...config.addresses.keys(),
];

/** Null for an address that is not ours. Postmaster is the tracker's own address (RFC 5321, section 4.5.1). */
export function matchAddress(ours: OurAddresses, recipient: string): { address: string; tag: string } | null {
  const [main] = ours;
  if (recipient === main || recipient.toLowerCase() === 'postmaster') return { address: main, tag: '' };
  const [, local, tag = '', domain] =
    /^([^+]+)(?:\+(.*))?(@[^@]+)$/.exec(normalizeAddress(recipient) ?? '') ?? [];
  if (!local || !domain) return null;
  const isPostmaster = local === 'postmaster' && ours.some((address) => address.endsWith(domain));
  const address = ours.find((each) => each === local + domain) ?? (isPostmaster ? main : null);
  return address ? { address, tag } : null;
}

export function destinationOf(rules: Rules, recipient: string): Destination | null {
  const found = matchAddress(ourAddresses(rules), recipient);
  if (!found) return null;
  const designator = found.tag ? parseDesignator(rules.classes, withoutTokens(found.tag)) : null;
  return { recipient: withoutTokens(recipient), address: found.address, designator };
}

export function isOurs(rules: Rules, address: string): boolean {
  return matchAddress(ourAddresses(rules), address) !== null;
}

/** Whether one of the recipients is ours and, given a designator, is that item's own address. */
export function isAddressed(rules: Rules, recipients: Mailbox[], designator: Designator | null): boolean {
  return recipients.some(({ address }) => {
    const ours = destinationOf(rules, address);
    return ours && (!designator || (ours.designator && designate(ours.designator) === designate(designator)));
  });
}

export function destinationKey({ address, designator }: Destination): string {
  return designator ? `${address} ${designate(designator)}` : address;
}

/** Merges recipients that mean the same: a reply to both tracker@ and tracker+issue12@ is one mail to issue12. */
export function distinct(destinations: Destination[]): Destination[] {
  const designated = new Set(destinations.filter((each) => each.designator).map((each) => each.address));
  const meant = destinations.filter((each) => each.designator ?? !designated.has(each.address));
  return meant.filter(
    (each, index) => meant.findIndex((other) => destinationKey(other) === destinationKey(each)) === index,
  );
}

/** Always gives at least one: a piped or fetched mail is for the tracker, even if its headers do not say so. */
export function findDestinations(rules: Rules, recipients: string[], message: Message | null): Destination[] {
  const { headers = [], to = [], cc = [] } = message ?? {};
  const sources = [
    recipients,
    headerValues(headers, 'x-original-to').slice(0, 1),
    headerValues(headers, 'delivered-to').slice(0, 1),
    [...to, ...cc].map((mailbox) => mailbox.address),
  ];
  for (const source of sources) {
    const found = source.flatMap((recipient) => destinationOf(rules, recipient) ?? []);
    if (found.length > 0) return distinct(found.slice(0, rules.config.limits.recipients));
  }
  const { address } = rules.config.tracker;
  return [{ recipient: address, address, designator: null }];
}

export function isForm({ config }: Rules, address: string): boolean {
  return config.authentication.forms.some((form) => normalizeAddress(form) === address);
}
