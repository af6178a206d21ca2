/**
 * A reply or a forward copies its subject and recipients from its parent, and a stranger may have
 * written that. So what they may do depends on whether we know the parent.
 */
import { threadOf } from '../../outgoing/addressing.js';
import { findAddressee } from '../../outgoing/bounces.js';
import type { Assignment } from '../../tracker/change/change.js';
import { designate } from '../../tracker/classes.js';
import type { Item } from '../../tracker/items.js';
import type { Sender } from '../identify.js';
import type { Mail } from '../mail.js';
import { isOurs } from './destinations.js';
import { ancestorsOf, claimsOn } from './threads.js';

export type Parent =
  /** The sender wrote the subject by hand. */
  | { kind: 'none' }
  /** Our own mail about this item, which went to this address of the sender. */
  | { kind: 'ours'; address: string }
  /** A mail that is filed on this item. */
  | { kind: 'filed'; senders: string[]; commands: Assignment[] }
  /** A mail that we never accepted, or that belongs elsewhere. */
  | { kind: 'foreign' };

export async function findParent(mail: Mail, { user, proof }: Sender, item: Item | null): Promise<Parent> {
  const { tracker, read } = mail;
  if (proof.token) return { kind: 'ours', address: proof.token.address };
  const [id] = ancestorsOf(mail.message);
  if (!id) return { kind: answersUnnamedMail(mail) ? 'foreign' : 'none' };
  if (!item) return { kind: 'foreign' };

  const thread = threadOf(tracker.config, id);
  if (thread) {
    const address =
      thread.designator === designate(item) && (await findAddressee(tracker, read, id, user.addresses));
    return address ? { kind: 'ours', address } : { kind: 'foreign' };
  }
  const claims = await claimsOn(mail, id);
  const senders = claims.flatMap((claim) => (claim.item.key === item.key && claim.sender) || []);
  if (senders.length === 0) return { kind: 'foreign' };
  return { kind: 'filed', senders, commands: claims.flatMap((claim) => claim.commands ?? []) };
}

/** A mail without a Message-ID leaves no trace in the headers of its reply. But people also type "Re:" by hand. */
function answersUnnamedMail({ tracker, subject, message }: Mail): boolean {
  if (subject.copiedBy !== 'reply') return subject.copiedBy === 'forward';
  return message.quotes || message.to.some(({ address }) => !isOurs(tracker, address));
}
