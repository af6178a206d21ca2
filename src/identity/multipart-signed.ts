import type { Sentence } from '../language/words.js';
import { decodeBody, findPart, type Part } from '../mail/mime/parse.js';
import type { KeyKind } from './keys.js';
import { isWholeMail, mixed, replacePart } from './parts.js';

/** A signature and what it claims to cover, not yet verified. */
export interface Signed {
  kind: KeyKind;
  /** The mail as it is to be shown: without armour, signature parts and footer. */
  root: Part;
  part: Part;
  /** Nothing else is left in the mail. */
  whole: boolean;
  /** OpenPGP packets, armoured or binary, or CMS signed-data. */
  signature: Uint8Array;
  /** The bytes that were signed, in each form that they may have had before transport. */
  forms: Buffer[];
  /** Those bytes are a whole mail, wrapped to protect its headers, and `part` is that mail. */
  isWrapped?: true;
  /** Why the signature cannot count, even if it is good. */
  flaw?: Sentence | undefined;
}

/** RFC 1847, section 2.1, which both PGP/MIME and S/MIME build on. */
export function findMultipartSigned(
  root: Part,
  kind: KeyKind,
  isSignature: (part: Part) => boolean,
): Signed | null {
  const holder = findPart(
    root,
    ({ type, children: [, second] }) =>
      type === 'multipart/signed' && second !== undefined && isSignature(second),
  );
  const [part, signature, ...unsigned] = holder?.children ?? [];
  if (!holder || !part || !signature) return null;
  return {
    kind,
    ...inPlaceOf(root, holder, part, unsigned),
    part,
    signature: decodeBody(signature),
    forms: withBothLineEnds(part.raw),
  };
}

/** The mail with what a signed or encrypted layer holds in the place of that layer. */
export function inPlaceOf(
  root: Part,
  layer: Part,
  inner: Part,
  beside: Part[] = [],
): Pick<Signed, 'root' | 'whole'> {
  const whole = beside.length === 0 && isWholeMail(layer, root);
  return {
    root: whole ? replacePart(root, root, inner) : replacePart(root, layer, mixed([inner, ...beside])),
    whole,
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
