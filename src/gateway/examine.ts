import type { DomainFinding } from '../identity/domain/check.js';
import type { Reading } from '../identity/unwrap.js';
import type { Message } from '../mail/message.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import type { Arrival } from './arrival.js';
import { askDomain } from './proof/ask-domain.js';
import { glance } from './read/parse.js';
import { readBytes } from './read/read-bytes.js';
import { judgeSpam, type SpamFinding } from './spam/judge.js';

/** A mail's content, and what its From domain and a spam filter say of it. */
export interface Examined {
  reading: Reading;
  domain: DomainFinding;
  spam: SpamFinding;
}

/** The slow work on a mail: parsing, decrypting, DNS and the spam filter. None of it depends on the database. */
export async function examine(tracker: Tracker, arrival: Arrival): Promise<Examined | Refusal> {
  const reading = await readBytes(tracker.config, arrival);
  if (isRefusal(reading)) return reading;
  const [domain, spam] = await Promise.all([
    askDomain(tracker.config, arrival, reading),
    judgeSpam(tracker, arrival, reading),
  ]);
  return { reading, domain, spam };
}

/** What the mail log may show of a mail: as much as could be read, and never an encrypted subject. */
export function openPartOf({ raw }: Arrival, examined: Examined | Refusal | null): Message | null {
  if (!examined || isRefusal(examined)) return glance(raw);
  const { message, outer, decrypted } = examined.reading;
  return decrypted ? { ...message, subject: outer.subject } : message;
}
