import { decodeText } from '../../mail/charset.js';
import { decodeBody, type MimeLimits, parseMime, type Part } from '../../mail/mime.js';
import { isRefusal, type Refusal } from '../../tracker/refusals.js';
import type { KeyFile } from './key-file.js';
import {
  findPart,
  isBodyText,
  isFooter,
  isWholeMail,
  mayHold,
  mixed,
  replacePart,
  startsWithMimeHeaders,
  textOf,
  textPart,
  withHtmlTwin,
} from './parts.js';
import type { Signed } from './signed-parts.js';

export interface OpeningLimits extends MimeLimits {
  messageBytes: number;
}

export interface Decrypted {
  root: Part;
  payload: Part;
  /** A signature that came inside the ciphertext. */
  signed: Signed | null;
}

const BEGIN_MESSAGE = '-----BEGIN PGP MESSAGE-----';
const END_MESSAGE = '-----END PGP MESSAGE-----';

/** Null if the mail is not encrypted. */
export async function decryptMail(
  root: Part,
  keyFile: KeyFile,
  limits: OpeningLimits,
): Promise<Decrypted | Refusal | null> {
  const found = findPgpMime(root) ?? findInline(root);
  if (!found) return null;
  const { decryptMessage } = await import('./decrypt.js');
  const plaintext = await decryptMessage(found.ciphertext, keyFile, limits.messageBytes);
  if (isRefusal(plaintext)) return plaintext;

  const { content, signature } = plaintext;
  const isMime = found.isMime || startsWithMimeHeaders(content.toString('latin1'));
  const payload = isMime
    ? parseMime(content, limits)
    : textPart(decodeText(content, found.holder.parameters.charset));
  const whole = found.beside.length === 0 && isWholeMail(found.holder, root);
  const opened = whole
    ? replacePart(root, root, payload)
    : replacePart(root, found.holder, mixed([payload, ...found.beside]));
  return {
    root: opened,
    payload,
    signed: signature && { root: opened, part: payload, whole, signature, forms: [content] },
  };
}

interface Ciphertext {
  holder: Part;
  ciphertext: Buffer;
  isMime: boolean;
  /** What else the holder holds, in the clear. */
  beside: Part[];
}

/** RFC 3156, section 4. Exchange turns it into multipart/mixed, so the holder's type is not asked. */
function findPgpMime(root: Part): Ciphertext | null {
  const isControl = (part: Part): boolean =>
    part.type === 'application/pgp-encrypted' && part.body.length < 200;
  const holder = findPart(root, ({ children }) => children.slice(0, -1).some(isControl));
  const position = holder?.children.findIndex(isControl) ?? 0;
  const data = holder?.children[position + 1];
  if (!holder || !data) return null;
  const others = holder.children.toSpliced(position, 2);
  const beside = others.filter((part) => !isBodyText(part) || !isFooter(textOf(part), root));
  return { holder, ciphertext: decodeBody(data), isMime: true, beside };
}

/** Only a body that is nothing but ciphertext: a pasted example is the author's text. */
function findInline(root: Part): Ciphertext | null {
  const body = findPart(root, isBodyText);
  if (!body || !mayHold(body, BEGIN_MESSAGE)) return null;
  const text = textOf(body).trimStart();
  const end = text.indexOf(END_MESSAGE) + END_MESSAGE.length;
  if (!text.startsWith(BEGIN_MESSAGE) || end < END_MESSAGE.length || !isFooter(text.slice(end), root))
    return null;
  return {
    holder: withHtmlTwin(root, body),
    ciphertext: Buffer.from(text.slice(0, end)),
    isMime: false,
    beside: [],
  };
}
