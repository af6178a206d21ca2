import { decodeText } from '../charset/decode.js';
import type { Header } from './headers.js';
import { EVIDENT_FIELD, FIELD_NAME, lostFoldEnd } from './lost-folds.js';

/** RFC 5322 §2.1.1 */
const MAX_LINE_BYTES = 1000;

export interface HeaderBlock {
  headers: Header[];
  /** Where the body starts. */
  length: number;
}

/** Reads the leading headers, looking at little more than `maxBytes`. `charset` is called only for 8-bit headers. */
export function readHeaderBlock(
  raw: Buffer,
  maxBytes: number,
  charset: () => string | undefined,
): HeaderBlock {
  const block = raw.toString('latin1', 0, endOfBlock(raw.subarray(0, maxBytes + MAX_LINE_BYTES)));
  const lines = block.split('\n');
  const headers: Header[] = [];
  let length = 0;
  let foldEnd = 0;
  for (const [index, line] of lines.entries()) {
    const last = headers.at(-1);
    const field = FIELD_NAME.exec(line);
    if (field) {
      headers.push({ name: (field[1] ?? '').toLowerCase(), value: line.slice(field[0].length) });
    } else if (last && (line.startsWith(' ') || line.startsWith('\t'))) {
      last.value += line.startsWith('\t') ? ` ${line.slice(1)}` : line;
    } else if (line === '' || line === '\r' || (index === 0 && line.startsWith('From '))) {
      // The end of the block, or an mbox separator.
    } else if (index < foldEnd || index < (foldEnd = lostFoldEnd(lines, index, headers))) {
      if (last) last.value += ` ${line}`;
    } else {
      // The body begins here without an empty line. If no line so far was surely a header,
      // they belong to the body too.
      if (!headers.some(({ name }) => EVIDENT_FIELD.test(`${name}:`))) return { headers: [], length: 0 };
      break;
    }
    length += line.length + 1;
  }
  for (const header of headers) header.value = decodeValue(header.value, charset);
  return { headers, length: Math.min(length, block.length) };
}

function endOfBlock(raw: Buffer): number {
  for (let start = 0; start < raw.length;) {
    if (raw[start] === 0x0a) return start + 1;
    if (raw[start] === 0x0d && raw[start + 1] === 0x0a) return start + 2;
    start = raw.indexOf(0x0a, start) + 1 || raw.length;
  }
  return raw.length;
}

function decodeValue(bytes: string, charset: () => string | undefined): string {
  const value = bytes.replaceAll('\r', '');
  if (!/[^\t -~]/.test(value)) return value.trim();
  return decodeText(Buffer.from(value, 'latin1'), charset())
    .replace(/[\r\n]/g, ' ')
    .trim();
}
