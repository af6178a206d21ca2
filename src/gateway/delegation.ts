/** Acting for someone who may be no user yet. Whether the actor may do that, `authorizeDraft` decides. */
import type { Mailbox } from '../mail/message.js';
import { isNoReply, normalizeAddress, parseMailboxes, withoutMailLinks } from '../mail/people/addresses.js';
import type { Facts } from '../store/lookups.js';
import type { Assignment } from '../tracker/change/change.js';
import type { Rules } from '../tracker/tracker.js';
import { newcomer, type User, userByAddress, userByName } from '../tracker/users/users.js';
import { isOurs } from './destinations.js';

export type Customer = Mailbox & { language?: string | undefined };

/** The users that the unknown addresses in these commands would become, by how each was written. */
export async function findUnregistered(
  rules: Rules,
  facts: Facts,
  assignments: Assignment[],
  customer?: Customer,
): Promise<Map<string, User>> {
  const added = assignments
    .flatMap(({ property, text }) => (property === 'nosy' ? text.split(',') : []))
    .filter((word) => word.includes('@') && !word.trim().startsWith('-'))
    .map((word) => ({ address: word.trim().replace(/^\+\s*/, ''), name: '' }));
  const written: Customer[] = [
    ...added.slice(0, rules.config.limits.recipients),
    ...(customer ? [customer] : []),
  ];
  const unregistered = new Map<string, User>();
  for (const { address: text, name, language } of written) {
    const address = normalizeAddress(text);
    // A domain without a dot is a slip of the hand, and mail to it would reach nobody.
    if (!address || !/@.+\./.test(address) || isOurs(rules, address) || isNoReply(address)) continue;
    // A user may have given up the address that is their user name.
    if ((await userByAddress(facts, address)) ?? (await userByName(facts, address))) continue;
    unregistered.set(text, newcomer(address, name, rules.config.registration.email_roles, language));
  }
  return unregistered;
}

/** Reads `ann@example.org`, `Ann <ann@example.org>` or a user name, which then stands as the address. */
export function readCustomer(text: string): Mailbox {
  const mailboxes = parseMailboxes(withoutMailLinks(text));
  return mailboxes.length === 1 && mailboxes[0] ? mailboxes[0] : { address: text.trim(), name: '' };
}
