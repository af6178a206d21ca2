import type { Trust } from '../security/trust.js';

interface Terms {
  /** The SMTP reply code, and the enhanced status code of RFC 3463. */
  smtp: number;
  status: string;
  /** The command line's exit code, from sysexits. */
  exit: number;
  text: string;
}

const terms = (smtp: number, status: string, exit: number, text: string): Terms => ({
  smtp,
  status,
  exit,
  text,
});

/** Every way in which Postern says no (5xx) or not now (4xx). Replies, logs and metrics share these names. */
export const reasons = {
  'unknown-recipient': terms(550, '5.1.1', 66, 'There is no such address here'),
  'no-sender': terms(550, '5.1.7', 65, 'The mail names no sender; add a From header with your address'),
  'too-large': terms(552, '5.3.4', 65, 'The mail is too large; send a link to big files instead'),
  'too-complex': terms(552, '5.3.4', 65, 'The mail is past a limit on its structure'),
  'too-many-hops': terms(554, '5.4.6', 65, 'The mail has passed too many servers and may be in a loop'),
  undecryptable: terms(550, '5.7.5', 65, 'The mail cannot be decrypted'),
  'dmarc-reject': terms(
    550,
    '5.7.26',
    77,
    "The mail fails its domain's DMARC policy; send it through that domain's servers",
  ),
  'wrong-author': terms(550, '5.7.1', 77, 'The encrypted content names another author than From does'),
  retired: terms(550, '5.7.13', 77, "This account is retired; ask the tracker's admin"),
  'trust-required': terms(550, '5.7.1', 77, 'Mail in this name needs more proof of its sender'),
  'no-such-item': terms(550, '5.7.1', 66, 'There is no such item, or you may not see it'),
  'not-permitted': terms(550, '5.7.1', 77, 'Permission denied'),
  'bad-value': terms(550, '5.6.0', 65, 'Not valid'),
  'auditor-refused': terms(550, '5.7.1', 77, 'A rule of this tracker forbids that'),
  'not-found': terms(550, '5.0.0', 66, 'Not found'),
  'too-many-recipients': terms(452, '4.5.3', 75, 'Too many recipients; send the rest in another mail'),
  'sender-rate': terms(451, '4.7.1', 75, 'Too many mails from this sender within an hour; try again later'),
  'registration-rate': terms(451, '4.7.1', 75, 'Too many new senders within an hour; try again later'),
  'dns-failure': terms(451, '4.4.3', 75, "The sender's domain cannot be checked now; try again later"),
  busy: terms(451, '4.3.2', 75, 'The tracker is busy; try again later'),
  misconfigured: terms(451, '4.3.5', 78, "The tracker's configuration is at fault; try again later"),
  unavailable: terms(451, '4.3.0', 75, 'The tracker cannot store mail now; try again later'),
} satisfies Record<string, Terms>;

export type Reason = keyof typeof reasons;

export interface Refusal {
  reason: Reason;
  /** What is wrong. It may quote the mail, so it is withheld when the mail was encrypted. */
  quote?: string;
  /** What is missing or would be valid. It never quotes the mail's text. */
  advice?: string;
  /** The trust at which it would have been accepted. */
  needs?: Trust;
}

export function isRefusal(value: unknown): value is Refusal {
  return typeof value === 'object' && value !== null && 'reason' in value && !('outcome' in value);
}

export function isTemporary(refusal: Refusal): boolean {
  return reasons[refusal.reason].smtp < 500;
}

export function refusalText({ reason, quote, advice }: Refusal): string {
  return `${[reasons[reason].text, quote].filter(Boolean).join(': ')}.${advice ? ` ${advice}` : ''}`;
}

/** Someone's text, short enough to stand in a refusal. */
export function quoted(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60).toWellFormed()}...` : text}"`;
}

/** A refusal on its way out of a command or a page. */
export class Refused extends Error {
  constructor(readonly refusal: Refusal) {
    super(refusalText(refusal));
  }
}

export function invalid(quote: string, advice?: string): Refused {
  return new Refused({ reason: 'bad-value', quote, advice });
}

export function orThrow<T>(result: T | Refusal): T {
  if (isRefusal(result)) throw new Refused(result);
  return result;
}
