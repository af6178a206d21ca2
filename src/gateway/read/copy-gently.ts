import { setImmediate } from 'node:timers/promises';

const STEP_BYTES = 512 * 1024;

/** `Buffer.concat` in steps. Filling 40 MiB of fresh memory at once would stall every other connection. */
export async function copyGently(pieces: Uint8Array[], size: number): Promise<Buffer<ArrayBuffer>> {
  const copy = Buffer.allocUnsafeSlow(size);
  let filled = 0;
  let pause = STEP_BYTES;
  for (const piece of pieces) {
    for (let start = 0; start < piece.length; start += STEP_BYTES) {
      const step = piece.subarray(start, start + STEP_BYTES);
      copy.set(step, filled);
      filled += step.length;
      if (filled < pause) continue;
      pause = filled + STEP_BYTES;
      await setImmediate();
    }
  }
  return copy;
}
