import { createHash } from 'node:crypto';
import type { Attachment } from '../message.js';
import { decodeWords } from '../mime/encoded-words.js';
import { readHeaderBlock } from '../mime/header-block.js';
import { headerValue } from '../mime/headers.js';
import { oneLine, storable } from '../strings.js';

/** A file as the mail carries it. Nothing in its name is trusted. */
export interface CarriedFile {
  name?: string | undefined;
  /** uuencode and TNEF may give none. */
  type?: string | undefined;
  content: Buffer;
  /** By these two, HTML refers to a picture. */
  contentId?: string | undefined;
  location?: string | undefined;
}

const MAX_NAME_BYTES = 255;

/** Only to name a file that came without a name, or to type one that came without a type. */
const EXTENSIONS: [type: string, extension: string][] = [
  ['application/gzip', '.gz'],
  ['application/ics', '.ics'],
  ['application/json', '.json'],
  ['application/ms-tnef', '.dat'],
  ['application/msword', '.doc'],
  ['application/pdf', '.pdf'],
  ['application/pgp-keys', '.asc'],
  ['application/pkcs7-mime', '.p7m'],
  ['application/rtf', '.rtf'],
  ['application/zip', '.zip'],
  ['image/gif', '.gif'],
  ['image/jpeg', '.jpg'],
  ['image/png', '.png'],
  ['image/svg+xml', '.svg'],
  ['image/webp', '.webp'],
  ['text/calendar', '.ics'],
  ['text/csv', '.csv'],
  ['text/html', '.html'],
  ['text/plain', '.txt'],
  ['text/vcard', '.vcf'],
  ['text/rfc822-headers', '.txt'],
  ['message/delivery-status', '.txt'],
  ['message/rfc822', '.eml'],
  ['message/global', '.eml'],
];

export function toAttachment(file: CarriedFile, index: number): Attachment {
  return {
    name: nameOf(file, index),
    type: typeOf(file),
    content: file.content,
    sha256: createHash('sha256').update(file.content).digest('hex'),
  };
}

export function nameOf(file: CarriedFile, index: number): string {
  return safeName(file.name ?? '') || inventName(typeOf(file), file.content, index);
}

export function typeOf({ type, name = '' }: CarriedFile): string {
  return type ?? typeByName(safeName(name));
}

/** The last step of a path, without the controls that could disguise its extension. */
function safeName(path: string): string {
  const last = path.split(/[/\\]/).findLast((step) => step.trim() !== '') ?? '';
  const name = oneLine(last.replace(/[\u200e\u200f\u202a-\u202e\u2066-\u2069]/g, '')).replace(
    /^(?:[a-z]:(?! ))+/i,
    '',
  );
  return /^\.*$/.test(name) ? '' : shorten(name);
}

function shorten(name: string): string {
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;
  const extension = /\.\w{1,10}$/.exec(name)?.[0] ?? '';
  const stem = Buffer.from(name).toString('utf8', 0, MAX_NAME_BYTES - extension.length);
  return stem.replace(/\ufffd$/, '') + extension;
}

function typeByName(name: string): string {
  const lower = name.toLowerCase();
  const known = EXTENSIONS.find(
    ([type, extension]) => lower.endsWith(extension) && !/ics$|tnef$|keys$/.test(type),
  );
  return known?.[0] ?? 'application/octet-stream';
}

function inventName(type: string, content: Buffer, index: number): string {
  const extension = EXTENSIONS.find(([known]) => known === type)?.[1] ?? '';
  const stem = extension === '.eml' ? subjectOf(content) : extension === '.ics' ? 'invite' : '';
  return shorten((stem || `attachment-${index + 1}`) + extension);
}

function subjectOf(mail: Buffer): string {
  const { headers } = readHeaderBlock(mail, 65536, () => undefined);
  return safeName(storable(decodeWords(headerValue(headers, 'subject') ?? '')).replace(/[/\\]/g, '-'));
}

export function isMailFile({ type, name }: Pick<Attachment, 'type' | 'name'>): boolean {
  return /^message\/(?:rfc822|global)$/.test(type) || /\.eml$/i.test(name);
}

/** The pictures that can hold no script, each with the bytes that it starts with. */
const SAFE_PICTURES = new Map([
  ['image/png', /^\x89PNG\r\n/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/gif', /^GIF8[79]a/],
  ['image/webp', /^RIFF.{4}WEBP/s],
  ['image/bmp', /^BM.{4}\0{4}/s],
]);

export const isSafePicture = (type: string): boolean => SAFE_PICTURES.has(type);

/** The type of a file that starts like one of those pictures. */
export function sniffPicture(start: Buffer): string | undefined {
  const text = start.toString('latin1', 0, 16);
  return [...SAFE_PICTURES].find(([, opening]) => opening.test(text))?.[0];
}

/** The type under which a browser may show the file. Its bytes decide, because the sender chose its claimed type. */
export function pictureTypeOf(claimed: string, start: Buffer): string | undefined {
  return isSafePicture(claimed) ? sniffPicture(start) : undefined;
}
