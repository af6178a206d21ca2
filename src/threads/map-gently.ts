import { setImmediate } from 'node:timers/promises';
import { takingTurns } from './turns.js';

const SLICE_MS = 10;

/** However many lists are under way, one slice runs between two looks at the sockets. */
const inTurn = takingTurns(1);

/** Maps a list, and lets other connections in whenever that has taken a while. */
export async function mapGently<From, To>(list: From[], convert: (each: From) => To): Promise<To[]> {
  const converted: To[] = [];
  let since = performance.now();
  for (const each of list) {
    if (performance.now() - since >= SLICE_MS) {
      await inTurn('', () => setImmediate());
      since = performance.now();
    }
    converted.push(convert(each));
  }
  return converted;
}
