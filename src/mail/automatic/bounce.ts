import { readIntent } from '../reply/intent.js';
import { anyOf } from '../strings.js';
import { autoSubmitted, type Evidence, findPart, hasNullSender, header, isFromNoReply } from './evidence.js';
import { BOUNCE_STATEMENTS, BOUNCE_SUBJECTS } from './phrases.js';

export const DELIVERY_STATUS = /^message\/(?:global-)?delivery-status$/;
export const RETURNED_MAIL = /^message\/(?:rfc822|global)|^text\/rfc822-headers$/;

const DAEMON =
  /(?:^|[<" (])(?:mailer[-_ .]?daemon|mail[-_ .]?daemon|mail[ .]deliver(?:y)?[ .](?:sub)?system|mail delivery service|mdaemon@)(?:$|[@>" )]|(?<=@))/;
const POSTMASTER =
  /^(?:post[-_]?master|bounces?|mailer|mail[-_]?admin(?:istrator)?|administrator|e?mail[-_]?delivery)@|^<?(?:postmaster)?>?$|^"?(?:system|mail) administrator/;
const SUBJECT = new RegExp(anyOf(BOUNCE_SUBJECTS), 'i');
const STATEMENT = new RegExp(anyOf(BOUNCE_STATEMENTS), 'i');
const BOUNCE_HEADERS = ['x-failed-recipients', 'x-ms-exchange-message-is-ndr', 'x-mailer-daemon-error'];

/** Words alone never make a bounce: people forward them, paste them and ask about them. */
export function isBounce(mail: Evidence): boolean {
  const { root, subject } = mail;
  if (root.type === 'multipart/report' && /delivery-status/i.test(root.parameters['report-type'] ?? ''))
    return true;
  const from = header(mail, 'from') ?? 'none';
  if (DAEMON.test(from) || BOUNCE_HEADERS.some((name) => header(mail, name) !== undefined)) return true;

  const nullSender = hasNullSender(mail);
  const postmaster = POSTMASTER.test(from) || POSTMASTER.test(mail.from?.address ?? 'none');
  const automatic = autoSubmitted(mail);
  const status = findPart(root, DELIVERY_STATUS) !== undefined;
  if (!nullSender && !postmaster && !automatic && !status && !isFromNoReply(mail)) return false;
  const sentByHand = readIntent(subject, false) !== 'fresh' || header(mail, 'user-agent') !== undefined;
  if (sentByHand && !nullSender && !automatic) return false;

  const titled = SUBJECT.test(subject);
  const stated = STATEMENT.test(mail.text.slice(0, 2000));
  const returned =
    findPart(root, RETURNED_MAIL) !== undefined ||
    /^(?:received|message-id): /im.test(mail.text.slice(0, 20_000));
  if (status) return nullSender || postmaster || automatic !== undefined || root.type === 'multipart/report';
  if (nullSender)
    return postmaster || (titled && !automatic) || (stated && (titled || returned || !automatic));
  if (postmaster)
    return (
      (titled && (stated || returned)) ||
      (stated && (returned || (/[\w.]@\w/.test(mail.text) && subject === '')))
    );
  // A monitor's alert, or a tracker's notification, may well be about undelivered mail.
  return titled && stated && (returned || automatic !== 'auto-generated');
}
