import { setImmediate } from 'node:timers/promises';

const STEP_BYTES = 512 * 1024;

/** In steps, as filling 40 MiB of fresh memory at once would stall every other connection. */
export async function copyGently(bytes: Buffer): Promise<Buffer<ArrayBuffer>> {
  const copy = Buffer.allocUnsafeSlow(bytes.length);
  for (let start = 0; start < bytes.length; start += STEP_BYTES) {
    if (start > 0) await setImmediate();
    bytes.copy(copy, start, start, start + STEP_BYTES);
  }
  return copy;
}
