import type { IncomingMessage } from 'node:http';
import { sizeText } from '../../acts/messages.js';
import { say } from '../../language/words.js';
import type { NewFile } from '../../tracker/change/change.js';
import { refused, Refused } from '../../tracker/refusals.js';
import type { Room } from './room.js';

/** Limits on what is typed. Acting on it and showing it again block the daemon's one thread. */
export const MOST_FIELDS = 1000;
export const MOST_TYPED = 4_000_000;

/** This much of any form's fields is always kept and needs no `Room`, so that what was typed can be handed back. */
export const FREE_BYTES = 256 * 1024;

/** A browser shows no answer until it has sent everything, so up to this much of a refused form is read and dropped. */
const MOST_DROPPED = 256 * 1024 * 1024;

export interface FormLimits {
  bytes: number;
  files: number;
}

export interface Parsed {
  fields: [name: string, text: string][];
  files: NewFile[];
  chosenFiles: number;
  hasAllFields: boolean;
  fault: Refused | null;
}

export const tooMany = ({ files }: FormLimits): Refused =>
  refused(
    'too-large',
    files > 0
      ? say('page-too-many-fields', { files, fields: MOST_FIELDS })
      : say('page-no-files', { fields: MOST_FIELDS }),
  );

const tooLarge = ({ bytes }: FormLimits): Refused =>
  refused('too-large', say('page-form-too-large', { size: sizeText(bytes) }));

export const noRoom = (): Refused => refused('busy', say('page-no-room'));

/** Hands the body to `take` as it arrives, and gives the reason if it is refused. `take` is told so at once. */
export async function receive(
  request: IncomingMessage,
  limits: FormLimits,
  room: Room,
  take: (chunk: Buffer, isRefused: boolean) => unknown,
): Promise<Refused | null> {
  const declared = Number(request.headers['content-length'] ?? 0);
  let fault = declared > limits.bytes ? tooLarge(limits) : null;
  let size = 0;
  for await (const chunk of chunksOf(request)) {
    size += chunk.length;
    if (size > limits.bytes) fault ??= tooLarge(limits);
    if (!fault && size > FREE_BYTES && !room.growTo(size)) fault = noRoom();
    take(chunk, fault !== null);
    if (!fault) continue;
    room.release();
    if (size >= FREE_BYTES && Math.max(declared, size) > limits.bytes + MOST_DROPPED) break;
  }
  return fault;
}

async function* chunksOf(request: IncomingMessage): AsyncGenerator<Buffer, void> {
  try {
    yield* request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
  } catch {
    throw refused('bad-value', say('page-form-cut'));
  }
}
