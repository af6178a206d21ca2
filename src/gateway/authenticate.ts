import { type DomainEvidence, noEvidence } from '../identity/domain/evidence.js';
import { findOffers } from '../identity/offers.js';
import { type KeyEvidence, noKeyEvidence, type Proof } from '../identity/proof.js';
import { headerValue } from '../mail/headers.js';
import type { Designator } from '../tracker/classes.js';
import { userByAddress } from '../tracker/users.js';
import { isAddressed } from './destinations.js';
import { type Mail, timeOf } from './mail.js';

export async function authenticate(mail: Mail, domain: DomainEvidence): Promise<Proof> {
  const doubt = (domain.aligned || domain.unsure) && doubtAbout(mail, domain);
  return {
    domain: doubt ? noEvidence(`${domain.summary}, but ${doubt}`) : domain,
    keys: await keyEvidence(mail),
    seal: mail.seal,
  };
}

/**
 * A signed From wins over the outer one, which a list may have rewritten. But only once a user's key
 * bears it out: anyone can wrap a From in a junk signature, and so hide it from DMARC.
 */
export async function withSignedAuthor(mail: Mail): Promise<Mail> {
  const from = mail.protectedFrom;
  if (!from || from.address === mail.from.address || !(await userByAddress(mail.read, from.address)))
    return mail;
  return (await keyEvidence({ ...mail, from })).signature ? { ...mail, from } : mail;
}

/** A DKIM signature stays valid on a copy, so whoever once got a mail from someone could send it on to us. */
function doubtAbout(mail: Mail, { signedHeaders }: DomainEvidence): string | null {
  const { tracker, from, outer, subject } = mail;
  if (from.address !== outer.from?.address) return 'the author is not the one in the outer From header';
  if (!signedHeaders) return null;
  const recipients = (['to', 'cc'] as const).flatMap((name) =>
    signedHeaders.includes(name) ? outer[name] : [],
  );
  const steering = steeringOf(mail);
  if ((signedHeaders.includes('to') || steering) && !isAddressed(tracker, recipients, steering)) {
    return 'its signed headers address the mail to someone else';
  }
  const unsigned = ['in-reply-to', 'references'].find(
    (name) => !signedHeaders.includes(name) && headerValue(outer.headers, name),
  );
  return unsigned && !subject.designator && !steering
    ? `the item is found by ${unsigned}, which is not signed`
    : null;
}

async function keyEvidence(mail: Mail): Promise<KeyEvidence> {
  const { tracker, read, message, from, seal } = mail;
  const offers = findOffers(message);
  if (!seal && offers.length === 0) return noKeyEvidence;

  const { checkKeys } = await import('../identity/openpgp/check.js');
  const user = await userByAddress(read, from.address);
  return checkKeys(read, {
    address: from.address,
    username: user?.username ?? from.address,
    isFirstMail: user === null,
    seal,
    offers,
    objection: objectionTo(mail),
    now: timeOf(mail),
    days: tracker.config.authentication.signature_days,
  });
}

/** Signed headers say who wrote the mail and where it was to go, and a signature counts only for that. */
function objectionTo(mail: Mail): string | null {
  const { tracker, message, from, protectedFrom, seal } = mail;
  if (protectedFrom && protectedFrom.address !== from.address)
    return 'the signed headers name another author';
  const steering = steeringOf(mail);
  const isForUs = !seal?.coversRecipients || isAddressed(tracker, [...message.to, ...message.cc], steering);
  return isForUs ? null : 'the signed headers address the mail to someone else';
}

/** The item that the envelope alone picks, which no signature covers. */
function steeringOf({ subject, destination }: Mail): Designator | null {
  return subject.designator ? null : destination.designator;
}
