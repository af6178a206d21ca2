import { say, type Sentence } from '../../language/words.js';
import { decodeText } from '../../mail/charset/decode.js';
import { decodeBody, findPart, type MimeLimits, parseMime, type Part } from '../../mail/mime/parse.js';
import {
  isBodyText,
  isFooter,
  isMimeEntity,
  isWholeMail,
  mayHold,
  mixed,
  replacePart,
  textOf,
  textPart,
  withHtmlTwin,
} from './parts.js';

/** An OpenPGP signature and what it claims to cover, not yet verified. */
export interface Signed {
  /** The mail as it is to be shown: without armour, signature parts and footer. */
  root: Part;
  part: Part;
  /** Nothing else is left in the mail. */
  whole: boolean;
  /** Armoured or binary. */
  signature: Uint8Array;
  /** The bytes that were signed, in each form that they may have had before transport. */
  forms: Buffer[];
  /** Why the signature cannot count, even if it is good. */
  flaw?: Sentence | undefined;
}

export const BEGIN_TEXT = '-----BEGIN PGP SIGNED MESSAGE-----';
const BEGIN_SIGNATURE = '-----BEGIN PGP SIGNATURE-----';
const END_SIGNATURE = '-----END PGP SIGNATURE-----';

export function findSigned(root: Part): Signed | null {
  return findPgpMime(root) ?? findClearSigned(root);
}

/**
 * Parses signed bytes without the MIME headers around them. An attacker can move an OpenPGP signature between PGP/MIME,
 * inline text and ciphertext, and can change the charset label.
 */
export function parseSignedBytes(bytes: Buffer, limits: MimeLimits): Part {
  if (isMimeEntity(bytes)) return parseMime(bytes, limits);
  return textPart(withoutInnerArmour(decodeText(bytes, undefined)));
}

/** RFC 3156, section 5. */
function findPgpMime(root: Part): Signed | null {
  const holder = findPart(
    root,
    (part) => part.type === 'multipart/signed' && part.children[1]?.type === 'application/pgp-signature',
  );
  const [part, signature, ...unsigned] = holder?.children ?? [];
  if (!holder || !part || !signature) return null;
  const whole = unsigned.length === 0 && isWholeMail(holder, root);
  return {
    root: whole ? replacePart(root, root, part) : replacePart(root, holder, mixed([part, ...unsigned])),
    part,
    whole,
    signature: decodeBody(signature),
    forms: withBothLineEnds(part.raw),
  };
}

/** A pipe or a mailbox file may have turned CRLF into LF. */
function withBothLineEnds(bytes: Buffer): Buffer[] {
  let end = bytes.indexOf(0x0a);
  while (end > 0 && bytes[end - 1] === 0x0d) end = bytes.indexOf(0x0a, end + 1);
  return end < 0
    ? [bytes]
    : [Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1'), bytes];
}

/** RFC 9580, section 7. */
function findClearSigned(root: Part): Signed | null {
  const holder = findPart(root, (part) => isBodyText(part) && mayHold(part, BEGIN_TEXT));
  const block = holder && splitClearSigned(textOf(holder));
  if (!holder || !block) return null;
  // The signer saw either the bytes of this part, or UTF-8 that the mail program then converted.
  const asUtf8 = Buffer.from(block.signed.join('\r\n'));
  const sent = splitClearSigned(decodeBody(holder).toString('latin1'));
  const asSent = sent && Buffer.from(sent.signed.join('\r\n'), 'latin1');
  const forms = asSent && !asSent.equals(asUtf8) ? [asUtf8, asSent] : [asUtf8];

  const body = withHtmlTwin(root, holder);
  const text = withoutInnerArmour(block.signed.join('\n'));
  const part = textPart(`${text}\n`);
  const whole = block.before.trim() === '' && isFooter(block.after) && isWholeMail(body, root);
  const unarmoured = textPart([block.before, text, block.after].join('\n').trim());
  return {
    root: whole
      ? replacePart(root, root, part)
      : withoutDetachedSignatures(replacePart(root, body, unarmoured)),
    part,
    whole,
    signature: Buffer.from(block.signature),
    forms,
    flaw: forms.some(isMimeEntity) ? say('signature-on-mime-part') : undefined,
  };
}

function splitClearSigned(
  text: string,
): { before: string; signed: string[]; signature: string; after: string } | null {
  const lines = text.split('\n').map(withoutTrailingBlanks);
  const begin = lines.indexOf(BEGIN_TEXT);
  const blank = lines.indexOf('', begin);
  const middle = lines.indexOf(BEGIN_SIGNATURE, blank);
  const end = lines.indexOf(END_SIGNATURE, middle);
  if (Math.min(begin, blank, middle, end) < 0) return null;
  // Any other armour header would be unsigned text that looks signed, or that we would drop.
  if (!lines.slice(begin + 1, blank).every((line) => /^(?:Hash|Charset): [\w, -]+$/.test(line))) return null;
  return {
    before: lines.slice(0, begin).join('\n'),
    signed: lines.slice(blank + 1, middle).map((line) => line.replace(/^- /, '')),
    signature: lines.slice(middle, end + 1).join('\n'),
    after: lines.slice(end + 1).join('\n'),
  };
}

/** For a text that was signed twice: removes the armour of the inner signature. */
function withoutInnerArmour(text: string): string {
  const inner = text.startsWith(BEGIN_TEXT) ? splitClearSigned(text) : null;
  return inner ? [...inner.signed, inner.after].join('\n').trimEnd() : text;
}

/** A signature ignores trailing spaces and tabs only. `trimEnd` would also drop bytes that it covers, such as 0xA0. */
function withoutTrailingBlanks(line: string): string {
  let end = line.length;
  while (end > 0 && ' \t\r'.includes(line.charAt(end - 1))) end--;
  return line.slice(0, end);
}

/** Clients that sign inline send `name.sig` beside each file. A `.sig` without its file is kept. */
function withoutDetachedSignatures(root: Part): Part {
  const names = new Set(root.children.map((child) => child.parameters.name));
  const isDetached = ({ parameters: { name = '' } }: Part): boolean =>
    name.endsWith('.sig') && names.has(name.slice(0, -4));
  return { ...root, children: root.children.filter((child) => !isDetached(child)) };
}
