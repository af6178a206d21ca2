import type { Readable } from 'node:stream';

import type { Arrival } from '../../gateway/arrival.js';
import { copyGently } from '../../gateway/read/copy-gently.js';
import { GLANCE_BYTES } from '../../gateway/read/parse.js';
import type { Budget } from '../intake.js';

/** Mail this small never waits for room, so large mail cannot crowd it out. */
const FREE_BYTES = 128 * 1024;

export interface Collected extends Pick<Arrival, 'raw' | 'oversize'> {
  /** Gives the bytes back to the budget. */
  release: () => void;
}

/**
 * Reads a mail to its end. Past `mostBytes` only its start is kept, and past the budget nothing, which
 * gives null. Either way memory stays flat while the rest goes by.
 */
export async function collect(
  stream: Readable,
  mostBytes: number,
  budget: Budget,
): Promise<Collected | null> {
  let chunks: Buffer[] = [];
  let size = 0;
  let charged = 0;
  let head: Buffer | undefined;
  function release(): void {
    budget.used -= charged;
    charged = 0;
  }

  stream.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (head) return;
    chunks.push(chunk);
    const charge = size > FREE_BYTES ? size - charged : 0;
    budget.used += charge;
    charged += charge;
    if (size <= mostBytes && (charge === 0 || budget.used <= budget.limit())) return;
    head = Buffer.concat(chunks, Math.min(size, GLANCE_BYTES));
    chunks = [];
    release();
  });
  await new Promise((resolve, reject) => stream.on('end', resolve).on('error', reject)).catch(
    (error: unknown) => {
      release();
      throw error;
    },
  );
  if (head) return size > mostBytes ? { raw: head, oversize: size, release } : null;
  const pieces = chunks.splice(0);
  return { raw: size > FREE_BYTES ? await copyGently(pieces, size) : Buffer.concat(pieces, size), release };
}
