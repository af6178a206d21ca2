/** Mail that a relay hands in by HTTP, for a host that has no port 25. */

import type { Readable } from 'node:stream';
import type { Arrival } from '../gateway/arrival.js';
import { overall, type Receipt } from '../gateway/receipt.js';
import { verbatim } from '../language/words.js';
import { openSaved } from '../mail/saved-file.js';
import { newId } from '../store/ids.js';
import { type Refusal, refused } from '../tracker/refusals.js';
import { returnPathOf } from './files/saved-mail.js';
import type { Intake } from './intake.js';
import { collect, type Collected } from './smtp/collect.js';

export interface Posted extends Pick<Arrival, 'raw' | 'oversize' | 'notice'> {
  /** Without these two, the mail's headers tell. */
  from: string | undefined;
  recipients: string[];
  client: string;
}

/** It counts against the same memory as mail by SMTP, until it is released. */
export async function collectPosted({ tracker, budget }: Intake, body: Readable): Promise<Collected> {
  const collected = await collect(body, tracker.config.limits.message_bytes, budget).catch(() => {
    throw refused('bad-value', verbatim('The mail did not arrive whole.'));
  });
  if (!collected) throw refused('busy');
  return collected;
}

/** `refusal` is set unless the mail is committed for at least one of our addresses, and deferred for none. */
export async function receivePosted(
  intake: Intake,
  { raw: bytes, oversize, notice, from, recipients, client }: Posted,
): Promise<{ receipts: Receipt[]; refusal: Refusal | null }> {
  const saved = openSaved(bytes);
  // What is no mail goes on as it is, to be refused and logged as it would be by SMTP.
  const raw = 'raw' in saved ? saved.raw : bytes;
  const receipts = await intake.receive({
    raw,
    oversize,
    notice,
    id: newId(),
    received: new Date(),
    envelope: {
      via: 'http',
      from: from ?? returnPathOf(raw),
      recipients,
      client: { address: client, helo: '', trusted: true },
    },
  });
  const { outcome, refusal } = overall(receipts);
  return {
    // Encryption is meant to keep the content from a relay.
    receipts: receipts.map((each) =>
      each.confidential ? { ...each, changes: [], explanation: [], remarks: [] } : each,
    ),
    refusal: outcome === 'refused' || outcome === 'deferred' ? refusal : null,
  };
}
