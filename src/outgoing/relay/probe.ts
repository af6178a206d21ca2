/** Goes through the relay's dialogue as a mail would, and stops before DATA. */
import type { Config } from '../../config/load.js';
import type { Pool } from '../../store/pool.js';
import { returnPath } from '../addressing.js';
import { blameFor, RelayError } from './blame.js';
import { envelopeFor, needsUtf8 } from './envelope.js';
import { type Envelope, type Line, newLine } from './line.js';
import { relayLogin } from './login.js';
import { connectionOptions } from './options.js';

/** Stands for the people outside our domain. The name is reserved (RFC 2606), and nothing is sent to it. */
const OUTSIDER = 'postmaster@example.com';
const NO_SUCH_ADDRESS = /^.{4}[45]\.1\.(?:[12]|10)\b|unknown|no such|not found|unroute?able|null ?MX/i;

/** Throws a `RelayError` if no mail could go out. Gives the refusal if only mail to outsiders could not. */
export async function probeRelay(config: Config, relay: string, db: Pool | null): Promise<RelayError | null> {
  const login = relayLogin(config, db);
  const line = newLine(connectionOptions(config, new URL(relay), login !== null));
  const { address } = config.tracker;
  const from = returnPath(config, { id: 0, token: '0'.repeat(32) });
  try {
    await line.open(login);
    const refusal = await refusalOf(line, { from, to: address });
    if (!refusal || isAboutRecipient(refusal)) {
      const outside = await refusalOf(line, { from, to: OUTSIDER });
      // Neither address need exist. But a relay that refuses both, without calling the outside address unknown, would
      // refuse every recipient.
      if (!outside || (isAboutRecipient(outside) && (!refusal || NO_SUCH_ADDRESS.test(outside.reply))))
        return null;
      if (refusal && isAboutRecipient(outside)) throw outside;
      return outside;
    }
    const plain = { from: address, to: address };
    if (from !== address && !(await refusalOf(line, plain).catch(() => true)))
      refusal.message += `; it takes ${address} itself, so set outgoing.bounce_addresses = false`;
    throw refusal;
  } finally {
    line.quit();
  }
}

/** Many relays judge the sender only once they have a recipient. */
async function refusalOf(line: Line, envelope: Envelope): Promise<RelayError | null> {
  const { from, to } = envelopeFor(line, envelope);
  let stage: 'sender' | 'recipient' = 'sender';
  let reply = await line.say(`MAIL FROM:<${from}>${needsUtf8(from) ? ' SMTPUTF8' : ''}`, stage);
  if (reply.startsWith('2')) reply = await line.say(`RCPT TO:<${to}>`, (stage = 'recipient'));
  if (line.isOpen()) await line.say('RSET', stage).catch(() => undefined);
  if (reply.startsWith('2')) return null;
  return new RelayError(`the relay refuses mail from ${from} to ${to}: ${reply}`, stage, reply);
}

function isAboutRecipient(refusal: RelayError): boolean {
  return refusal.stage === 'recipient' && ['mail', 'later'].includes(blameFor(refusal));
}
