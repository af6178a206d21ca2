import { ConfigError } from '../../config/kinds.js';
import type { Mark } from '../../identity/ciphertexts.js';
import { filesOf, type Reading } from '../../identity/unwrap.js';
import { serveTasks } from '../../threads/pool.js';
import type { Refusal } from '../../tracker/refusals.js';
import { type LongText, takeLongText } from './long-texts.js';
import { type OpeningOptions, openMail } from './parse.js';

export interface ReadTask {
  raw: Uint8Array<ArrayBuffer>;
  options: OpeningOptions;
  stopsAtMark: boolean;
}

/** An error's class does not cross to another thread, and a fault in the configuration must only defer the mail. */
export type ReadResult = (Reading & { longText: LongText | null }) | Refusal | Mark | { configError: string };

/** A smaller buffer is copied. */
const OWN_MEMORY_BYTES = 64 * 1024;

async function perform({ raw, options, stopsAtMark }: ReadTask): Promise<ReadResult> {
  const mail = Buffer.from(raw.buffer, raw.byteOffset, raw.length);
  try {
    const reading = await openMail(mail, options, stopsAtMark);
    if (!('message' in reading)) return reading;
    const isSpare = !reading.seal && !memoryOf(reading).includes(mail.buffer);
    return { ...reading, longText: takeLongText(reading.message, isSpare ? mail : null) };
  } catch (error) {
    if (error instanceof ConfigError) return { configError: error.message };
    throw error;
  }
}

function memoryOf(reading: Reading & { longText?: LongText | null }): ArrayBuffer[] {
  const signed = reading.seal?.candidates.map(({ bytes }) => bytes) ?? [];
  const all = [...filesOf(reading).map((file) => file.content), ...signed, reading.longText?.bytes];
  return [...new Set(all.map((bytes) => bytes?.buffer))].filter(
    (buffer): buffer is ArrayBuffer => buffer instanceof ArrayBuffer && buffer.byteLength > OWN_MEMORY_BYTES,
  );
}

serveTasks(perform, (result) => ('message' in result ? memoryOf(result) : []));
