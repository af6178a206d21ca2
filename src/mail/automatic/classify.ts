import type { Automatic } from '../message.js';
import { anyOf } from '../strings.js';
import { hasAutoReplyLabel, isAutoReply } from './auto-reply.js';
import { isBounce } from './bounce.js';
import { isComplaint } from './complaint.js';
import {
  autoSubmitted,
  type Evidence,
  hasNullSender,
  header,
  isBulk,
  isFromMachine,
  isFromNoReply,
  partOfType,
} from './evidence.js';
import { RECEIPT_LABELS } from './phrases.js';

/** Which kind of machine wrote a mail, or null for a person. When in doubt, it is a person. */
export function classify(mail: Evidence): Automatic | null {
  if (isReport(mail)) return 'report';
  // An absence notice repeats our subject, which may be about undelivered mail, so its label wins over the words.
  if (isBounce(mail) && (mail.root.type === 'multipart/report' || !hasAutoReplyLabel(mail.subject)))
    return 'bounce';
  if (isRedirected(mail)) return null;
  if (isAutoReply(mail)) return 'auto-reply';
  return isGenerated(mail) ? 'generated' : null;
}

/** Exchange marks a person's mail as auto-generated when an inbox rule passes it on. */
function isRedirected(mail: Evidence): boolean {
  return (
    header(mail, 'x-ms-exchange-inbox-rules-loop') !== undefined &&
    header(mail, 'resent-from') !== undefined &&
    autoSubmitted(mail) === 'auto-generated' &&
    !hasNullSender(mail)
  );
}

function isGenerated(mail: Evidence): boolean {
  if (header(mail, 'x-roundup-loop') !== undefined) return true;
  const automatic = autoSubmitted(mail);
  if (automatic !== undefined) return automatic !== 'auto-forwarded';
  if (header(mail, 'x-cron-env') !== undefined || /^Cron <\S+@\S+> /.test(mail.subject)) return true;
  // A web form sends a person's words from a no-reply address, and names the person in Reply-To.
  const replyTo = header(mail, 'reply-to');
  if (replyTo !== undefined && !replyTo.includes(mail.from?.address ?? '')) return false;
  return isFromNoReply(mail) || (isBulk(mail) && !mail.threaded && header(mail, 'sender') === undefined);
}

/** Receipts (RFC 8098), abuse and failure reports (RFC 5965, RFC 6591) and TLS reports (RFC 8460). */
const REPORT_TYPE = /disposition-notification|feedback-report|tlsrpt/i;
const RECEIPT_SUBJECT = new RegExp(`^${anyOf(RECEIPT_LABELS)} ?[:：]`, 'i');
const RECEIPT_TEXT =
  /^your message\b[^]{0,600}\bwas (?:read|deleted without being read|displayed) on |^this is a (?:return )?receipt for the /i;
/** RFC 7489 §7.2.1.1 */
const DMARC_SUBJECT = /^(?:\[[^\]]{0,20}\] )?report domain: ?\S+ submitter: /i;

function isReport(mail: Evidence): boolean {
  const { root, subject } = mail;
  if (root.type === 'multipart/report' && REPORT_TYPE.test(root.parameters['report-type'] ?? '')) return true;
  // A client that forwards a report inline takes its parts along.
  if (partOfType(root, REPORT_TYPE))
    return root.type === 'multipart/report' || !mail.prefixed || isFromMachine(mail);
  if (RECEIPT_SUBJECT.test(subject)) return isFromMachine(mail) || RECEIPT_TEXT.test(mail.text);
  return DMARC_SUBJECT.test(subject) || isComplaint(mail);
}
