import { say } from '../../language/words.js';
import { decodeText } from '../../mail/charset/decode.js';
import { decodeBody, findPart, type MimeLimits, parseMime, type Part } from '../../mail/mime/parse.js';
import { findMultipartSigned, type Signed } from '../multipart-signed.js';
import {
  isBodyText,
  isFooter,
  isMimeEntity,
  isWholeMail,
  mayHold,
  replacePart,
  textOf,
  textPart,
  withHtmlTwin,
} from '../parts.js';

export const BEGIN_TEXT = '-----BEGIN PGP SIGNED MESSAGE-----';
const BEGIN_SIGNATURE = '-----BEGIN PGP SIGNATURE-----';
const END_SIGNATURE = '-----END PGP SIGNATURE-----';

/** PGP/MIME (RFC 3156, section 5), or else inline text. */
export function findOpenPgpSigned(root: Part): Signed | null {
  const isSignature = ({ type }: Part): boolean => type === 'application/pgp-signature';
  return findMultipartSigned(root, 'openpgp', isSignature) ?? findClearSigned(root);
}

/**
 * Parses signed bytes without the MIME headers around them. An attacker can move an OpenPGP signature between PGP/MIME,
 * inline text and ciphertext, and can change the charset label.
 */
export function parseSignedBytes(bytes: Buffer, limits: MimeLimits): Part {
  if (isMimeEntity(bytes)) return parseMime(bytes, limits);
  return textPart(withoutInnerArmour(decodeText(bytes, undefined)));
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
    kind: 'openpgp',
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
