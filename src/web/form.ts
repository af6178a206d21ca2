import type { IncomingMessage } from 'node:http';
import { toAttachment } from '../mail/body/files.js';
import type { NewFile } from '../tracker/change.js';
import { Problem } from './problem.js';

/** What a POST sent. Line ends are LF. */
export interface Form {
  text(name: string): string | undefined;
  texts(name: string): string[];
  files: NewFile[];
  hasNul: boolean;
}

export interface FormLimits {
  bytes: number;
  files: number;
}

export async function readForm(request: IncomingMessage, limits: FormLimits): Promise<Form> {
  const fields = await parse(await readBody(request, limits.bytes), request.headers['content-type']);
  // A file field in which nothing was chosen is sent all the same.
  const uploads = fields
    .getAll('files')
    .filter((value) => typeof value !== 'string')
    .filter((file) => file.name !== '' || file.size > 0);
  if (uploads.length > limits.files) throw new Problem(413, `A form takes at most ${limits.files} files.`);
  const texts = (name: string): string[] =>
    fields.getAll(name).flatMap((value) => (typeof value === 'string' ? value.replace(/\r\n?/g, '\n') : []));
  return {
    text: (name) => texts(name)[0],
    texts,
    files: await Promise.all(uploads.map(toFile)),
    hasNul: [...fields.values()].some((value) =>
      (typeof value === 'string' ? value : value.name).includes('\0'),
    ),
  };
}

async function readBody(request: IncomingMessage, most: number): Promise<Buffer<ArrayBuffer>> {
  const tooLarge = new Problem(413, `This form is too large. The limit is ${most} bytes.`);
  if (Number(request.headers['content-length']) > most) throw tooLarge;
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > most) break;
      chunks.push(chunk);
    }
  } catch {
    throw new Problem(400, 'The form did not arrive whole.');
  }
  if (size > most) throw tooLarge;
  return Buffer.concat(chunks);
}

async function parse(body: Buffer<ArrayBuffer>, type = ''): Promise<FormData> {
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
