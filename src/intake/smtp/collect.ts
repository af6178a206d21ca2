import type { Readable } from 'node:stream';

import type { Arrival } from '../../gateway/arrival.js';
import { GLANCE_BYTES } from '../../gateway/read/parse.js';
import type { Budget } from '../intake.js';

/** Mail this small is exempt from the memory budget, so large mail cannot crowd it out. */
const FREE_BYTES = 128 * 1024;

/** Past this, joining the chunks at the end would stall other connections, and hold the mail twice. */
const MOST_IN_CHUNKS = 2 * 1024 * 1024;

/** Gathers up to `most` bytes. A large mail gets one buffer of that size, which takes memory only as it fills. */
class Gathering {
  readonly #most: number;
  #chunks: Buffer[] = [];
  #room: Buffer | undefined;
  #size = 0;

  constructor(most: number) {
    this.#most = most;
  }

  add(chunk: Buffer): void {
    if (this.#room) {
      this.#size += chunk.copy(this.#room, this.#size);
      return;
    }
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size <= MOST_IN_CHUNKS) return;
    [this.#room, this.#size] = [Buffer.allocUnsafeSlow(this.#most), 0];
    for (const each of this.#chunks.splice(0)) this.add(each);
  }

  bytes(): Buffer {
    return this.#room?.subarray(0, this.#size) ?? Buffer.concat(this.#chunks, this.#size);
  }
}

export interface Collected extends Pick<Arrival, 'raw' | 'oversize'> {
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
  let gathering = new Gathering(mostBytes);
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
    gathering.add(chunk);
    const charge = size > FREE_BYTES ? size - charged : 0;
    budget.used += charge;
    charged += charge;
    if (size <= mostBytes && (charge === 0 || budget.used <= budget.limit())) return;
    head = Buffer.from(gathering.bytes().subarray(0, GLANCE_BYTES));
    gathering = new Gathering(0);
    release();
  });
  await new Promise((resolve, reject) => stream.on('end', resolve).on('error', reject)).catch(
    (error: unknown) => {
      release();
      throw error;
    },
  );
  if (head) return size > mostBytes ? { raw: head, oversize: size, release } : null;
  return { raw: gathering.bytes(), release };
}
