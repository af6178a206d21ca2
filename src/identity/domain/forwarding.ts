/**
 * A server that forwards mail puts an envelope sender of its own domain on it, and then passes SPF for whatever an
 * attacker wrote in From. So SPF proves From only under an envelope that is the author's.
 */
import { headerValues } from '../../mail/mime/headers.js';
import { normalizeAddress, parseMailboxes, withoutTag } from '../../mail/people/addresses.js';
import type { Reading } from '../unwrap.js';
import { aligns, domainOf } from './alignment.js';

/** The Sender Rewriting Scheme, also as Microsoft 365 writes it, and Gmail's forwarding. */
const REWRITTEN = /(?:^|[+=-])srs[01]?[=+-]|\+caf_=/;
/** BATV puts a tag before the author's own address, to recognise bounces. */
const BATV = /^(?:ms)?prvs\d?=[^=@]+=|^btv1==[^=@]+==/;
/** Where an application or a sending service collects its bounces. */
const BOUNCE_MAILBOX = /^(?:\w{0,8}_)?(?:bounces?|returns?|no-?reply|mailer-daemon|www-data|root)(?![a-z])/;
/** Mailman, Google Groups and their like name the envelope after the list. */
const LIST_AFFIX = /^owner-|-(?:bounces|owner|return[^@]*)(?=@)/;
const GOOGLE_GROUPS_TAG = '+bnc';

const RECIPIENT_HEADERS = ['delivered-to', 'x-original-to', 'x-forwarded-to', 'resent-from', 'resent-sender'];

/** `ours` are the tracker's addresses. Mail is forwarded to us mostly from their domains. */
export function isOwnEnvelope(
  sender: string,
  { from, to, cc, headers, list }: Reading['outer'],
  ours: string[],
): boolean {
  const written = sender.toLowerCase();
  // For the null sender SPF checks the client's own name, which a forwarder passes too.
  if (written === '' || REWRITTEN.test(written)) return false;
  // Some relays name only the domain.
  if (!/.@/.test(written)) return !list && headerValues(headers, 'resent-from').length === 0;

  const mailbox = withoutTag(normalizeAddress(written.replace(BATV, '')) ?? written);
  const author = withoutTag(from?.address ?? '');
  if ([mailbox, mailbox.replace(LIST_AFFIX, '')].includes(author)) return true;
  const passedThrough = RECIPIENT_HEADERS.flatMap((name) =>
    headerValues(headers, name).flatMap(parseMailboxes),
  );
  const recipients = [...ours, ...[...to, ...cc, ...passedThrough].map(({ address }) => withoutTag(address))];
  const isList = list !== null || LIST_AFFIX.test(mailbox) || written.includes(GOOGLE_GROUPS_TAG);
  if (isList || recipients.includes(mailbox)) return false;
  return BOUNCE_MAILBOX.test(mailbox) || !ours.some((address) => aligns(mailbox, domainOf(address)));
}
