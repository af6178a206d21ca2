import { ConfigError } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import { isAltered } from '../../identity/ciphertexts.js';
import { UNDECRYPTABLE } from '../../identity/smime/layers.js';
import { filesOf, type Reading } from '../../identity/unwrap.js';
import { say } from '../../language/words.js';
import { headerValues } from '../../mail/mime/headers.js';
import type { Facts } from '../../store/lookups.js';
import { copyGently } from '../../threads/gently.js';
import { asBuffer, threadPool } from '../../threads/pool.js';
import { isRefusal, type Refusal } from '../../tracker/refusals.js';
import type { Arrival } from '../arrival.js';
import { putLongText } from './long-texts.js';
import { openingOptions, type OpeningOptions, openQuickly } from './parse.js';
import type { ReadResult, ReadTask } from './worker.js';

/** Up to this size, reading a mail is quicker than handing it to another thread. */
const SMALL_BYTES = 128 * 1024;
const LARGE_BYTES = 8 * 1024 * 1024;
/** The last is how armour starts in base64. */
const SIGNS_OF_CIPHERTEXT = ['BEGIN PGP MESSAGE', 'pgp-encrypted', btoa('-----BEGIN PGP MESSAGE-----')].map(
  (sign) => Buffer.from(sign),
);

/** Two threads, so that one slow mail does not hold up all other large mail. */
const inThread = threadPool<ReadTask>('read-worker', 2);

/** Mail from outside needs `facts`, by which an altered copy of earlier ciphertext is refused. */
export async function readBytes(
  config: Config,
  { raw, oversize, envelope }: Pick<Arrival, 'raw' | 'oversize'> & Partial<Arrival>,
  facts?: Facts,
): Promise<Reading | Refusal> {
  const { message_bytes: mostBytes, received_lines: mostHops, reading_seconds: seconds } = config.limits;
  if ((oversize ?? raw.length) > mostBytes)
    return { reason: 'too-large', advice: say('limit-bytes', { most: mostBytes }) };

  const options = openingOptions(config, envelope?.from === '');
  // Ciphertext may be compressed, and so be large however small it looks.
  const isSmall = raw.length <= SMALL_BYTES && !SIGNS_OF_CIPHERTEXT.some((sign) => raw.includes(sign));
  const quick = isSmall ? await openQuickly(raw, options) : null;
  const reading = quick ?? (await readAside(raw, options, seconds, facts));
  if (isRefusal(reading)) return reading;
  if (headerValues(reading.outer.headers, 'received').length > mostHops) {
    return { reason: 'too-many-hops', advice: say('limit-hops', { most: mostHops }) };
  }
  return reading;
}

async function readAside(
  mail: Buffer,
  options: OpeningOptions,
  seconds: number,
  facts?: Facts,
): Promise<Reading | Refusal> {
  const result = (await inThread(async () => {
    // The thread gets a copy, because the mail must still be there to be held if the thread is stopped.
    const raw = await copyGently([mail]);
    return {
      task: { raw, options, stopsAtMark: facts !== undefined },
      transfer: [raw.buffer],
      seconds,
      isLarge: mail.length >= LARGE_BYTES,
    };
  }).catch((error: unknown) => {
    const { cause, message } = error as Error;
    throw cause instanceof Error
      ? cause
      : new Error(`reading it failed, because ${message}; see limits.reading_seconds`);
  })) as ReadResult;
  if ('configError' in result) throw new ConfigError(result.configError);
  if (isRefusal(result)) return result;
  // CBC has no integrity check. If an altered copy were decrypted at all, our reply, its timing or a DNS query would
  // tell an attacker something of the plaintext (a padding or format oracle).
  if (!('message' in result))
    return facts && (await isAltered(facts, result)) ? UNDECRYPTABLE : readAside(mail, options, seconds);
  const { longText, ...reading } = result;
  if (longText) putLongText(reading.message, longText);
  for (const file of filesOf(reading)) file.content = asBuffer(file.content);
  return reading;
}
