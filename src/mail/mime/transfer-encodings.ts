import libqp from 'libqp';
import { extractUuencoded } from '../body/uuencode.js';

const CHUNK_BYTES = 64 * 1024;

export function undoTransferEncoding(body: Buffer, encoding: string): Buffer {
  if (/base-?64/i.test(encoding)) return isProse(body) ? body : decodeBase64(body);
  if (/quoted.?printable/i.test(encoding)) return decodeQuotedPrintable(body);
  if (/uue/i.test(encoding)) return extractUuencoded(body.toString('latin1')).files[0]?.content ?? body;
  return body;
}

/** Decodes in chunks of whole lines, because libqp takes many times the memory of its input. */
function decodeQuotedPrintable(encoded: Buffer): Buffer {
  if (encoded.length <= CHUNK_BYTES) return libqp.decode(encoded);
  const decoded = Buffer.allocUnsafeSlow(encoded.length);
  let length = 0;
  for (let start = 0, end: number; start < encoded.length; start = end) {
    end = encoded.indexOf(0x0a, start + CHUNK_BYTES) + 1 || encoded.length;
    length += libqp.decode(encoded.subarray(start, end)).copy(decoded, length);
  }
  return decoded.subarray(0, length);
}

/** Some gateways decode a body and leave its label. */
function isProse(body: Buffer): boolean {
  const firstLine = body.toString('latin1', 0, 200).trim().split('\n', 1)[0] ?? '';
  return /(?:^| )\S{1,15} \S{1,15}(?: |\r|$)/.test(firstLine) || /^<[a-z!]/i.test(firstLine);
}

/**
 * Works in chunks, so that a large file never becomes a string. Unlike Node's decoder, it goes on after padding if more
 * base64 follows, because some mailers encode each line by itself.
 */
export function decodeBase64(encoded: Buffer): Buffer {
  const decoded = Buffer.allocUnsafe(Math.ceil((encoded.length * 3) / 4));
  let length = 0;
  let start = 0;
  do {
    const padding = encoded.indexOf(0x3d, start);
    const end = padding < 0 ? encoded.length : padding;
    let carried = '';
    for (; start < end; start += CHUNK_BYTES) {
      const chunk = encoded.toString('latin1', start, Math.min(end, start + CHUNK_BYTES));
      const digits = carried + chunk.replace(/[^\w+/-]+/g, '');
      const whole = digits.length - (digits.length % 4);
      length += decoded.write(digits.slice(0, whole), length, 'base64');
      carried = digits.slice(whole);
    }
    length += decoded.write(carried, length, 'base64');
    for (start = end; encoded[start] === 0x3d;) start++;
  } while (/^\s*[a-z\d+/]{2}[a-z\d+/=]*(?:[\r\n]|$)/i.test(encoded.toString('latin1', start, start + 80)));
  return decoded.fill(0, length).subarray(0, length);
}

export function unescapeBytes(text: string, escape: RegExp): Buffer {
  const bytes = Buffer.from(text)
    .toString('latin1')
    .replace(escape, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(bytes, 'latin1');
}
