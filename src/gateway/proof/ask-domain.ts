import type { Config } from '../../config/load.js';
import type { DomainFinding } from '../../identity/domain/check.js';
import type { Reading } from '../../identity/unwrap.js';
import type { Arrival } from '../arrival.js';
import { readBytes } from '../read/read-bytes.js';

/** What DNS or a trusted relay says of the From domain. The checks load late, so that `deliver` starts quickly. */
export async function askDomain(
  config: Config,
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
  const { checkDomain } = await import('../../identity/domain/check.js');
  return checkDomain(config, { raw, reading, client: untrusted, envelopeSender: from }, (bytes) =>
    readBytes(config, { raw: bytes }),
  );
}
