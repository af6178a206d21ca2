/** A link's token is made only when its mail is written, so that the outbox never stores it. */

import { linkKeysOf } from '../../identity/link-keys.js';
import type { Tracker } from '../../tracker/tracker.js';
import { issueAddressLink } from '../../tracker/users/address-links.js';
import { issueLink } from '../../tracker/users/sign-in-links.js';
import type { User } from '../../tracker/users/users.js';
import type { AnswerWithAddressLink } from '../address-request.js';

export interface MailedLink {
  /** Null if the session that asked for it has ended. */
  url?: string | null;
  /** The user to whose keys the mail must be encrypted. */
  encryptFor?: string;
  /** The template that goes out instead, without a link. */
  instead?: string;
}

export async function linkFor(
  tracker: Tracker,
  { signIn, addressLink }: AnswerWithAddressLink,
  user: User | null,
): Promise<MailedLink> {
  if (addressLink) return { url: await issueAddressLink(tracker, addressLink) };
  if (!signIn) return {};
  const { site, link, encrypted } = signIn;
  if (!encrypted) return { url: await issueLink(tracker, site, link) };
  const encryptedTo = user && (await linkKeysOf(tracker, user.username));
  if (!encryptedTo) return { instead: 'sign-in-no-key' };
  // The trust is raised only here, so that nothing which misses the encryption can mail such a link.
  const url = await issueLink(tracker, site, { ...link, trust: 'admin-key', encryptedTo });
  return { url, encryptFor: user.username };
}
