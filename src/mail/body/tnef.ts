/** Outlook's winmail.dat, as [MS-OXTNEF] describes it. */
import { decodeText } from '../charset.js';
import { type Body, plainBody } from './body.js';
import type { CarriedFile } from './files.js';
import { readHtml } from './html.js';
import { type MapiValue, readMapiProperties } from './mapi.js';
import { readCompressedRtf } from './rtf.js';

const SIGNATURE = 0x223e9f78;
const MAX_FILES = 1000;
const ATTRIBUTE = {
  body: 0x800c,
  fileData: 0x800f,
  fileTitle: 0x8010,
  fileStart: 0x9002,
  messageProperties: 0x9003,
  fileProperties: 0x9005,
  codePage: 0x9007,
};
const PROPERTY = {
  body: 0x1000,
  rtfBody: 0x1009,
  htmlBody: 0x1013,
  displayName: 0x3001,
  fileData: 0x3701,
  longFileName: 0x3707,
  mimeType: 0x370e,
  htmlCodePage: 0x3fde,
};

export interface Tnef {
  files: CarriedFile[];
  body: () => Body;
  /** False if it was cut short or damaged, so that the original is worth keeping too. */
  complete: boolean;
}

type Attributes = Map<number, Buffer>;

export function unpackTnef(bytes: Buffer): Tnef | null {
  if (bytes.length < 6 || bytes.readUInt32LE(0) !== SIGNATURE) return null;
  const message: Attributes = new Map();
  const files: Attributes[] = [];
  let at = 6;
  // Each attribute: level (1 byte), id (2), type (2), length (4), data, checksum (2).
  while (at + 11 <= bytes.length && files.length < MAX_FILES) {
    const id = bytes.readUInt16LE(at + 1);
    const end = at + 9 + bytes.readUInt32LE(at + 5);
    if (end > bytes.length) break;
    if (id === ATTRIBUTE.fileStart) files.push(new Map());
    (bytes[at] === 1 ? message : files.at(-1))?.set(id, bytes.subarray(at + 9, end));
    at = end + 2;
  }
  const charset = codePage(message.get(ATTRIBUTE.codePage));
  return {
    files: files.flatMap((file) => readFile(file, charset) ?? []),
    body: () => readBody(message, charset),
    complete: at + 11 > bytes.length,
  };
}

function codePage(value: Buffer | undefined): string | undefined {
  return value && value.length >= 4 ? `cp${value.readUInt32LE(0)}` : undefined;
}

function readString(value: MapiValue | Buffer | undefined, charset: string | undefined): string | undefined {
  if (value === undefined || Buffer.isBuffer(value)) return value && decodeText(value, charset);
  return decodeText(value.bytes, value.unicode ? 'utf-16le' : charset);
}

function readFile(attributes: Attributes, charset: string | undefined): CarriedFile | null {
  const properties = readMapiProperties(attributes.get(ATTRIBUTE.fileProperties));
  const content = properties.get(PROPERTY.fileData)?.bytes ?? attributes.get(ATTRIBUTE.fileData);
  if (!content) return null;
  const names = [
    properties.get(PROPERTY.longFileName),
    attributes.get(ATTRIBUTE.fileTitle),
    properties.get(PROPERTY.displayName),
  ];
  const type = readString(properties.get(PROPERTY.mimeType), charset)?.toLowerCase();
  return {
    name: names.map((name) => readString(name, charset)).find(Boolean),
    type: /^[\w.+-]{1,127}\/[\w.+-]{1,127}$/.exec(type ?? '')?.[0],
    content,
  };
}

function readBody(attributes: Attributes, charset: string | undefined): Body {
  const properties = readMapiProperties(attributes.get(ATTRIBUTE.messageProperties));
  const plain = readString(properties.get(PROPERTY.body) ?? attributes.get(ATTRIBUTE.body), charset);
  if (plain?.trim()) return plainBody(plain);
  const html = properties.get(PROPERTY.htmlBody);
  if (html)
    return readHtml(
      html.bytes,
      html.unicode ? 'utf-16le' : codePage(properties.get(PROPERTY.htmlCodePage)?.bytes),
    );
  const rtf = properties.get(PROPERTY.rtfBody);
  return rtf ? readCompressedRtf(rtf.bytes) : plainBody('');
}
