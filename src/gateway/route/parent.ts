/**
 * Says how well we know the mail that this one answers, once the item is found. A reply copies its subject and
 * recipients from that parent, which an attacker may have written, so what they may do depends on this.
 */
import { hasHeader } from '../../identity/openpgp/protected-headers.js';
import type { Proof } from '../../identity/proof.js';
import { isSameTitle } from '../../mail/gateway-tags.js';
import { threadOf } from '../../outgoing/addressing.js';
import { findAddressee } from '../../outgoing/bounces.js';
import type { Assignment } from '../../tracker/change/change.js';
import type { Item } from '../../tracker/items.js';
import { readersOf } from '../../tracker/readership.js';
import { showValue } from '../../tracker/values.js';
import { isOurs } from '../destinations.js';
import type { Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import { hasTraceOfParent } from '../marks.js';
import { ancestorsOf, claimsOn, itemOfThread } from '../threads.js';
import { hasUsInTo } from './participants.js';

export type Parent =
  /** The sender wrote the subject by hand. */
  | { kind: 'none' }
  /** Our own mail about this item, which went to this address of the sender. */
  | { kind: 'ours'; address: string }
  /** A mail that is filed on this item. */
  | { kind: 'filed'; senders: string[]; commands: Assignment[] }
  /** A mail that we never accepted, or that belongs elsewhere. */
  | { kind: 'foreign' };

export async function findParent(
  mail: ProvedMail,
  { user, proof }: Sender,
  item: Item | null,
): Promise<Parent> {
  const { rules, facts } = mail;
  if (proof.token) return { kind: 'ours', address: proof.token.address };
  const [id] = ancestorsOf(mail.message);
  if (!id) return { kind: answersUnnamedMail(mail, proof, item) ? 'foreign' : 'none' };
  if (!item) return { kind: 'foreign' };

  const thread = threadOf(rules.config, id);
  if (thread) {
    const isOfItem = (await itemOfThread(mail, thread))?.key === item.key;
    const address = isOfItem && (await findAddressee(rules, facts, id, user.addresses));
    return address ? { kind: 'ours', address } : { kind: 'foreign' };
  }
  const claims = await claimsOn(mail, id);
  const senders = claims.flatMap((claim) => (claim.item.key === item.key && claim.sender) || []);
  if (senders.length === 0 || !(readersOf(rules, item).isPublic() || goesBackTo(mail, senders)))
    return { kind: 'foreign' };
  return { kind: 'filed', senders, commands: claims.flatMap((claim) => claim.commands ?? []) };
}

/**
 * A true reply goes to the parent's author or to us. A reply that goes elsewhere may answer an attacker's mail that had
 * no Message-ID of its own, and only named the item's in its References.
 */
function goesBackTo(mail: ProvedMail, authors: string[]): boolean {
  const { from, message } = mail;
  return (
    hasUsInTo(mail) || [from, ...message.to, ...message.cc].some(({ address }) => authors.includes(address))
  );
}

/**
 * Whether a mail is a reply or a forward although it names no parent. The parent may have had
 * no Message-ID, or In-Reply-To may lie outside the proof. People also type "Re:" by hand, so
 * that prefix alone is not enough.
 */
function answersUnnamedMail(mail: ProvedMail, { keys }: Proof, item: Item | null): boolean {
  const { rules, subject, message, marks } = mail;
  const signed = keys.signature?.content;
  const hasTrace =
    signed && hasHeader(signed, 'to', 'cc') ? hasTraceOfParent(signed.headers) : marks.hasTraceOfParent;
  if (subject.copiedBy === 'forward' || hasTrace) return true;
  if (subject.copiedBy === 'reply')
    return message.quotes || [...message.to, ...message.cc].some(({ address }) => !isOurs(rules, address));
  return (
    subject.hasOtherPrefix &&
    (item ? !isSameTitle(subject.title, showValue(item.values.title)) : message.quotes)
  );
}
