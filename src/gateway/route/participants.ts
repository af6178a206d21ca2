import { threadOf } from '../../outgoing/addressing.js';
import type { Item } from '../../tracker/items.js';
import { readersOf } from '../../tracker/readership.js';
import { type User, userByAddress, usersByName } from '../../tracker/users/users.js';
import { isOurs } from '../destinations.js';
import { otherRecipients, type Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import { ancestorsOf } from '../threads.js';

/** Everyone in To and Cc but the sender and the tracker. An unregistered address is null. */
export async function recipientsOf(mail: ProvedMail, { user }: Sender): Promise<(User | null)[]> {
  const users = await Promise.all(
    otherRecipients(mail).map(({ address }) => userByAddress(mail.facts, address)),
  );
  return users.filter((each) => each?.username !== user.username);
}

export function hasUsInTo({ rules, message }: ProvedMail): boolean {
  return message.to.some(({ address }) => isOurs(rules, address));
}

/** Those whom the item names and who are not its staff. On a public item, they are whoever has taken part. */
export async function customersOf({ rules, facts }: ProvedMail, item: Item): Promise<User[]> {
  const readers = readersOf(rules, item);
  return (await usersByName(facts, readers.named())).filter((user) => !readers.isStaff(user));
}

/**
 * A title, or an ancestor that we never saw, is only a guess: two customers write "Password reset", and
 * many answer one newsletter. The guess is taken if the mail is among the same people as the item.
 * Staff take part in every item, so their presence is no evidence.
 */
export async function isSameCircle(mail: ProvedMail, sender: Sender, item: Item): Promise<boolean> {
  const readers = readersOf(mail.rules, item);
  const [customers, recipients] = await Promise.all([customersOf(mail, item), recipientsOf(mail, sender)]);
  const isAmong = (people: (User | null)[], user: User | null): boolean =>
    user !== null && people.some((each) => each?.username === user.username);
  if (!recipients.every((user) => isAmong(customers, user) || readers.standingOf(user) === 'staff'))
    return false;

  const people = [sender.user, ...recipients];
  if (isAmong(customers, sender.user) && readers.isPublic()) return true;
  // An attacker can Cc the sender onto an item with this title. So the mail must also name all the item's customers.
  const isKnown =
    isAmong(customers, sender.user) || people.some((user) => user?.username === item.values.creator);
  return isKnown && customers.every((user) => isAmong(people, user));
}

/**
 * Whether the mail was written to people who may not see the item, and we only got a copy. The Message-ID that leads to
 * the item may then be one that an attacker used first, to catch the answer to it.
 */
export async function isMeantForOutsiders(mail: ProvedMail, sender: Sender, item: Item): Promise<boolean> {
  const { rules, message } = mail;
  const readers = readersOf(rules, item);
  if (readers.isPublic() || item.values.creator === sender.user.username) return false;
  if (hasUsInTo(mail) || ancestorsOf(message).some((id) => threadOf(rules.config, id))) return false;
  const standings = (await recipientsOf(mail, sender)).map((user) => readers.standingOf(user));
  return standings.includes('outsider') && !standings.includes('customer');
}
