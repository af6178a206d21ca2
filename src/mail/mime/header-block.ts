import { decodeText } from '../charset/decode.js';
import type { Header } from './headers.js';

/** RFC 5322 §2.2, with the space before the colon that §4.5 still allows. */
const FIELD_NAME = /^([!-9;-~]+)[ \t]*:/;
/** How far to look past a broken line for the headers to go on. */
const BROKEN_LINES = 8;
/** RFC 5322 §2.1.1 */
const MAX_LINE_BYTES = 1000;
/** Names that are surely headers. A line of prose such as "Error: ..." has the same form, but none of these names. */
const EVIDENT_FIELD = /^(?:\w+-[\w-]+|from|to|cc|subject|date|received):/i;

export interface HeaderBlock {
  headers: Header[];
  /** Where the body starts. */
  length: number;
}

/**
 * Reads the headers at the start of `raw`, looking at little more than `maxBytes`. `charset` is
 * asked only if a header holds raw 8-bit bytes.
 */
export function readHeaderBlock(
  raw: Buffer,
  maxBytes: number,
  charset: () => string | undefined,
): HeaderBlock {
  const block = raw.toString('latin1', 0, endOfBlock(raw.subarray(0, maxBytes + MAX_LINE_BYTES)));
  const lines = block.split('\n');
  const headers: Header[] = [];
  let length = 0;
  for (const [index, line] of lines.entries()) {
    const last = headers.at(-1);
    const field = FIELD_NAME.exec(line);
    if (field) {
      headers.push({ name: (field[1] ?? '').toLowerCase(), value: line.slice(field[0].length) });
    } else if (last && (line.startsWith(' ') || line.startsWith('\t'))) {
      last.value += line.startsWith('\t') ? ` ${line.slice(1)}` : line;
    } else if (line === '' || line === '\r' || (index === 0 && line.startsWith('From '))) {
      // The end of the block, or an mbox separator.
    } else if (continuesAfter(lines, index, last !== undefined)) {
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

/** Whether a line that is no header is a fold that lost its indentation. */
function continuesAfter(lines: string[], index: number, insideBlock: boolean): boolean {
  if (insideBlock && /^(?:boundary|charset|(?:file)?name)=|^=\?|^<\S+>\r?$/i.test(lines[index] ?? ''))
    return true;
  const evidentField = insideBlock ? EVIDENT_FIELD : /^(?:content-type|received):/i;
  return lines.slice(index + 1, index + BROKEN_LINES).some((line) => evidentField.test(line));
}

function decodeValue(bytes: string, charset: () => string | undefined): string {
  const value = bytes.replaceAll('\r', '');
  if (!/[^\t -~]/.test(value)) return value.trim();
  return decodeText(Buffer.from(value, 'latin1'), charset())
    .replace(/[\r\n]/g, ' ')
    .trim();
}
