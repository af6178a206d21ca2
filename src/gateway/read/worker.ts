import { ConfigError } from '../../config/kinds.js';
import { filesOf, type Reading } from '../../identity/unwrap.js';
import { asBuffer, serveTasks } from '../../threads/pool.js';
import type { Refusal } from '../../tracker/refusals.js';
import { type OpeningOptions, openMail } from './parse.js';

export interface ReadTask {
  raw: Uint8Array;
  options: OpeningOptions;
}

/** An error's class does not cross to another thread, and a fault in the configuration must only defer the mail. */
export type ReadResult = Reading | Refusal | { configError: string };

/** Below this a buffer may be a slice of Node's shared pool, which cannot be handed over. */
const OWN_MEMORY_BYTES = 64 * 1024;

function perform({ raw, options }: ReadTask): Promise<ReadResult> {
  return openMail(asBuffer(raw), options).catch((error: unknown) => {
    if (error instanceof ConfigError) return { configError: error.message };
    throw error;
  });
}

function memoryOf(result: ReadResult): ArrayBuffer[] {
  if (!('message' in result)) return [];
  const signed = result.seal?.candidates.map(({ bytes }) => bytes) ?? [];
  const buffers = [...filesOf(result).map((file) => file.content), ...signed].map((bytes) => bytes.buffer);
  return [...new Set(buffers)].filter(
    (buffer): buffer is ArrayBuffer => buffer instanceof ArrayBuffer && buffer.byteLength > OWN_MEMORY_BYTES,
  );
}

serveTasks(perform, memoryOf);
