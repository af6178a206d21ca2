import type { Config } from '../config/load.js';
import type { DomainFinding } from '../identity/domain/check.js';
import type { Reading } from '../identity/unwrap.js';
import type { Message } from '../mail/message.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import type { Arrival } from './arrival.js';
import { askDomain } from './proof/ask-domain.js';
import { glance } from './read/parse.js';
import { readBytes } from './read/read-bytes.js';

/** A mail's content, and what its From domain says of it. */
export interface Examined {
  reading: Reading;
  domain: DomainFinding;
}

/** The slow work on a mail: parsing, decrypting and DNS. None of it depends on the database. */
export async function read(config: Config, arrival: Arrival): Promise<Examined | Refusal> {
  const reading = await readBytes(config, arrival);
  return isRefusal(reading) ? reading : { reading, domain: await askDomain(config, arrival, reading) };
}

/** What the mail log may show of a mail: as much as could be read, and never an encrypted subject. */
export function openPartOf({ raw }: Arrival, examined: Examined | Refusal | null): Message | null {
  if (!examined || isRefusal(examined)) return glance(raw);
  const { message, outer, decrypted } = examined.reading;
  return decrypted ? { ...message, subject: outer.subject } : message;
}
