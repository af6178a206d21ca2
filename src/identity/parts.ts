import { decodeText } from '../mail/charset/decode.js';
import { headerValue } from '../mail/mime/headers.js';
import { decodeBody, findPart, type Part } from '../mail/mime/parse.js';

const LONGEST_FOOTER = 2000;
const LONGEST_HEADER_BLOCK = 1024 * 1024;

/** The tree with one part exchanged for another. The mail keeps its own headers. */
export function replacePart(root: Part, old: Part, replacement: Part): Part {
  const exchange = (part: Part): Part =>
    part === old ? replacement : { ...part, children: part.children.map(exchange) };
  if (root !== old) return exchange(root);
  const isContent = ({ name }: { name: string }): boolean => name.startsWith('content-');
  return {
    ...replacement,
    headers: [
      ...root.headers.filter((header) => !isContent(header)),
      ...replacement.headers.filter(isContent),
    ],
  };
}

export function textPart(text: string, type = 'text/plain'): Part {
  const body = Buffer.from(text);
  const headers = [{ name: 'content-type', value: `${type}; charset=utf-8` }];
  return { headers, type, parameters: { charset: 'utf-8' }, raw: body, body, children: [] };
}

export function mixed(children: Part[]): Part {
  const nothing = Buffer.alloc(0);
  return { headers: [], type: 'multipart/mixed', parameters: {}, raw: nothing, body: nothing, children };
}

export function isBodyText(part: Part): boolean {
  const disposition = headerValue(part.headers, 'content-disposition') ?? '';
  return part.type === 'text/plain' && !part.parameters.name && !/^attachment|filename/i.test(disposition);
}

export function textOf(part: Part): string {
  return decodeText(decodeBody(part), part.parameters.charset);
}

/** The names in a header block at the start of these bytes. None if any line before the first empty one is prose. */
function leadingHeaderNames(bytes: Buffer): string[] {
  const [block = ''] = bytes.toString('latin1', 0, LONGEST_HEADER_BLOCK).split(/\n\r?(?:\n|$)/, 1);
  const names = block.split(/\n(?![ \t])/).map((field) => /^([!-9;-~]+):/.exec(field)?.[1]?.toLowerCase());
  return names.every((name) => name !== undefined) ? names : [];
}

/** Whether bytes are a MIME part or plain text, judged by the bytes alone. Anyone can change the labels around them. */
export function isMimeEntity(bytes: Buffer): boolean {
  return leadingHeaderNames(bytes).some((name) =>
    /^content-(?:type|transfer-encoding|disposition)$/.test(name),
  );
}

/** Whether plaintext is a MIME part, or a mail that names its author. */
export function startsWithHeaders(bytes: Buffer): boolean {
  return isMimeEntity(bytes) || leadingHeaderNames(bytes).includes('from');
}

/** A cheap test before decoding, which most parts fail. */
export function mayHold(part: Part, armour: string): boolean {
  const isOpaque =
    /base64/i.test(headerValue(part.headers, 'content-transfer-encoding') ?? '') ||
    /utf-?16/i.test(part.parameters.charset ?? '');
  return isOpaque
    ? textOf(part).includes(armour)
    : part.body.includes('BEGIN') && textOf(part).includes(armour);
}

/** The text part together with its HTML alternative, which shows the same armour and protects nothing. */
export function withHtmlTwin(root: Part, text: Part): Part {
  const isTwins = ({ type, children }: Part): boolean =>
    type === 'multipart/alternative' &&
    children.includes(text) &&
    children.every((child) => child === text || child.type === 'text/html');
  return findPart(root, isTwins) ?? text;
}

/** Whether text after signed content is empty or a list's footer. It is then dropped, so all that remains is signed. */
export function isFooter(text: string): boolean {
  const trimmed = text.trim();
  if (trimmed === '') return true;
  if (trimmed.length > LONGEST_FOOTER || /^[ \t]*\/(?:set|note|for|merge)\b/im.test(trimmed)) return false;
  return /^(?:-- ?\r?\n|[-_=]{10}|-{2,}[^\n]*\n[^\n]*unsubscribe|to unsubscribe)/i.test(trimmed);
}

/** Whether the mail holds nothing but this part, apart from empty text and a footer. */
export function isWholeMail(target: Part, mail: Part): boolean {
  if (mail === target) return true;
  // The multipart's subtype is ignored because it is unsigned, so an attacker can change it.
  const position = mail.children.findIndex((child) => isWholeMail(target, child));
  const isNothing = (part: Part, index: number): boolean =>
    isBodyText(part) && (index > position ? isFooter(textOf(part)) : textOf(part).trim() === '');
  return (
    position >= 0 && mail.children.every((child, index) => index === position || isNothing(child, index))
  );
}
