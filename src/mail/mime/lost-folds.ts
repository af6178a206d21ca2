/** Some filters fold a long header without indenting it. Such lines look like a body that lacks its empty line. */
import type { Header } from './headers.js';

/** RFC 5322 §2.2, with the space before the colon that §4.5 still allows. */
export const FIELD_NAME = /^([!-9;-~]+)[ \t]*:/;
/** Names that are surely headers. A line of prose such as "Error: ..." has the same form, but none of these names. */
export const EVIDENT_FIELD = /^(?:\w+-[\w-]+|from|to|cc|subject|date|received):/i;
/** Headers that a mail has only once. */
const SINGLE_FIELD = /^(from|to|subject|date|message-id|mime-version|content-type):/i;
/** Within this many lines, any evident header shows that the headers go on. */
const NEAR_LINES = 8;
/** No word is this long, so a longer run without spaces is encoded data. */
const LONGEST_WORD = 40;

/** The index of the first line after a header's unindented continuation. It is `index` if the body starts there. */
export function lostFoldEnd(lines: string[], index: number, headers: Header[]): number {
  const last = headers.at(-1);
  if (last && /^(?:boundary|charset|(?:file)?name)=|^=\?|^<\S+>\r?$/i.test(lines[index] ?? ''))
    return index + 1;
  const evidentField = last ? EVIDENT_FIELD : /^(?:content-type|received):/i;
  if (lines.slice(index + 1, index + NEAR_LINES).some((line) => evidentField.test(line))) return index + 1;
  // A part's body follows its Content-* headers, and may well be encoded data or hold a pasted mail.
  if (!last || last.name.startsWith('content-')) return index;
  return encodedDataEnd(lines, index) ?? missingHeadersEnd(lines, index, headers) ?? index;
}

/** Lines without spaces that carry on the data of the line above, up to a header or the empty line. */
function encodedDataEnd(lines: string[], index: number): number | null {
  const isData = (line = ''): boolean => /^[!-~]+\r?$/.test(line) && !FIELD_NAME.test(line);
  const isLong = (line = ''): boolean => line.length - line.lastIndexOf(' ') > LONGEST_WORD;
  let end = index;
  while (isData(lines[end])) end++;
  const [above, first = '', after = ''] = [lines[index - 1], lines[index], lines[end]];
  if (end === index || !(isLong(first) || /=\r?$/.test(first))) return null;
  const endsBlock = after.trim() === '' && end < lines.length - 1;
  return EVIDENT_FIELD.test(after) || (endsBlock && isLong(above)) ? end : null;
}

/** Headers further down are the mail's own if it lacks them so far. Those of a pasted mail would repeat some. */
function missingHeadersEnd(lines: string[], index: number, headers: Header[]): number | null {
  if (!headers.some(({ name }) => EVIDENT_FIELD.test(`${name}:`))) return null;
  const present = new Set(headers.map(({ name }) => name));
  const below = lines.slice(index).map((line) => SINGLE_FIELD.exec(line)?.[1]?.toLowerCase());
  const names = below.filter((name) => name !== undefined);
  if (names.length < 2 || names.some((name) => present.has(name))) return null;
  return index + below.findLastIndex((name) => name !== undefined);
}
