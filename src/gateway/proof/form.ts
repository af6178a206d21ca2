/** A web form mails a visitor's words from an address of its own, and names the visitor in Reply-To. */
import { noKeyEvidence } from '../../identity/key-evidence.js';
import type { Proof } from '../../identity/proof.js';
import { say } from '../../language/words.js';
import { replyToOf } from '../../mail/people/sender.js';
import { describeGrant } from '../../security/grant.js';
import type { Rules } from '../../tracker/tracker.js';
import { type User, userByAddress } from '../../tracker/users/users.js';
import { isForm, isOurs } from '../destinations.js';
import { type SentMail, withMessage } from '../mail.js';
import { doubted } from './domain.js';

const MARKS_OF_MACHINES = ['auto-submitted', 'precedence'];

/** Anyone can type anything into a web form, so proof that the form sent a mail says nothing about its author. */
export async function withFormAuthor(
  mail: SentMail,
  proof: Proof,
): Promise<{ mail: SentMail; proof: Proof }> {
  const { rules, message, from } = mail;
  if (!isForm(rules, from.address)) return { mail, proof };
  const unproved = {
    domain: doubted(proof.domain, say('domain-form')),
    keys: noKeyEvidence,
    token: null,
    tokenFault: null,
  };
  const visitor = replyToOf(message);
  if (!visitor || isOurs(rules, visitor.address)) return { mail, proof: unproved };
  const user = await userByAddress(mail.facts, visitor.address);
  if (user && !isLikeNewUser(rules, user))
    return { mail: { ...mail, claimedAddress: visitor.address }, proof: unproved };

  const headers = message.headers.filter(({ name }) => !MARKS_OF_MACHINES.includes(name));
  return {
    mail: withMessage(mail, { ...message, from: visitor, automatic: null, headers }),
    proof: unproved,
  };
}

export function isLikeNewUser({ security, config }: Rules, user: User): boolean {
  const grantsOf = (roles: string[]): string[] =>
    roles.flatMap((role) => security.roles.get(role) ?? []).map(describeGrant);
  const usual = grantsOf(config.registration.email_roles);
  return (
    !user.retired &&
    user.requiredTrust === 'address' &&
    grantsOf(user.roles).every((grant) => usual.includes(grant))
  );
}
