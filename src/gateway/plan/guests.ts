import { isNoReply } from '../../mail/people/addresses.js';
import type { Node } from '../../security/grant.js';
import { reaches } from '../../security/trust.js';
import { leaversOf } from '../../tracker/followers.js';
import { readersOf } from '../../tracker/readership.js';
import { userByAddress } from '../../tracker/users/users.js';
import { membersOf } from '../../tracker/values.js';
import {
  asNewcomer,
  mayRegister,
  otherRecipients,
  type Person,
  type Sender,
  trustOfRecipients,
} from '../identify.js';
import type { ProvedMail } from '../mail.js';
import type { Target } from '../route.js';
import { registrationAllowance } from '../screen.js';

export async function findGuests(
  mail: ProvedMail,
  sender: Sender,
  { invites, item, itemClass }: Target,
): Promise<Person[]> {
  if (invites === 'nobody' || mail.message.gesture) return [];
  const people = await peopleIn(mail, sender, item ?? { class: itemClass.name, values: {} });
  if (!item) return people;
  const isOutside = ({ user, isNew }: Person): boolean =>
    !isNew && !membersOf(item.values.nosy).includes(user.username);
  const leavers = people.some(isOutside) ? await leaversOf(mail.facts, item) : [];
  return people.filter(
    ({ user }) =>
      !leavers.includes(user.username) &&
      (invites === 'anyone' || !readersOf(mail.rules, item).gainsByJoining(user)),
  );
}

/** Unregistered addresses in To and Cc become users only if the sender is proved, or a forger could enrol anyone. */
async function peopleIn(mail: ProvedMail, sender: Sender, item: Node): Promise<Person[]> {
  const { limits } = mail.rules.config;
  const trust = trustOfRecipients(sender);
  const others = otherRecipients(mail);
  const aliases = others.length > 0 ? mail.marks.aliases() : [];
  const mailboxes = others.filter(({ address }) => !aliases.includes(address) && !isNoReply(address));
  const users = await Promise.all(mailboxes.map(({ address }) => userByAddress(mail.facts, address)));
  const known = users.flatMap((user) =>
    user && !user.retired && user.username !== sender.user.username ? { user, isNew: false } : [],
  );
  const unregistered = mailboxes.filter((_mailbox, index) => !users[index]);
  // If a customer's mail has one recipient and that is not us, it is an alias that forwards to us, and no guest. From
  // staff, such a mail goes to a customer, with us in Bcc.
  const isOnlyAlias =
    mail.message.to.length + mail.message.cc.length === 1 &&
    !readersOf(mail.rules, item).isStaff(sender.user);
  if (
    unregistered.length === 0 ||
    isOnlyAlias ||
    !reaches(trust, 'domain') ||
    !(await mayRegister(mail, trust))
  )
    return known;

  const room = Math.min(
    limits.recipients_registered,
    (await registrationAllowance(mail)).left - Number(sender.isNew),
  );
  return [
    ...known,
    ...unregistered
      .slice(0, Math.max(room, 0))
      .map((mailbox) => ({ user: asNewcomer(mail, mailbox), isNew: true })),
  ];
}
