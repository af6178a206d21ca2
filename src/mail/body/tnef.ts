/** Outlook's winmail.dat, as [MS-OXTNEF] describes it. */
import { decodeText } from '../charset/decode.js';
import { oneLine } from '../strings.js';
import { type Body, plainBody } from './body.js';
import type { CarriedFile } from './files.js';
import { readHtml } from './html.js';
import { type MapiValue, readMapiProperties } from './mapi.js';
import { readCompressedRtf } from './rtf.js';

const SIGNATURE = 0x223e9f78;
const MAX_FILES = 1000;
/** How deep attached mails are unpacked. One that lies deeper stays packed. */
const MAX_DEPTH = 3;
const ATTRIBUTE = {
  subject: 0x8004,
  body: 0x800c,
  fileData: 0x800f,
  fileTitle: 0x8010,
  fileStart: 0x9002,
  messageProperties: 0x9003,
  fileProperties: 0x9005,
  codePage: 0x9007,
};
const PROPERTY = {
  subject: 0x0037,
  senderName: 0x0c1a,
  senderAddress: 0x0c1f,
  body: 0x1000,
  rtfBody: 0x1009,
  htmlBody: 0x1013,
  displayName: 0x3001,
  fileData: 0x3701,
  longFileName: 0x3707,
  mimeType: 0x370e,
  htmlCodePage: 0x3fde,
  senderSmtpAddress: 0x5d01,
};

export interface Tnef {
  files: CarriedFile[];
  body: () => Body;
  /** From and Subject, for a mail that has no other headers. */
  headers: () => string;
  /** False if it was cut short or damaged, so that the original is worth keeping too. */
  complete: boolean;
}

type Attributes = Map<number, Buffer>;

export function unpackTnef(bytes: Buffer, depth = 0): Tnef | null {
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
    files: withEmbeddedMails(
      files.flatMap((file) => readFile(file, charset) ?? []),
      depth,
    ),
    headers: () => readHeaders(message, charset),
    body: () => readBody(message, charset),
    complete: at + 11 > bytes.length,
  };
}

/** An attached mail is a winmail.dat of its own. It becomes a plain mail, followed by its files. */
function withEmbeddedMails(files: CarriedFile[], depth: number): CarriedFile[] {
  let room = MAX_FILES - files.length;
  return files.flatMap((file) => {
    const mail = depth < MAX_DEPTH && room > 0 ? unpackTnef(file.content, depth + 1) : null;
    if (!mail?.complete) return file;
    room -= mail.files.length;
    const text = `${mail.headers()}Content-Type: text/plain; charset=utf-8\n\n${mail.body().text}\n`;
    return [{ type: 'message/rfc822', content: Buffer.from(text) }, ...mail.files];
  });
}

function readHeaders(attributes: Attributes, charset: string | undefined): string {
  const properties = readMapiProperties(attributes.get(ATTRIBUTE.messageProperties));
  const line = (value: MapiValue | Buffer | undefined): string => oneLine(readString(value, charset) ?? '');
  const name = line(properties.get(PROPERTY.senderName)).replace(/["\\]/g, '');
  const address = line(properties.get(PROPERTY.senderSmtpAddress) ?? properties.get(PROPERTY.senderAddress));
  const subject = line(properties.get(PROPERTY.subject) ?? attributes.get(ATTRIBUTE.subject));
  return `From: "${name}" <${address}>\nSubject: ${subject}\n`;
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
