/** Complaints about our mail that do not follow RFC 5965, and so have no report type. */
import { anyOf } from '../strings.js';
import { isBounce } from './bounce.js';
import {
  type Evidence,
  partOfType,
  header,
  isFromMachine,
  isFromNoReply,
  isNotification,
  RETURNED_MAIL,
  returnsMail,
  seemsTyped,
} from './evidence.js';
import { COMPLAINT_STATEMENTS, COMPLAINT_SUBJECTS } from './phrases.js';

/** Senders that are never a person: the feedback loops of AOL, Outlook.com, Amazon, SpamCop and others. */
const FEEDBACK_LOOP =
  /^(?:scomp|jmrp|feedback[-_.]?loop)(?:[-_.+][^@]*)?@|^staff@hotmail\.|@(?:email-abuse|reports\.spamcop)\./;
/** Senders that may be a person. */
const ABUSE_DESK = /^(?:abuse|complaints?|(?:anti-?)?spam|fbl|arf|feedback|postmaster)(?:[-_.+][^@]*)?@/;
/** Outlook.com's and SpamCop's. */
const GENERATED_SUBJECT =
  /^complaint about message from \[?[\d.:a-f]{3,45}\]?$|^\[spamcop \(.{1,200}\) id:\d+\]/i;
/** After a designator or a colon comes our own subject, which may hold any word. */
const SUBJECT = new RegExp(String.raw`^(?!\[[a-z]+\d+\])[^:]{0,60}${anyOf(COMPLAINT_SUBJECTS)}`, 'i');
const STATEMENT = new RegExp(String.raw`^\W{0,8}${anyOf(COMPLAINT_STATEMENTS)}`, 'i');
/** The fields of RFC 5965, in the text instead of a part of their own. */
const FEEDBACK_FIELD = /^feedback-type: ?(?:abuse|fraud|virus|other|opt-out|auth-failure)\b/im;
/** Amazon SES reports in JSON, which SNS may wrap in more JSON. */
const SES_REPORT = /"(?:notification|event)Type\\?" ?: ?\\?"(?:Complaint|Delivery)/;

/** Words alone never make a complaint: people report abuse too, and attach the mail that they mean. */
export function isComplaint(mail: Evidence): boolean {
  if (header(mail, 'x-apple-unsubscribe') === 'true') return true;
  const notice = mail.text.slice(0, 2000);
  if (isFromNoReply(mail) && SES_REPORT.test(notice)) return true;

  const address = mail.from?.address ?? '';
  const subject = mail.subject.slice(0, 300);
  const titled = SUBJECT.test(subject);
  const stated =
    STATEMENT.test(notice.slice(0, 300).replace(/\s\s+|[^\S ]/g, ' ')) || FEEDBACK_FIELD.test(notice);
  if (FEEDBACK_LOOP.test(address) && (titled || stated || returnsMail(mail))) return true;
  if (isNotification(mail)) return false;

  const machine = isFromMachine(mail) || (isFromNoReply(mail) && header(mail, 'reply-to') === undefined);
  // A client that forwards a complaint may take its headers along.
  if (!mail.prefixed && (header(mail, 'x-arf') ?? header(mail, 'x-xarf') ?? 'no') !== 'no') return true;
  if (GENERATED_SUBJECT.test(subject) && returnsMail(mail)) return true;
  // A bounce may return a mail that contains a complaint's phrases.
  if (!(titled || stated) || isBounce(mail)) return false;
  if (machine) return stated || returnsMail(mail);
  if (seemsTyped(mail)) return false;
  const attached = partOfType(mail.root, RETURNED_MAIL) !== undefined;
  if (ABUSE_DESK.test(address)) return stated ? titled || returnsMail(mail) : attached && mail.text === '';
  return !mail.prefixed && attached && stated && /\breceived from ip\b/i.test(notice.slice(0, 200));
}
