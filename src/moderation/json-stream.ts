/** JSON that is written as it is read, for documents that would not fit in memory. */

import { slicesOf } from '../threads/gently.js';

export type Pieces = AsyncGenerator<string, void>;

export async function* objectOf(fields: object, streamed: Record<string, Pieces | Iterable<string>>): Pieces {
  yield JSON.stringify(fields).slice(0, -1);
  for (const [name, pieces] of Object.entries(streamed)) {
    yield `,${JSON.stringify(name)}:`;
    yield* pieces;
  }
  yield '}';
}

export async function* listOf(members: AsyncIterable<Pieces> | Iterable<Pieces>): Pieces {
  let before = '[';
  for await (const member of members) {
    yield `${before}\n`;
    yield* member;
    before = ',';
  }
  yield before === '[' ? '[]' : ']';
}

export function* stringOf(text: string | null): Generator<string, void> {
  if (text === null) return yield* ['null'];
  yield '"';
  for (const slice of slicesOf(text)) yield JSON.stringify(slice).slice(1, -1);
  yield '"';
}

export async function* base64Of(bytes: AsyncIterable<Buffer> | null): Pieces {
  if (!bytes) return yield* ['null'];
  yield '"';
  let carried: Buffer = Buffer.alloc(0);
  for await (const piece of bytes) {
    const all = carried.length > 0 ? Buffer.concat([carried, piece]) : piece;
    const whole = all.length - (all.length % 3);
    yield all.toString('base64', 0, whole);
    carried = all.subarray(whole);
  }
  yield `${carried.toString('base64')}"`;
}
