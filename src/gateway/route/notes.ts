/** Decides whether a mail is an internal note. A missed note would go to the customer, so doubt makes it a note. */
import { say, type Sentence } from '../../language/words.js';
import type { Forward } from '../../mail/reply/forward.js';
import { findTicket, threadOf } from '../../outgoing/addressing.js';
import { isInOutbox } from '../../outgoing/bounces.js';
import type { Node } from '../../security/grant.js';
import { defineLookup } from '../../store/lookups.js';
import type { Item } from '../../tracker/items.js';
import { NOTES } from '../../tracker/permissions.js';
import { readersOf } from '../../tracker/readership.js';
import type { User } from '../../tracker/users/users.js';
import type { Sender } from '../identify.js';
import { isMarkedAsNote, type ProvedMail } from '../mail.js';
import { hasNoteMark } from '../syntax/assignments.js';
import { findStrayCommand } from '../syntax/stray-commands.js';
import { ancestorsOf, claimsOn, originalAncestorsOf, traceLineage } from '../threads.js';
import type { Parent } from './parent.js';
import { recipientsOf } from './participants.js';

const isUnacceptedNote = defineLookup<true>(
  `select true from mails where message_id = asked.key and outcome in ('refused', 'held') and note limit 1`,
);

/** Finds a note that a reply quotes: `/note` behind quote marks, or the subject `[issue1] [note]`. */
const QUOTED_NOTE = /^[>|\s]{1,40}\/note(?![^\s:])|\[[a-z_]+\d+\] \[note\]/im;

/**
 * Only Amazon SES and Postmark make these Message-IDs, so such a parent is no colleague's mail, even if we do not know
 * it. That is no reason for doubt: if our mail was about a note, the reply has `[note]` in its subject.
 */
const RELAY_MADE_ID = /[@.](?:amazonses\.com|mtasv\.net)>$/;

export interface Secrecy {
  internal: boolean;
  /** Set if nothing says outright that it is a note, in which case the sender must be told why it became one. */
  doubt?: Sentence;
}

/** The forwarder's own words are always a note. The forwarded mail is a note only if it was marked or threaded so. */
export async function secrecyOfForward(mail: ProvedMail, { subject, text }: Forward): Promise<Secrecy> {
  const isMarked = mail.subject.isNote || hasNoteMark(text) || QUOTED_NOTE.test(`${subject}\n${text}`);
  return { internal: isMarked || (await traceLineage(mail)).internal };
}

export async function secrecyOf(
  mail: ProvedMail,
  sender: Sender,
  item: Item | Node,
  parent: Parent,
): Promise<Secrecy> {
  const { rules, message } = mail;
  const secrecy = await secrecyOfThread(mail, sender, item, parent);
  const readers = readersOf(rules, item);
  const writesToCustomer = !secrecy.internal && readers.includes(sender.user, NOTES) && !readers.isPublic();
  if (!writesToCustomer || sender.isSentCopy || !findStrayCommand(message.authored, rules.classes))
    return secrecy;
  return { internal: true, doubt: say('doubt-mistyped') };
}

async function secrecyOfThread(
  mail: ProvedMail,
  sender: Sender,
  item: Item | Node,
  parent: Parent,
): Promise<Secrecy> {
  const isNote = isMarkedAsNote(mail) || sender.proof.token?.internal || (await traceLineage(mail)).internal;
  if (isNote) return { internal: true };
  const readers = readersOf(mail.rules, item);
  const isColleague = (user: User | null): boolean => readers.standingOf(user) === 'staff';
  const isCustomer = (user: User | null): boolean => readers.standingOf(user) === 'customer';
  // A sent copy reached only its To and Cc. So it counts as a note unless one of those is the item's customer.
  if (sender.isSentCopy && 'key' in item && !readers.isPublic()) {
    return (await recipientsOf(mail, sender)).some(isCustomer)
      ? { internal: false }
      : { internal: true, doubt: say('doubt-mailbox') };
  }
  // The signs below apply only to senders who may see notes. An attacker could plant them, and so get a customer's
  // reply refused as a note.
  if (parent.kind === 'ours' || parent.kind === 'filed' || !readers.includes(sender.user, NOTES))
    return { internal: false };
  if (QUOTED_NOTE.test(mail.message.text) || (await descendsFromUnacceptedNote(mail)))
    return { internal: true };
  if (parent.kind === 'none' || parent.kind === 'presumed' || !('key' in item)) return { internal: false };

  const recipients = await recipientsOf(mail, sender);
  if (recipients.length > 0 && recipients.every(isColleague))
    return {
      internal: true,
      doubt: say('doubt-colleagues'),
    };
  if (readers.isPublic() || recipients.some(isCustomer)) return { internal: false };
  if (recipients.length > 0)
    return {
      internal: true,
      doubt: say('doubt-outsiders'),
    };
  return (await isParentStillToCome(mail))
    ? { internal: true, doubt: say('doubt-unknown-parent') }
    : { internal: false };
}

async function isParentStillToCome(mail: ProvedMail): Promise<boolean> {
  const [id] = await originalAncestorsOf(mail);
  if (!id || RELAY_MADE_ID.test(id)) return false;
  const ours = threadOf(mail.rules.config, id);
  // A Message-ID of ours that lacks the item's mark may be about an item that a restore from backup has lost.
  if (ours) return !ours.mark && findTicket(id) !== null && !(await isInOutbox(mail.facts, id));
  return !(await isFiled(mail, id));
}

async function descendsFromUnacceptedNote(mail: ProvedMail): Promise<boolean> {
  const isNote = async (id: string): Promise<boolean> =>
    Boolean(await isUnacceptedNote(mail.facts, id)) && !(await isFiled(mail, id));
  return (await Promise.all(ancestorsOf(mail.message).map(isNote))).includes(true);
}

async function isFiled(mail: ProvedMail, id: string): Promise<boolean> {
  return (await claimsOn(mail, id)).some(({ sender }) => sender);
}
