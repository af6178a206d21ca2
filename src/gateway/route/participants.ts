/** Compares the people of a mail with those of an item. */
import type { Item } from '../../tracker/items.js';
import { maySee, passively } from '../../tracker/permissions.js';
import { type User, userByAddress, userByName } from '../../tracker/users/users.js';
import { membersOf, showValue } from '../../tracker/values.js';
import { otherRecipients, type Sender } from '../identify.js';
import type { Mail } from '../mail.js';

/** Everyone in To and Cc but the sender and the tracker. A stranger is null. */
export async function recipientsOf(mail: Mail, { user }: Sender): Promise<(User | null)[]> {
  const users = await Promise.all(
    otherRecipients(mail).map(({ address }) => userByAddress(mail.read, address)),
  );
  return users.filter((each) => each?.username !== user.username);
}

export async function participantsOf({ read }: Mail, { values }: Item): Promise<User[]> {
  const names = new Set([showValue(values.creator), ...membersOf(values.nosy)]);
  return (await Promise.all([...names].map((name) => userByName(read, name)))).filter(
    (user) => user !== null,
  );
}

/**
 * A title, or an ancestor that we never saw, is only a guess: two customers write "Password reset", and
 * many answer one newsletter. The guess is taken if the mail is among the same people as the item.
 * Staff, who can be assigned, take part in everything and so tell nothing.
 */
export async function isSameCircle(mail: Mail, sender: Sender, item: Item): Promise<boolean> {
  const isStaff = (user: User): boolean =>
    mail.tracker.security.hasNodePermission(passively(user), 'Assign', item);
  const [participants, recipients] = await Promise.all([
    participantsOf(mail, item),
    recipientsOf(mail, sender),
  ]);
  const isAmong = (people: (User | null)[], user: User | null): boolean =>
    user !== null && people.some((each) => each?.username === user.username);
  if (!recipients.every((user) => isAmong(participants, user) || (user && isStaff(user)))) return false;

  const people = [sender.user, ...recipients];
  const outsiders = participants.filter((user) => !isStaff(user));
  if (isAmong(outsiders, sender.user)) return true;
  const hasCreator = people.some((user) => user?.username === item.values.creator);
  return hasCreator && outsiders.every((user) => isAmong(people, user));
}

/** Whether the mail went to others, and none of them may see the item. */
export async function isForOthers(mail: Mail, sender: Sender, item: Item): Promise<boolean> {
  const recipients = await recipientsOf(mail, sender);
  return (
    recipients.length > 0 && !recipients.some((user) => user && maySee(mail.tracker, passively(user), item))
  );
}
