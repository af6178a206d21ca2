import { say } from '../language/words.js';
import { newId } from '../store/ids.js';
import { digestOf } from '../store/tokens.js';
import { defineWrite, type Write } from '../store/writes.js';
import type { Rules } from '../tracker/tracker.js';
import type { AddressLink } from '../tracker/users/address-links.js';
import type { Answer } from './outbox.js';

export interface AnswerWithAddressLink extends Answer {
  /** A link to be made when the mail is sent. */
  addressLink?: AddressLink;
}

/** The mail's owner is the user who asked, and not whoever has the address, so that it is erased with that user. */
const requested = defineWrite<{ id: string; session: string; address: string; content: Answer }>({
  name: 'new_address_requests',
  columns: 'id text, session text, address text, content jsonb',
  sql: `addresses_requested as (
      insert into address_requests (id, session, username, address)
      select id, digest, username, address from new_address_requests join sessions on digest = decode(session, 'hex')
      returning id, username),
    address_links_queued as (
      insert into outbox (kind, recipient, content, owner)
      select 'answer', address, content, username from new_address_requests join addresses_requested using (id))`,
});

/** Records that a session wants an address added, and mails the link to it. The mail has no words of the user's. */
export function addressRequest({ config }: Rules, session: string, address: string, site: string): Write {
  const id = newId();
  const content: AnswerWithAddressLink = {
    template: 'address-link',
    subject: say('subject-address-link', { tracker: config.tracker.name }),
    addressLink: { site, request: id },
  };
  return requested({ id, session: digestOf(session).toString('hex'), address, content });
}
