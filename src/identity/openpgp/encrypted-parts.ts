import { isCiphertext } from '../../mail/body/ciphertext.js';
import { decodeBody, findPart, type Part } from '../../mail/mime/parse.js';
import { isBodyText, isFooter, mayHold, textOf, withHtmlTwin } from '../parts.js';
import { BEGIN_MESSAGE, END_MESSAGE } from './armour.js';

export interface Ciphertext {
  holder: Part;
  ciphertext: Buffer;
  isMime: boolean;
  beside: Part[];
}

export function findOpenPgpCiphertext(root: Part): Ciphertext | null {
  return findPgpMime(root) ?? findInline(root);
}

/** RFC 3156, section 4. The enclosing part may have any type because Exchange changes it to multipart/mixed. */
function findPgpMime(root: Part): Ciphertext | null {
  // Mail programs give a file with the extension .gpg the same type.
  const isControl = (part: Part): boolean =>
    part.type === 'application/pgp-encrypted' && part.body.length < 200 && !isCiphertext(decodeBody(part));
  const holder = findPart(root, ({ children }) => children.slice(0, -1).some(isControl));
  const position = holder?.children.findIndex(isControl) ?? 0;
  const data = holder?.children[position + 1];
  if (!holder || !data) return null;
  const others = holder.children.toSpliced(position, 2);
  const beside = others.filter((part) => !isBodyText(part) || !isFooter(textOf(part)));
  return { holder, ciphertext: decodeBody(data), isMime: true, beside };
}

/** Only a body that is nothing but ciphertext: a block amid other text is opened by itself, like a file. */
function findInline(root: Part): Ciphertext | null {
  const body = findPart(root, isBodyText);
  if (!body || !mayHold(body, BEGIN_MESSAGE)) return null;
  const text = textOf(body).trimStart();
  const end = text.indexOf(END_MESSAGE) + END_MESSAGE.length;
  if (!text.startsWith(BEGIN_MESSAGE) || end < END_MESSAGE.length || !isFooter(text.slice(end))) return null;
  return {
    holder: withHtmlTwin(root, body),
    ciphertext: Buffer.from(text.slice(0, end)),
    isMime: false,
    beside: [],
  };
}
