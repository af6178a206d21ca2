/** Gateways from mail to SMS report a failure in a few lines of their own, often under our subject. */
import { anyOf } from '../strings.js';
import {
  type Evidence,
  header,
  isFromMachine,
  isFromNoReply,
  isNotification,
  seemsTyped,
} from './evidence.js';
import { BOUNCE_STATEMENTS, SMS_FAILURES } from './phrases.js';

const NOTICE_LENGTH = 1000;
const OPENING_LENGTH = 200;

const FAILURE = new RegExp(anyOf([...BOUNCE_STATEMENTS, ...SMS_FAILURES]), 'i');
const SERVICE =
  /^(?:post[-_]?master|(?:sys)?admin|system|(?:e?mail(?:2|to))?(?:sms|mms|text)(?:[-_.]?(?:gateway|gw|admin|c))?|gateway)@/;
const PHONE_SENDER = /^\+?\d{3,15}@/;
const PHONE = /(?<![\w.])\+?\d(?:[ ()-]{0,2}\d){8,14}(?!\d)|\b(?:sms|mms?|mobile|text message)\b/i;
/** The reason or the phone's address, on a line of its own. */
const DETAIL =
  /^[ \t]{0,8}(?:(?:error|reason|status)(?: code| message)?: ?\S|(?:(?:rcpt )?to: {0,8})?<?\+?\d{7,15}@[\w.-]{1,255}>?[ \t]{0,8}$)/im;
/** How a gateway opens when it speaks to the mail's sender. */
const ADDRESSES_SENDER =
  /^(?:(?:sorry|error)\W{1,3})?(?:your|ihre|votre|[st]u|il tuo|uw) (?:text |picture )?(?:message|text|sms|mms|nachricht|mensaje|messaggio|bericht)\b/i;
/** American carriers put this before their own texts, which come from the number that we wrote to. */
const CARRIER_LABEL = /^(?:\S{1,12} )?free ?msg:/i;
const ECHO_STARTS = /^\W{0,12}(?:original message|message details|subject:|from:)/im;
const PERSONAL = /[?？](?!\w)|\b(?:I|[Mm]y|me|[Oo]ur|[Ii]ch|[Jj]e)\b/;

export function isSmsBounce(mail: Evidence): boolean {
  const address = mail.from?.address ?? '';
  // People text from a phone's address, and may well say that a message failed.
  const isPhone = PHONE_SENDER.test(address) && !isFromMachine(mail);
  // A web form sends a person's words from a no-reply address, and names the person in Reply-To.
  const isUnattended = isFromMachine(mail) || (isFromNoReply(mail) && header(mail, 'reply-to') === undefined);
  if (!(isPhone || isUnattended || SERVICE.test(address))) return false;
  if (seemsTyped(mail) || isNotification(mail)) return false;
  if (mail.prefixed && !/^re:/i.test(mail.subject)) return false;
  const text = mail.text.slice(0, NOTICE_LENGTH);
  const [notice = ''] = text.split(ECHO_STARTS, 1);
  if (!FAILURE.test(notice.slice(0, OPENING_LENGTH)) || PERSONAL.test(notice)) return false;

  if (isPhone) return CARRIER_LABEL.test(notice) || (opensWithFailure(notice) && DETAIL.test(notice));
  if (!PHONE.test(text)) return false;
  if (CARRIER_LABEL.test(notice) || ADDRESSES_SENDER.test(notice)) return true;
  return opensWithFailure(notice) && DETAIL.test(text);
}

/** A gateway's notice opens with the failure, while a person who pastes a notice writes something above it. */
function opensWithFailure(notice: string): boolean {
  const [first = ''] = notice.split('\n', 1);
  return /^error\b/i.test(first) || FAILURE.test(first);
}
