/**
 * Says how well we know the mail that this one answers, once the item is found. A reply copies its subject and
 * recipients from that parent, which an attacker may have written, so what they may do depends on this.
 */
import { hasHeader } from '../../identity/protected-headers.js';
import type { Proof } from '../../identity/proof.js';
import { isSameTitle } from '../../mail/gateway-tags.js';
import { threadOf, threadRoot } from '../../outgoing/addressing.js';
import { findAddressee } from '../../outgoing/bounces.js';
import { replacesIds } from '../../outgoing/relay/ids.js';
import type { Assignment } from '../../tracker/change/change.js';
import { designate } from '../../tracker/classes.js';
import type { Item } from '../../tracker/items.js';
import { readersOf } from '../../tracker/readership.js';
import { userByAddress } from '../../tracker/users/users.js';
import { showValue } from '../../tracker/values.js';
import { isOurs } from '../destinations.js';
import { otherRecipients, type Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import { hasTraceOfParent } from '../marks.js';
import { claimsOn, itemOfThread, originalAncestorsOf } from '../threads.js';
import { hasUsInTo } from './participants.js';

const SEARCHED_CHARACTERS = 100_000;
const MOST_SEARCHED_ADDRESSES = 20;

export type Parent =
  /** The sender wrote the subject by hand. */
  | { kind: 'none' }
  /** Our own mail about this item, which went to this address of the sender. */
  | { kind: 'ours'; address: string }
  /**
   * A mail that is filed on this item, or one that is presumed to be ours under an id that the relay did not tell us.
   * Either could be an attacker's in truth, so both get the same caution.
   */
  | { kind: 'filed' | 'presumed'; senders: string[]; commands: Assignment[] }
  /** A mail that we never accepted, or that belongs elsewhere. */
  | { kind: 'foreign' };

export async function findParent(
  mail: ProvedMail,
  { user, proof }: Sender,
  item: Item | null,
): Promise<Parent> {
  const { rules, facts } = mail;
  if (proof.token) return { kind: 'ours', address: proof.token.address };
  const [id, ...earlier] = await originalAncestorsOf(mail);
  if (!id) return { kind: answersUnnamedMail(mail, proof, item) ? 'foreign' : 'none' };
  if (!item) return { kind: 'foreign' };

  const thread = threadOf(rules.config, id);
  if (thread) {
    const isOfItem = (await itemOfThread(mail, thread))?.key === item.key;
    const address = isOfItem && (await findAddressee(rules, facts, id, user.addresses));
    return address ? { kind: 'ours', address } : { kind: 'foreign' };
  }
  const claims = await claimsOn(mail, id);
  if (!claims.some(({ sender }) => sender) && (await seemsToAnswerUs(mail, item, earlier)))
    return { kind: 'presumed', senders: [], commands: [] };
  const senders = claims.flatMap((claim) => (claim.item.key === item.key && claim.sender) || []);
  if (senders.length === 0 || !(readersOf(rules, item).isPublic() || goesBackTo(mail, senders)))
    return { kind: 'foreign' };
  return { kind: 'filed', senders, commands: claims.flatMap((claim) => claim.commands ?? []) };
}

/**
 * Behind a relay that replaces Message-IDs, whether an unknown parent looks like our mail about this item. That refers
 * to the thread's root and to filed mail only, and a reply to it comes to us alone. A colleague's private answer to it
 * would leave one more id of ours or the relay's among the `earlier` ancestors.
 */
async function seemsToAnswerUs(mail: ProvedMail, item: Item, earlier: string[]): Promise<boolean> {
  const { rules, message, subject } = mail;
  if (!replacesIds(rules.config) || subject.copiedBy === 'forward') return false;
  if (!hasUsInTo(mail) || otherRecipients(mail).length > 0) return false;
  // Some mail programs write only In-Reply-To. Then only the quotation can show whom the reply answers.
  if (message.references.length === 0) return !(await namesColleague(mail, item));
  // A mail from before a move has the root of the old number.
  const roots = [item, item.askedAs ?? item].map((each) => threadRoot(rules.config, designate(each)));
  const others = earlier.filter((id) => !roots.includes(id));
  const claims = await Promise.all(others.map((id) => claimsOn(mail, id)));
  return others.length < earlier.length && claims.every((each) => each.some(({ sender }) => sender));
}

async function namesColleague({ rules, facts, message, from }: ProvedMail, item: Item): Promise<boolean> {
  const words = message.text
    .slice(0, SEARCHED_CHARACTERS)
    .toLowerCase()
    .split(/[\s<>()[\],;:"]+/);
  const addresses = new Set(words.filter((word) => word.includes('@') && word !== from.address));
  const users = await Promise.all(
    [...addresses].slice(0, MOST_SEARCHED_ADDRESSES).map((address) => userByAddress(facts, address)),
  );
  const readers = readersOf(rules, item);
  return users.some((user) => readers.standingOf(user) === 'staff');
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
