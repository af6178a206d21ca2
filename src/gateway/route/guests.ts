import { trustOf } from '../../identity/proof.js';
import { reaches } from '../../security/trust.js';
import { maySee, passively } from '../../tracker/permissions.js';
import { userByAddress } from '../../tracker/users/users.js';
import { registrationAllowance } from '../allowances.js';
import { asNewcomer, mayRegister, otherRecipients, type Person, type Sender } from '../identify.js';
import type { Mail } from '../mail.js';
import type { Target } from '../route.js';

/** The people in To and Cc who could join `nosy`. */
export async function findGuests(mail: Mail, sender: Sender, { invites, item }: Target): Promise<Person[]> {
  if (invites === 'nobody') return [];
  const people = await peopleIn(mail, sender);
  if (invites === 'anyone' || !item) return people;
  return people.filter(({ user }) => maySee(mail.tracker, passively(user), item));
}

/** Recipients who are no users yet are registered only if the sender is proved, or a forger could enrol anyone. */
async function peopleIn(mail: Mail, sender: Sender): Promise<Person[]> {
  const { limits } = mail.tracker.config;
  const trust = trustOf(sender.proof, 'recipients');
  const mailboxes = otherRecipients(mail);
  const users = await Promise.all(mailboxes.map(({ address }) => userByAddress(mail.read, address)));
  const known = users.flatMap((user) =>
    user && !user.retired && user.username !== sender.user.username ? { user, isNew: false } : [],
  );
  const strangers = mailboxes.filter((_mailbox, index) => !users[index]);
  if (strangers.length === 0 || !reaches(trust, 'domain') || !(await mayRegister(mail, trust))) return known;

  const room = Math.min(
    limits.recipients_registered,
    (await registrationAllowance(mail)).left - Number(sender.isNew),
  );
  return [
    ...known,
    ...strangers
      .slice(0, Math.max(room, 0))
      .map((mailbox) => ({ user: asNewcomer(mail, mailbox), isNew: true })),
  ];
}
