/** Puts a body and its files into MIME, in any charset and transfer encoding. */
import iconv from 'iconv-lite';
import { encode, wrap } from 'libqp';
import { crlf, fileEntity, multipart } from '../../support/mail.js';
import type { Dice } from '../dice.js';
import type { Body } from './programs.js';

export interface File {
  name: string;
  type: string;
  content: Buffer;
  /** The markers in its content. */
  markers: string[];
}

/** Each character of the result is one byte, and all of them are ASCII unless `allows8bit`. */
function textEntity(dice: Dice, type: string, text: string, allows8bit: boolean) {
  const isLatin = !/[^\0-\xff]/.test(text);
  const charset = isLatin ? dice.weighted({ 'utf-8': 3, 'windows-1252': 1 }) : 'utf-8';
  const bytes = iconv.encode(crlf(`${text}\n`), charset);
  const hasShortLines = !/^.{900}/m.test(text);
  const encoding = dice.weighted({
    '8bit': allows8bit && hasShortLines ? 2 : 0,
    'quoted-printable': 2,
    base64: 1,
  });
  const body = {
    '8bit': () => bytes.toString('latin1'),
    'quoted-printable': () => wrap(encode(bytes)),
    base64: () => bytes.toString('base64').replace(/.{76}/g, '$&\n'),
  }[encoding]();
  return crlf(`Content-Type: ${type}; charset=${charset}\nContent-Transfer-Encoding: ${encoding}\n\n${body}`);
}

const entityOfFile = (file: File) =>
  file.type === 'message/rfc822' && !/[^\0-\x7f]/.test(file.content.toString('latin1'))
    ? `Content-Type: message/rfc822\nContent-Disposition: attachment; filename="${file.name}"\n\n${file.content}`
    : fileEntity(file);

export function entityOf(dice: Dice, { text, html }: Body, files: File[], allows8bit: boolean) {
  const version = (type: string, words: string) => textEntity(dice, type, words, allows8bit);
  const body = !html
    ? version('text/plain', text)
    : multipart('alternative', version('text/plain', text), version('text/html', html));
  return files.length > 0 ? multipart('mixed', body, ...files.map(entityOfFile)) : body;
}

const PNG = Buffer.from('89504e470d0a1a0a0000', 'hex');

/** `mentioned` is something that the file repeats, such as a password from the text. */
export function drawFile(dice: Dice, mentioned?: string): File {
  const [name, own] = [dice.marker(), dice.marker()];
  const words = `Müller;${own};${mentioned?.toUpperCase() ?? ''}\n`;
  const [extension, type, content] = dice.oneOf(
    [
      ['txt', 'text/plain', Buffer.from(words)],
      ['csv', 'text/csv', iconv.encode(words, 'windows-1252')],
      ['log', 'text/plain', iconv.encode(words, 'utf16be', { addBOM: true })],
      ['png', 'image/png', Buffer.concat([PNG, Buffer.from(own)])],
    ] as const,
    ([kind]) => kind,
  );
  const markers = extension === 'png' ? [own] : [own, ...(mentioned?.match(/zq\w+/) ?? [])];
  return { name: `${name}.${extension}`, type, content, markers };
}
