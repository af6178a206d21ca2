import type { DomainEvidence } from '../identity/domain/evidence.js';
import { findOffers } from '../identity/offers.js';
import { noKeyEvidence, type Proof } from '../identity/proof.js';
import { userByAddress } from '../tracker/users.js';
import { isOurs } from './destinations.js';
import { type Mail, timeOf } from './mail.js';

export async function authenticate(mail: Mail, domain: DomainEvidence): Promise<Proof> {
  const { tracker, read, message, from, seal } = mail;
  const offers = findOffers(message);
  if (!seal && offers.length === 0) return { domain, seal, keys: noKeyEvidence };

  const { checkKeys } = await import('../identity/openpgp/check.js');
  const user = await userByAddress(read, from.address);
  const recipients = [...message.to, ...message.cc];
  const keys = await checkKeys(read, {
    address: from.address,
    username: user?.username ?? from.address,
    isFirstMail: user === null,
    seal,
    offers,
    isForUs: !seal?.coversRecipients || recipients.some(({ address }) => isOurs(tracker, address)),
    now: timeOf(mail),
    days: tracker.config.authentication.signature_days,
  });
  return { domain, seal, keys };
}
