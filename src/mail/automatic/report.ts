import { anyOf } from '../strings.js';
import { type Evidence, findPart, header, isFromMachine, isFromNoReply } from './evidence.js';
import { RECEIPT_LABELS } from './phrases.js';

/** Receipts (RFC 8098), abuse and failure reports (RFC 5965, RFC 6591) and TLS reports (RFC 8460). */
const REPORT_TYPE = /disposition-notification|feedback-report|tlsrpt/i;
const RECEIPT_SUBJECT = new RegExp(`^${anyOf(RECEIPT_LABELS)} ?[:：]`, 'i');
const RECEIPT_TEXT =
  /^your message\b[^]{0,600}\bwas (?:read|deleted without being read|displayed) on |^this is a (?:return )?receipt for the /i;
/** RFC 7489 §7.2.1.1 */
const DMARC_SUBJECT = /^(?:\[[^\]]{0,20}\] )?report domain: ?\S+ submitter: /i;

const SES_REPORT = /"(?:notification|event)Type\\?" ?: ?\\?"(?:Complaint|Delivery)/;

export function isReport(mail: Evidence): boolean {
  const { root, subject } = mail;
  if (root.type === 'multipart/report' && REPORT_TYPE.test(root.parameters['report-type'] ?? '')) return true;
  // A client that forwards a report inline takes its parts along.
  if (findPart(root, REPORT_TYPE))
    return root.type === 'multipart/report' || !mail.prefixed || isFromMachine(mail);
  if (RECEIPT_SUBJECT.test(subject)) return isFromMachine(mail) || RECEIPT_TEXT.test(mail.text);
  return DMARC_SUBJECT.test(subject) || isComplaint(mail);
}

/** Those that do not follow RFC 5965: Apple Mail's unsubscription, Amazon's JSON, Outlook.com's. */
function isComplaint(mail: Evidence): boolean {
  if (header(mail, 'x-apple-unsubscribe') === 'true') return true;
  if (isFromNoReply(mail) && SES_REPORT.test(mail.text.slice(0, 2000))) return true;
  return (
    /^complaint about message from [\d.:a-f]+$/i.test(mail.subject) &&
    findPart(mail.root, /^message\/rfc822$/) !== undefined
  );
}
