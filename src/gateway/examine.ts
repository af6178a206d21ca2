import type { DomainFinding } from '../identity/domain/check.js';
import { BEGIN_MESSAGE } from '../identity/openpgp/armour.js';
import type { Reading } from '../identity/unwrap.js';
import type { Message } from '../mail/message.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import type { Arrival } from './arrival.js';
import { glance } from './read/parse.js';
import { readBytes } from './read/read-bytes.js';
import { judgeSpam, type SpamFinding } from './spam/judge.js';

export interface Examined {
  reading: Reading;
  domain: DomainFinding;
  spam: SpamFinding;
}

/** The slow work on a mail: parsing, decrypting, DNS and the spam filter. None of it is done again after a conflict. */
export async function examine(tracker: Tracker, arrival: Arrival): Promise<Examined | Refusal> {
  const reading = await readBytes(tracker.config, arrival, tracker.db.facts);
  if (isRefusal(reading)) return reading;
  const [domain, spam] = await Promise.all([
    askDomain(tracker, arrival, reading),
    judgeSpam(tracker, arrival, reading),
  ]);
  return { reading, domain, spam };
}

/** What the mail log may show of a mail: as much as could be read, and never an encrypted subject. */
export function openPartOf({ raw }: Arrival, examined: Examined | Refusal | null): Message | null {
  if (!examined || isRefusal(examined)) return glance(raw);
  const { message, outer, decrypted, pieces } = examined.reading;
  // The formatted view of a mail would show a block's ciphertext where its text has the plaintext.
  const hasHtml = message.hasHtml && !(pieces.length > 0 && message.text.includes(BEGIN_MESSAGE));
  return { ...message, hasHtml, subject: decrypted ? outer.subject : message.subject };
}

/** What DNS or a trusted relay says of the From domain. The checks load late, so that `deliver` starts quickly. */
async function askDomain(
  { config, db }: Tracker,
  { raw, envelope }: Arrival,
  reading: Reading,
): Promise<DomainFinding> {
  const { client, from } = envelope;
  const { trusted_authserv: relays, trusted_provider: provider } = config.authentication;
  const untrusted = client && !client.trusted ? { mailFrom: from ?? '', ...client } : null;
  if (!reading.outer.from || (!untrusted && !provider && relays.length === 0)) {
    const summary =
      'not checked, as the mail came from a trusted relay or a pipe, and no results are trusted';
    return { proved: null, policy: null, unsure: false, summary };
  }
  const { checkDomain } = await import('../identity/domain/check.js');
  return checkDomain(config, { raw, reading, client: untrusted, envelopeSender: from }, (bytes) =>
    readBytes(config, { raw: bytes }, db.facts),
  );
}
