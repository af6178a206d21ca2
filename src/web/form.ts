import type { IncomingMessage } from 'node:http';
import { toAttachment } from '../mail/body/files.js';
import type { NewFile } from '../tracker/change/change.js';
import { Problem } from './problem.js';

/** Limits on a form's size. Parsing it and showing it again block the daemon's one thread. */
const MOST_FIELDS = 1000;
const MOST_TYPED = 4_000_000;

/** How much of an oversized upload is parsed, for the message that comes before its files. */
const SALVAGED_BYTES = 256 * 1024;

/** What a POST sent. Line ends are LF. */
export interface Form {
  text(name: string): string | undefined;
  texts(name: string): string[];
  files: NewFile[];
  /** Why it must not be acted on. What was typed can still be handed back. */
  fault: Problem | null;
}

export interface FormLimits {
  bytes: number;
  files: number;
}

interface Parsed {
  fields: FormData;
  fault: Problem | null;
}

const tooLarge = (most: number): Problem =>
  new Problem(413, `This form is too large. The limit is ${most} bytes.`);

const tooMany = ({ files }: FormLimits): Problem =>
  new Problem(
    413,
    `This form takes ${files > 0 ? `at most ${files}` : 'no'} files, and at most ${MOST_FIELDS} other fields.`,
  );

export async function readForm(request: IncomingMessage, limits: FormLimits): Promise<Form> {
  const type = request.headers['content-type'] ?? '';
  const boundary = /^multipart\/form-data\s*;.*\bboundary="?([\w'()+,./:=? -]+)/i.exec(type)?.[1]?.trim();
  const parsed = await (boundary ? readMultipart(request, boundary, limits) : readEncoded(request, limits));
  const { fields } = parsed;
  const typed = [...fields.values()].map((value) => (typeof value === 'string' ? value : value.name));
  if (typed.reduce((sum, text) => sum + text.length, 0) > MOST_TYPED)
    throw new Problem(413, `A form takes at most ${MOST_TYPED} characters. Attach a longer text as a file.`);

  // A file field in which nothing was chosen is sent all the same.
  const uploads = fields
    .getAll('files')
    .filter((value) => typeof value !== 'string')
    .filter((file) => file.name !== '' || file.size > 0);
  const fault =
    parsed.fault ??
    (uploads.length > limits.files ? tooMany(limits) : null) ??
    (typed.some((text) => text.includes('\0')) ? new Problem(400, 'The form holds a NUL character.') : null);
  const texts = (name: string): string[] =>
    fields.getAll(name).flatMap((value) => (typeof value === 'string' ? value.replace(/\r\n?/g, '\n') : []));
  return {
    text: (name) => texts(name)[0],
    texts,
    files: fault ? [] : await Promise.all(uploads.map(toFile)),
    fault,
  };
}

async function readEncoded(request: IncomingMessage, limits: FormLimits): Promise<Parsed> {
  const most = Math.min(limits.bytes, MOST_TYPED);
  if (Number(request.headers['content-length']) > most) throw tooLarge(most);
  const body = await readBody(request, most);
  if (body.length > most) throw tooLarge(most);
  if (positionsOf(body, '&', MOST_FIELDS).length === MOST_FIELDS) throw tooMany(limits);
  // The type's parameters are dropped, so that the parser cannot split the body at a boundary that we did not count.
  return { fields: await parse(body, request.headers['content-type']?.split(';')[0] ?? ''), fault: null };
}

async function readMultipart(
  request: IncomingMessage,
  boundary: string,
  limits: FormLimits,
): Promise<Parsed> {
  const type = `multipart/form-data; boundary="${boundary}"`;
  const declared = Number(request.headers['content-length'] ?? 0);
  const body = await readBody(request, declared > limits.bytes ? SALVAGED_BYTES : limits.bytes);
  const mostParts = MOST_FIELDS + limits.files;
  const starts = positionsOf(body, `--${boundary}`, mostParts + 2);
  const isTooLarge = Math.max(declared, body.length) > limits.bytes;
  if (!isTooLarge && starts.length <= mostParts + 1) return { fields: await parse(body, type), fault: null };

  const cut = starts.findLast((start) => start <= SALVAGED_BYTES) ?? 0;
  const wholeParts = Buffer.concat([body.subarray(0, cut), Buffer.from(`--${boundary}--\r\n`)]);
  return {
    fields: await parse(wholeParts, type).catch(() => new FormData()),
    fault: isTooLarge ? tooLarge(limits.bytes) : tooMany(limits),
  };
}

/** Stops with the first chunk that goes past `most`. */
async function readBody(request: IncomingMessage, most: number): Promise<Buffer<ArrayBuffer>> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > most) break;
    }
  } catch {
    throw new Problem(400, 'The form did not arrive whole.');
  }
  return Buffer.concat(chunks);
}

function positionsOf(body: Buffer, mark: string, most: number): number[] {
  const positions: number[] = [];
  for (let at = body.indexOf(mark); at >= 0 && positions.length < most; at = body.indexOf(mark, at + 1))
    positions.push(at);
  return positions;
}

async function parse(body: Buffer<ArrayBuffer>, type: string): Promise<FormData> {
  if (body.length === 0) return new FormData();
  try {
    return await new Response(body, { headers: { 'Content-Type': type } }).formData();
  } catch {
    throw new Problem(400, 'This is not a form that can be read.');
  }
}

/** An upload's name is as little to be trusted as that of a mail's file. */
async function toFile(file: File, index: number): Promise<NewFile> {
  const type = /^[\w.+-]{1,100}\/[\w.+-]{1,100}(?=;|$)/.exec(file.type)?.[0];
  return toAttachment({ name: file.name, type, content: Buffer.from(await file.arrayBuffer()) }, index);
}
