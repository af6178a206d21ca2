import { setImmediate } from 'node:timers/promises';
import { personOf } from '../acts/caller.js';
import { pictureTypeOf } from '../mail/body/files.js';
import { slicesOf } from '../threads/gently.js';
import { takingTurns } from '../threads/turns.js';
import type { Visit } from './visit.js';

interface Download {
  name: string;
  type: string;
  size: number | null;
  pieces: AsyncIterator<Buffer, void> | Iterator<Buffer, undefined>;
}

/** A picture is shown. Whatever else a sender chose is a download, and its claimed type is not repeated. */
export async function sendFile(visit: Visit, { name, type, size, pieces }: Download): Promise<Response> {
  const { value: first = Buffer.alloc(0) } = await pieces.next();
  const shownAs = pictureTypeOf(type, first);
  const body = new ReadableStream<Buffer>({
    start: (stream) => stream.enqueue(first),
    async pull(stream) {
      const next = await pieces.next();
      if (next.done) stream.close();
      else stream.enqueue(next.value);
    },
  });
  return visit.body(body, 200, {
    'Content-Type': shownAs ?? 'application/octet-stream',
    ...(size !== null && { 'Content-Length': String(size) }),
    'Content-Disposition': `${shownAs ? 'inline' : 'attachment'}; ${fileNameParameters(name)}`,
  });
}

const inTurn = takingTurns(2);

/** A slow download of a stored file holds next to nothing. So it takes a turn for each piece, and none in between. */
export function sendStored(visit: Visit, { pieces, ...file }: Download): Promise<Response> {
  visit.set('isStreamedFromStore', true);
  const person = personOf(visit.var.caller);
  return sendFile(visit, { ...file, pieces: { next: () => inTurn(person, async () => pieces.next()) } });
}

export function sendBytes(visit: Visit, name: string, content: Buffer, type = ''): Promise<Response> {
  return sendFile(visit, { name, type, size: content.length, pieces: [content].values() });
}

/** Encodes texts in small pieces and yields to the event loop between them, which a fast client would never force. */
export async function* encoded(
  texts: AsyncIterable<string> | Iterable<string>,
): AsyncGenerator<Buffer, void> {
  for await (const text of texts)
    for (const slice of slicesOf(text)) yield await setImmediate(Buffer.from(slice));
}

/** RFC 6266: a plain name for old clients, and the true one. */
function fileNameParameters(name: string): string {
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return `filename="${name.replace(/[^ -~]|["\\%]/g, '_')}"; filename*=UTF-8''${encoded}`;
}
