import { showItem } from '../../acts/items.js';
import { versionOf } from '../../acts/versions.js';
import { inEnglish } from '../../language/voice.js';
import { jsonGently } from '../../threads/gently.js';
import { Refused } from '../../tracker/refusals.js';
import type { Visit } from '../visit.js';
import { baseUrl } from './addresses.js';
import type { ItemDone } from './exchange.js';

export const JSON_TYPE = { 'Content-Type': 'application/json' };

/** A long answer is written in pieces, as fast as the client takes them. */
export async function sendJson(visit: Visit, value: unknown, status: 200 | 201 = 200): Promise<Response> {
  const pieces = jsonGently(inEnglish(value));
  const [first, second] = [await pieces.next(), await pieces.next()];
  if (second.done) return visit.body(first.value ?? '', status, JSON_TYPE);
  const body = new ReadableStream<Buffer>({
    start: (stream) => stream.enqueue(Buffer.from(`${first.value ?? ''}${second.value}`)),
    async pull(stream) {
      const next = await pieces.next();
      if (next.done) stream.close();
      else stream.enqueue(Buffer.from(next.value));
    },
  });
  return visit.body(body, status, JSON_TYPE);
}

/** The versions that a header such as If-Match names. A proxy that compresses an answer marks its ETag as weak. */
export function versionsIn({ req }: Visit, header: string): string[] | undefined {
  const tags = req.header(header)?.trim();
  return tags === '*' ? undefined : tags?.split(',').map((tag) => tag.replace(/W\/|["\s]/g, ''));
}

export async function sendItem(visit: Visit, id: string): Promise<Response> {
  const shown = await showItem(visit.var.caller, id);
  const version = await versionOf(shown);
  visit.header('ETag', `"${version}"`);
  return versionsIn(visit, 'If-None-Match')?.includes(version)
    ? visit.body(null, 304)
    : sendJson(visit, shown.record);
}

/** Answers a change with the item as it is now. Whoever may open an item and not read it gets only its id. */
export async function sendChanged(visit: Visit, { id, remarks }: ItemDone, status?: 201): Promise<Response> {
  const shown = await showItem(visit.var.caller, id).catch((error: unknown) => {
    if (error instanceof Refused) return null;
    throw error;
  });
  if (shown) visit.header('ETag', `"${await versionOf(shown)}"`);
  if (status === 201) visit.header('Location', `${baseUrl(visit)}/items/${id}`);
  return sendJson(visit, { id, ...(remarks.length > 0 && { remarks }), ...shown?.record }, status);
}
