import { ConfigError } from '../config/kinds.js';
import { english } from '../language/voice.js';
import { say, sentences, verbatim, type Words } from '../language/words.js';
import type { Trust } from '../security/trust.js';
import { Conflict, Unavailable } from '../store/errors.js';
import { TooHeavy } from '../threads/pool.js';

interface Terms {
  /** The SMTP reply code, and the enhanced status code of RFC 3463. */
  smtp: number;
  status: string;
  http: number;
  /** The command line's exit code, from sysexits.h. */
  exit: number;
}

function terms(smtp: number, status: string, http: number, exit: number): Terms {
  return { smtp, status, http, exit };
}

/**
 * Every way in which Postern says no or not now, on any channel. Replies, logs and metrics share these names,
 * and the catalogue has a message `reason-NAME` for each.
 */
export const reasons = {
  'unknown-recipient': terms(550, '5.1.1', 400, 66),
  'no-sender': terms(550, '5.1.7', 400, 65),
  'too-large': terms(552, '5.3.4', 413, 65),
  'too-complex': terms(552, '5.3.4', 400, 65),
  'too-many-hops': terms(554, '5.4.6', 400, 65),
  undecryptable: terms(550, '5.7.5', 400, 65),
  'dmarc-reject': terms(550, '5.7.26', 403, 77),
  'wrong-author': terms(550, '5.7.1', 403, 77),
  retired: terms(550, '5.7.13', 403, 77),
  'trust-required': terms(550, '5.7.1', 403, 77),
  'no-such-item': terms(550, '5.7.1', 404, 66),
  'not-permitted': terms(550, '5.7.1', 403, 77),
  'bad-value': terms(550, '5.6.0', 400, 65),
  'unconfirmed-move': terms(550, '5.7.1', 409, 65),
  'auditor-refused': terms(550, '5.7.1', 403, 77),
  'too-many-recipients': terms(452, '4.5.3', 429, 75),
  'sender-rate': terms(451, '4.7.1', 429, 75),
  'registration-rate': terms(451, '4.7.1', 429, 75),
  'dns-failure': terms(451, '4.4.3', 503, 75),
  busy: terms(451, '4.3.2', 503, 75),
  misconfigured: terms(451, '4.3.5', 503, 78),
  unavailable: terms(451, '4.3.0', 503, 75),
  // The reasons below are only for pages, commands and the API.
  'not-found': terms(550, '5.0.0', 404, 66),
  usage: terms(550, '5.0.0', 400, 64),
  'cannot-create': terms(550, '5.0.0', 409, 73),
  'too-heavy': terms(550, '5.0.0', 422, 65),
  'unconfirmed-line': terms(550, '5.0.0', 400, 65),
  'unconfirmed-file': terms(550, '5.0.0', 400, 65),
  'changed-meanwhile': terms(550, '5.0.0', 409, 75),
  'spent-link': terms(550, '5.0.0', 410, 65),
  'too-many-requests': terms(451, '4.0.0', 429, 75),
  unauthenticated: terms(550, '5.0.0', 401, 77),
  'wrong-method': terms(550, '5.0.0', 405, 64),
  'wrong-type': terms(550, '5.0.0', 415, 65),
  'key-reused': terms(550, '5.0.0', 422, 65),
  fault: terms(451, '4.0.0', 500, 70),
};

export type Reason = keyof typeof reasons;

export interface Refusal {
  reason: Reason;
  /** What is wrong. It may quote the mail, so it is withheld when the mail was encrypted. */
  quote?: Words | undefined;
  /** What is missing or would be valid. It never quotes the mail's text. */
  advice?: Words | undefined;
  /** Replaces the whole text, where the reason's own sentence would not fit. */
  text?: Words | undefined;
  /** The trust at which it would have been accepted. */
  needs?: Trust;
  /** The property or the field of a request that is at fault. */
  field?: string | undefined;
  /** The advice only says that no role grants this. */
  lacksGrant?: true;
  /** For a limit: the seconds until it has room again. */
  retryAfter?: number;
}

export function isRefusal(value: unknown): value is Refusal {
  return typeof value === 'object' && value !== null && 'reason' in value && !('outcome' in value);
}

export function isTemporary(refusal: Refusal): boolean {
  return reasons[refusal.reason].smtp < 500;
}

export function refusalWords({ reason: name, quote, advice, text }: Refusal): Words {
  if (text !== undefined) return text;
  const reason = say(`reason-${name}`);
  return sentences(quote ? say('refusal-with-quote', { reason, quote }) : say('refusal', { reason }), advice);
}

export const refusalText = (refusal: Refusal): string => english(refusalWords(refusal));

/** As much of a person's text as a sentence of ours repeats. */
export const excerpt = (text: string): string =>
  text.length > 60 ? `${text.slice(0, 60).toWellFormed()}...` : text;

/** For English alone. A message of the catalogue has its language's quotation marks. */
export const quoted = (text: string): string => `"${excerpt(text)}"`;

/** Deciding code returns a `Refusal`. Acts, pages and commands throw it, as this. */
export class Refused extends Error {
  constructor(readonly refusal: Refusal) {
    super(refusalText(refusal));
  }
}

export function refused(reason: Reason, text?: Words): Refused {
  return new Refused({ reason, text });
}

/** What any error means for whoever asked. One that nobody expects is a `fault`. */
export function refusalOf(error: unknown): Refusal {
  if (error instanceof Refused) return error.refusal;
  if (error instanceof TooHeavy) return { reason: 'too-heavy', quote: verbatim(error.message) };
  if (error instanceof ConfigError) return { reason: 'misconfigured' };
  return { reason: error instanceof Unavailable || error instanceof Conflict ? 'unavailable' : 'fault' };
}

export function invalid(quote: Words, advice?: Words, field?: string): Refused {
  return new Refused({ reason: 'bad-value', quote, advice, field });
}

/** For `catch`: throws the error on, and says in a refusal which field is at fault. */
export const blaming =
  (field: string) =>
  (error: unknown): never => {
    throw error instanceof Refused ? new Refused({ ...error.refusal, field }) : error;
  };

export function orThrow<T>(result: T | Refusal): T {
  if (isRefusal(result)) throw new Refused(result);
  return result;
}
