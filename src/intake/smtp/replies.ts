import type { Receipt } from '../../gateway/receipt.js';
import { reasons, type Refusal, refusalText } from '../../tracker/refusals.js';

/** RFC 5321 allows 512 bytes, with the code and the line end. */
const LONGEST_REPLY = 500;

export type SmtpError = Error & { responseCode: number };

/** The reply names the reason and the mail's id, so that a sender's bounce leads to the log row. */
export function smtpError(
  refusal: Refusal,
  id?: string,
  responseCode: number = reasons[refusal.reason].smtp,
): SmtpError {
  const tail = ` (${refusal.reason}${id ? `, id ${id}` : ''})`;
  // Replies are ASCII (RFC 5321, section 2.4), and a sender's text must not start a line of its own.
  const text = `${reasons[refusal.reason].status} ${refusalText(refusal)}`.replace(/[^ -~]/gu, '?');
  return Object.assign(new Error(text.slice(0, LONGEST_REPLY - tail.length) + tail), { responseCode });
}

export function smtpReply({ id, outcome, item, refusal, remarks }: Receipt): string | SmtpError {
  if (refusal) return smtpError(refusal, id);
  const done = `2.0.0 OK, ${[outcome, item].filter(Boolean).join(' ')} (id ${id})`;
  return [done, ...remarks].join(' ').slice(0, LONGEST_REPLY);
}
