/** `/for`: the sender opens the item for someone else. */
import type { Mailbox } from '../../mail/message.js';
import { isNoReply } from '../../mail/people/addresses.js';
import { type Forward, innerForward, readForward } from '../../mail/reply/forward.js';
import { fieldOf } from '../../mail/reply/quoted-headers.js';
import { usersNamed } from '../../outgoing/recipients.js';
import { hasStaffRole, staffRoles } from '../../tracker/readership.js';
import { isRefusal, type Refusal } from '../../tracker/refusals.js';
import { findUser, type User, userByAddress } from '../../tracker/users/users.js';
import { readCustomer } from '../delegation.js';
import type { Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import { isForm } from '../proof/form.js';
import { FOR_LINE, isForLine } from '../syntax/assignments.js';
import { isOurs } from './destinations.js';

export interface Errand {
  line: string;
  customer: Mailbox;
  /** The mail that is passed on, with all that stands above it as the forwarder's own. */
  forward: Forward | null;
}

const MOST_FORWARDS = 8;

const refusal = (advice: string): Refusal => ({ reason: 'bad-value', quote: 'the line "/for"', advice });

const NOT_THEIRS = refusal(
  "It does not show a mail that is surely the customer's, and they would be sent someone else's words. " +
    'Forward only their own mail, or write a new one with "/for ADDRESS" that quotes nothing.',
);

export async function findErrand(
  mail: ProvedMail,
  sender: Sender,
  className: string,
): Promise<Errand | Refusal | null> {
  const { message, subject } = mail;
  const [line, ...more] = message.commands.filter(isForLine);
  if (line === undefined) return null;
  if (more.length > 0)
    return refusal('An item is opened for one person. Add others with "/set nosy=+ADDRESS".');

  const written = FOR_LINE.exec(line)?.[1];
  const named = written === undefined ? undefined : readCustomer(written);
  const forward = await findCustomersMail(mail, sender, className, named);
  if (isRefusal(forward)) return forward;
  if ((subject.designator ?? mail.destination.designator) && (subject.isReply || !forward))
    return refusal(
      'It opens a new item, so the mail must name none. To add someone to an item, write "/set nosy=+ADDRESS".',
    );
  // The forwarder's words would be mailed to the customer with the rest.
  if (!forward && subject.copiedBy === 'forward')
    return refusal('It does not show where the forwarded mail starts. Forward that as an attachment.');
  if (!forward && subject.isReply && message.quotes) return NOT_THEIRS;
  const author = forward && authorOf(mail, forward);
  const customer = named
    ? { ...named, name: named.name || (author?.address === named.address && author.name) || '' }
    : author;
  if (!customer)
    return refusal('The mail forwards none that shows its sender\'s address. Write "/for ADDRESS".');
  if (isNoReply(customer.address)) return refusal('Nobody reads mail at that address. Write "/for ADDRESS".');
  return { line, customer, forward };
}

export function authorOf({ tracker }: ProvedMail, { from, replyTo }: Forward): Mailbox | null {
  return from && (isNoReply(from.address) || isForm(tracker, from.address)) ? (replyTo ?? from) : from;
}

/**
 * A mail may have been passed from colleague to colleague. The one that is picked is mailed to the customer, so
 * where that would be a guess, the whole mail is refused.
 */
async function findCustomersMail(
  mail: ProvedMail,
  { user }: Sender,
  className: string,
  named: Mailbox | undefined,
): Promise<Forward | Refusal | null> {
  const { tracker, read, subject, from } = mail;
  const chain: Forward[] = [];
  for (let next = readForward(mail.message); next && chain.length < MOST_FORWARDS; next = innerForward(next))
    chain.push(next);
  // Which mail is taken shows who is staff, and that is not for everyone to try out.
  if (chain.length === 0 || tracker.security.grantsOn(user, 'Delegate', className).length === 0)
    return chain[0] ?? null;

  const addresses = named ? ((await findUser(read, named.address))?.addresses ?? [named.address]) : [];
  const theirs = chain.find((each) => addresses.includes(authorOf(mail, each)?.address ?? ''));
  if (theirs) return theirs;

  const areColleagues = await Promise.all(chain.map((each) => isByColleague(mail, user, each)));
  const first = chain.find((_each, index) => !areColleagues[index]);
  if (!first || !named) return first ?? NOT_THEIRS;
  // The customer may have written from another address. But so may a colleague who is no user.
  const isFromOwnFirm = first.from?.address.endsWith(from.address.slice(from.address.lastIndexOf('@')));
  return first === chain.at(-1) && !subject.isReply && !isFromOwnFirm ? first : NOT_THEIRS;
}

/** A retired colleague's remark is no more for the customer than anyone else's. Nor is our own mail to staff. */
async function isByColleague(mail: ProvedMail, forwarder: User, forward: Forward): Promise<boolean> {
  const { tracker, read } = mail;
  const author = authorOf(mail, forward);
  if (author) {
    const user = await userByAddress(read, author.address);
    return (
      isOurs(tracker, author.address) ||
      (user !== null && (user.username === forwarder.username || hasStaffRole(tracker, user)))
    );
  }
  // Outlook shows only the name of someone in the same firm.
  const staff = await usersNamed(tracker, read, staffRoles(tracker));
  const [fromLine = forward.heading] = forward.heading.split('\n').filter((line) => fieldOf(line) === 'from');
  return staff.some(({ name }) => name !== '' && fromLine.toLowerCase().includes(name.toLowerCase()));
}
