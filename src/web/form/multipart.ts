/** A form with files is parsed and hashed as it arrives, so that no step takes long enough to stall others. */

import { createHash, type Hash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { finished } from 'node:stream/promises';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
import { say } from '../../language/words.js';
import { nameOf, typeOf } from '../../mail/body/files.js';
import { copyGently } from '../../threads/gently.js';
import type { NewFile } from '../../tracker/change/change.js';
import { Refused } from '../../tracker/refusals.js';
import {
  type FormLimits,
  FREE_BYTES,
  MOST_FIELDS,
  MOST_TYPED,
  type Parsed,
  receive,
  tooMany,
} from './body.js';
import type { Room } from './room.js';

const MOST_BYTES_PER_CHARACTER = 4;

interface Upload {
  name: string;
  type: string;
  chunks: Buffer[];
  hash: Hash;
}

export async function readMultipart(
  request: IncomingMessage,
  limits: FormLimits,
  room: Room,
): Promise<Parsed | null> {
  const parser = parserFor(request.headers['content-type'] ?? '', limits);
  if (!parser) return null;
  const fields: Parsed['fields'] = [];
  const uploads: Upload[] = [];
  let [isOverfull, isDropping, isCut] = [false, false, false] as [boolean, boolean, boolean];
  let bytesOfFields = 0;
  let strayFile: string | undefined;
  parser
    .on('partsLimit', () => (isOverfull = true))
    .on('field', (name, text) => fields.push([name, text]))
    .on('file', (field, stream, name, _encoding, type) => {
      const upload: Upload = { name, type, chunks: [], hash: createHash('sha256') };
      if (field === 'files') uploads.push(upload);
      else strayFile ??= field;
      // The parser reports the same error, and it is handled there.
      stream.on('error', () => undefined);
      stream.on('data', (chunk: Buffer) => {
        bytesOfFields -= chunk.length;
        if (isDropping) return;
        upload.chunks.push(chunk);
        upload.hash.update(chunk);
      });
    });
  const isWhole = finished(parser).then(
    () => true,
    () => false,
  );

  /** A refused form is read on without its files, because some of its fields come after them. */
  const write = (chunk: Buffer, isRefused: boolean): void => {
    if (isRefused && !isDropping) uploads.forEach(({ chunks }) => chunks.splice(0));
    isDropping = isRefused;
    // Past the limit on parts, each further one would still cost the parser a stream.
    isCut ||= isOverfull || (isRefused && bytesOfFields > FREE_BYTES);
    if (isCut) return;
    bytesOfFields += chunk.length;
    parser.write(chunk);
  };
  const refusal = await receive(request, limits, room, write);
  parser.end();
  const isReadable = await isWhole;
  // A file field in which nothing was chosen is sent all the same.
  const chosen = uploads.filter(({ name, chunks }) => name !== '' || chunks.length > 0);
  const fault =
    refusal ?? (isOverfull || chosen.length > limits.files ? tooMany(limits) : null) ?? misplaced(strayFile);
  const read = {
    fields,
    chosenFiles: chosen.length,
    hasAllFields: isReadable && !isCut && !isOverfull,
    fault,
  };
  if (fault) return { ...read, files: [] };
  if (!isReadable) return null;
  const files: NewFile[] = [];
  for (const upload of chosen) files.push(await toFile(upload, files.length));
  return { ...read, files };
}

const misplaced = (field: string | undefined): Refused | null =>
  field === undefined ? null : new Refused({ reason: 'bad-value', text: say('page-file-misplaced'), field });

function parserFor(type: string, { files }: FormLimits): BusboyInstance | null {
  try {
    return new Busboy({
      headers: { 'content-type': type },
      isPartAFile: (_field, _type, name) => name !== undefined,
      preservePath: true,
      // A text that is cut at this size is still too long, and is refused.
      limits: { parts: MOST_FIELDS + files, fieldSize: MOST_TYPED * MOST_BYTES_PER_CHARACTER },
    });
  } catch {
    return null;
  }
}

export const mediaTypeIn = (text = ''): string | undefined =>
  /^[\w.+-]{1,100}\/[\w.+-]{1,100}(?=;|$)/.exec(text)?.[0];

/** An upload's name is as little to be trusted as that of a mail's file. */
async function toFile({ name, type, chunks, hash }: Upload, index: number): Promise<NewFile> {
  const file = {
    // The HTML standard has browsers escape just these three.
    name: name.replace(/%(?:0A|0D|22)/g, decodeURIComponent),
    type: mediaTypeIn(type),
    content: await copyGently(chunks.splice(0)),
  };
  return { content: file.content, name: nameOf(file, index), type: typeOf(file), sha256: hash.digest('hex') };
}
