import { setImmediate } from 'node:timers/promises';

const STEP_BYTES = 512 * 1024;

/** Copies pieces into one buffer. It goes in steps, as filling 40 MiB of fresh memory would stall every connection. */
export async function copyGently(pieces: Buffer[]): Promise<Buffer<ArrayBuffer>> {
  const copy = Buffer.allocUnsafeSlow(pieces.reduce((sum, { length }) => sum + length, 0));
  let [filled, pausedAt] = [0, 0];
  for (const piece of pieces) {
    for (let start = 0; start < piece.length; start += STEP_BYTES) {
      if (filled - pausedAt >= STEP_BYTES) pausedAt = await setImmediate(filled);
      filled += piece.copy(copy, filled, start, start + STEP_BYTES);
    }
  }
  return copy;
}
