import { noKeyEvidence } from '../identity/key-evidence.js';
import { type Proof, trustOf } from '../identity/proof.js';
import type { Mailbox } from '../mail/message.js';
import type { ProvedActor } from '../security/grant.js';
import type { Trust } from '../security/trust.js';
import { EMAIL_REGISTRATION } from '../tracker/permissions.js';
import { readersOf } from '../tracker/readership.js';
import { ADMIN } from '../tracker/users/admin.js';
import {
  actingAt,
  anonymousUser,
  newcomer,
  type User,
  userByAddress,
  userByName,
} from '../tracker/users/users.js';
import { isOurs } from './destinations.js';
import { languageOf } from './language.js';
import type { Mail, ProvedMail } from './mail.js';

export interface Person {
  user: User;
  /** Accepting the mail registers them. */
  isNew: boolean;
}

export interface Sender extends Person {
  proof: Proof;
  /** The mail is an archived answer from staff's own mail program. It may add its text and files, and no more. */
  isSentCopy?: true;
}

export async function identify(mail: ProvedMail, proof: Proof): Promise<Sender> {
  const user = await userByAddress(mail.facts, mail.from.address);
  if (isSentCopy(mail)) return asStaffOfSentCopy(mail, user, proof);
  if (user) return { user, isNew: false, proof };
  if (await mayRegister(mail, trustOf(proof, 'mail'))) {
    const language = (await languageOf(mail.rules.languages, mail.message, mail.marks.language)) ?? null;
    return { user: { ...asNewcomer(mail, mail.from), language }, isNew: true, proof };
  }
  // A stranger who may not register acts as `anonymous`. Their key belongs to no user, so it earns no trust.
  return {
    user: await anonymousUser(mail.facts),
    isNew: false,
    proof: { ...proof, keys: { ...noKeyEvidence, fault: proof.keys.fault } },
  };
}

/**
 * A sent copy is an archived answer that staff sent from their own mail program, under our address. A web form sends
 * from that address too, but its mail has no other recipient and no In-Reply-To.
 */
function isSentCopy(mail: ProvedMail): boolean {
  const { rules, run, from, message } = mail;
  if (!run.isHistory || !isOurs(rules, from.address)) return false;
  return otherRecipients(mail).length > 0 || message.inReplyTo !== null;
}

/** Unless staff own the From address, `admin` stands in. Registering it as staff would empower whoever forges it. */
async function asStaffOfSentCopy(
  { rules, facts }: ProvedMail,
  owner: User | null,
  proof: Proof,
): Promise<Sender> {
  const isTeam =
    owner && readersOf(rules, { class: rules.config.tracker.default_class, values: {} }).isStaff(owner);
  const user = isTeam ? owner : await userByName(facts, ADMIN);
  if (!user) throw new Error('the user admin is missing from the database');
  return {
    user: { ...user, requiredTrust: 'address' },
    isNew: false,
    isSentCopy: true,
    proof: { ...proof, keys: noKeyEvidence },
  };
}

/** A sent copy carries no proof. The operator, who may edit everything, vouches for it by archiving it. */
export function actorOf({ user, proof, isSentCopy }: Sender): ProvedActor {
  return actingAt(user, isSentCopy ? 'admin-key' : trustOf(proof, 'mail'));
}

export function trustOfRecipients(sender: Sender): Trust {
  return sender.isSentCopy ? actorOf(sender).trust : trustOf(sender.proof, 'recipients');
}

export function otherRecipients({ rules, message, from }: Mail): Mailbox[] {
  const byAddress = new Map([...message.to, ...message.cc].map((mailbox) => [mailbox.address, mailbox]));
  const lists = [...(message.list?.names ?? []), ...rules.config.tracker.copy_to];
  return [...byAddress.values()]
    .slice(0, rules.config.limits.recipients)
    .filter(({ address }) => address !== from.address && !isOurs(rules, address) && !lists.includes(address));
}

export async function mayRegister({ rules, facts }: ProvedMail, trust: Trust): Promise<boolean> {
  return rules.security.hasClassPermission(actingAt(await anonymousUser(facts), trust), EMAIL_REGISTRATION);
}

export function asNewcomer({ rules }: ProvedMail, { address, name }: Mailbox): User {
  return newcomer(address, name, rules.config.registration.email_roles);
}
