import { randomInt } from 'node:crypto';

/** A new id of 17 characters. Ids sort by time, which keeps inserts at the end of their index. */
export function newId(): string {
  const random = randomInt(32 ** 8).toString(32);
  return Date.now().toString(32).padStart(9, '0') + random.padStart(8, '0');
}
