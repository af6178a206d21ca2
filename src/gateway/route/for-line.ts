/** `/for`: the sender opens the item for someone else. */
import { say, type Words } from '../../language/words.js';
import type { Mailbox } from '../../mail/message.js';
import { isNoReply } from '../../mail/people/addresses.js';
import { type Forward, innerForward, readForward, withSignatureApart } from '../../mail/reply/forward.js';
import { usersNamed } from '../../outgoing/recipients.js';
import { hasStaffRole, staffRoles } from '../../tracker/readership.js';
import { isRefusal, type Refusal } from '../../tracker/refusals.js';
import { findUser, type User, userByAddress } from '../../tracker/users/users.js';
import { readCustomer } from '../delegation.js';
import { isForm, isOurs } from '../destinations.js';
import type { Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import { FOR_LINE, isForLine } from '../syntax/assignments.js';

export interface ForLine {
  line: string;
  customer: Mailbox;
  /** The mail that is passed on, with all that stands above it as the forwarder's own. */
  forward: Forward | null;
}

const MOST_FORWARDS = 8;

const refusal = (advice: Words): Refusal => ({ reason: 'bad-value', quote: say('the-for-line'), advice });

const NOT_THEIRS = refusal(say('for-not-theirs'));

export async function readForLine(
  mail: ProvedMail,
  sender: Sender,
  className: string,
): Promise<ForLine | Refusal | null> {
  const { message, subject } = mail;
  const [line, ...more] = message.commands.filter(isForLine);
  if (line === undefined) return null;
  if (more.length > 0) return refusal(say('for-one-person'));

  const written = FOR_LINE.exec(line)?.[1];
  const named = written === undefined ? undefined : readCustomer(written);
  const forward = await findCustomersMail(mail, sender, className, named);
  if (isRefusal(forward)) return forward;
  if ((subject.designator ?? mail.destination.designator) && (subject.isReply || !forward))
    return refusal(say('for-names-item'));
  // If the start of the forwarded mail is unknown, the forwarder's own words would be mailed to the customer with it.
  if (!forward && subject.copiedBy === 'forward') return refusal(say('for-no-start'));
  if (!forward && subject.isReply && message.quotes) return NOT_THEIRS;
  const author = forward && authorOf(mail, forward);
  const customer = named
    ? { ...named, name: named.name || (author?.address === named.address && author.name) || '' }
    : author;
  if (!customer) return refusal(say('for-no-sender'));
  if (isNoReply(customer.address)) return refusal(say('for-no-reply'));
  return { line, customer, forward: forward && withSignatureApart(forward, mail.from) };
}

export function authorOf({ rules }: ProvedMail, { from, replyTo }: Forward): Mailbox | null {
  return from && (isNoReply(from.address) || isForm(rules, from.address)) ? (replyTo ?? from) : from;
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
  const { rules, facts, subject } = mail;
  const chain: Forward[] = [];
  for (let next = readForward(mail.message); next && chain.length < MOST_FORWARDS; next = innerForward(next))
    chain.push(next);
  // The choice of mail reveals who is staff, so it is made only for senders who hold Delegate.
  if (chain.length === 0 || rules.security.grantsOn(user, 'Delegate', className).length === 0)
    return chain[0] ?? null;

  const customer = named && (await findUser(facts, named.address));
  const addresses = customer?.addresses ?? (named ? [named.address] : []);
  const areColleagues = await Promise.all(chain.map((each) => isByColleague(mail, user, each)));
  const theirs = chain.find((each) => addresses.includes(authorOf(mail, each)?.address ?? ''));
  const picked = theirs ?? chain.find((_each, index) => !areColleagues[index]);
  // In a reply without quote marks, the sender may have typed into the customer's mail, and we cannot tell where.
  if (!picked || (subject.isReply && !picked.isBounded)) return NOT_THEIRS;
  if (theirs) return theirs;

  // Someone from our own firm may be a customer, or a colleague who is no user and passes a mail on.
  const [isLast, isFromOwnFirm] = [picked === chain.at(-1), isOfOwnFirm(mail, authorOf(mail, picked))];
  if (!named) return isFromOwnFirm && !isLast ? NOT_THEIRS : picked;
  const known = `${named.name} ${customer?.name ?? ''} ${named.address.replace(/@.*/, '')}`.toLowerCase();
  const mayBeTheirs = picked.from
    ? !isFromOwnFirm
    : wordsOf(picked.shownName).some((word) => known.includes(word));
  return mayBeTheirs && isLast && !subject.isReply ? picked : NOT_THEIRS;
}

const wordsOf = (name: string): string[] => name.toLowerCase().match(/\p{L}{2,}/gu) ?? [];

function isOfOwnFirm({ rules, from }: ProvedMail, author: Mailbox | null): boolean {
  const domains = [from.address, rules.config.tracker.address].map((address) => address.replace(/.*@/, ''));
  return domains.some((domain) => ['@', '.'].some((sign) => author?.address.endsWith(sign + domain)));
}

/** Retired staff and the tracker itself count as colleagues, because their mail is not for the customer either. */
async function isByColleague(mail: ProvedMail, forwarder: User, forward: Forward): Promise<boolean> {
  const { rules, facts } = mail;
  const author = authorOf(mail, forward);
  if (author) {
    const user = await userByAddress(facts, author.address);
    return (
      isOurs(rules, author.address) ||
      (user !== null && (user.username === forwarder.username || hasStaffRole(rules, user)))
    );
  }
  // Outlook shows only the name of someone in the same firm, often as "Birk, Sue".
  const shown = wordsOf(forward.shownName);
  const staff = (await usersNamed(rules, facts, staffRoles(rules))).map(({ name }) => wordsOf(name));
  return staff.some((name) => name.length > 0 && name.every((word) => shown.includes(word)));
}
