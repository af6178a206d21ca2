/** Finds the S/MIME layers of a mail (RFC 8551, section 3). Every mail passes here, so PKI.js is not loaded. */
import { say } from '../../language/words.js';
import {
  isEnvelopedData,
  isSignedData,
  isSmimeLayer,
  isSmimeSignature,
  signedContentOf,
} from '../../mail/body/smime.js';
import { headerValue } from '../../mail/mime/headers.js';
import { decodeBody, findPart, type MimeLimits, parseMime, type Part } from '../../mail/mime/parse.js';
import { readSender } from '../../mail/people/sender.js';
import type { Refusal } from '../../tracker/refusals.js';
import { findMultipartSigned, inPlaceOf, type Signed } from '../multipart-signed.js';
import { parseSignedBytes } from '../openpgp/signed-parts.js';
import { isWholeMail, replacePart } from '../parts.js';
import { hasHeader } from '../protected-headers.js';

/** The one answer to every failure, so that nobody learns from it which step has failed. */
export const UNDECRYPTABLE = {
  reason: 'undecryptable',
  advice: say('smime-undecryptable'),
} satisfies Refusal;

export function hasSmime(root: Part): boolean {
  return findPart(root, (part) => isSmimeLayer(part) || isSmimeSignature(part)) !== undefined;
}

const isOpaqueSigned = (part: Part): boolean => isSmimeLayer(part) && isSignedData(decodeBody(part));

export const hasOpaqueSignature = (root: Part): boolean => findPart(root, isOpaqueSigned) !== undefined;

/** `mail` has the outer headers. */
export function findSmimeSigned(root: Part, limits: MimeLimits, mail: Part): Signed | null {
  const signed = findSignedLayer(root, limits);
  const inner = signed?.whole ? ownMailWrappedIn(signed.part, mail, limits) : null;
  return signed && inner
    ? { ...signed, root: replacePart(root, root, inner), part: inner, isWrapped: true }
    : signed;
}

function findSignedLayer(root: Part, limits: MimeLimits): Signed | null {
  const detached = findMultipartSigned(root, 'smime', isSmimeSignature);
  const layer = detached ? undefined : findPart(root, isOpaqueSigned);
  if (!layer) return detached;
  const signature = decodeBody(layer);
  const content = signedContentOf(signature);
  if (!content) return null;
  const part = parseSignedBytes(content, limits);
  return { kind: 'smime', ...inPlaceOf(root, layer, part), part, signature, forms: [content] };
}

/**
 * The ciphertext of a mail that is nothing else, apart from a signature around it (RFC 2634, section 1.1). Beside other
 * parts it is never decrypted, because their markup could take the plaintext in (EFAIL).
 */
export function findSmimeCiphertext(sent: Part, limits: MimeLimits): Buffer | null {
  if (!findPart(sent, isSmimeLayer)) return null;
  const signed = findSignedLayer(sent, limits);
  const root = signed?.whole ? signed.root : sent;
  const layer = findPart(root, isSmimeLayer);
  const bytes = layer && isWholeMail(layer, root) ? decodeBody(layer) : null;
  return bytes && isEnvelopedData(bytes) ? bytes : null;
}

/** The mail that a payload wraps to protect its headers (RFC 8551, section 3.1; RFC 9788, section 4.10). */
export function mailWrappedIn(payload: Part, limits: MimeLimits): Part | null {
  const { type, parameters, headers } = payload;
  const isFile =
    parameters.name ?? /^attachment|filename/i.test(headerValue(headers, 'content-disposition') ?? '');
  const isForward = parameters.forwarded?.toLowerCase() === 'yes' || hasHeader(payload, 'from');
  return type === 'message/rfc822' && !isFile && !isForward ? parseMime(decodeBody(payload), limits) : null;
}

/** Someone else's mail stays an attached one, or its commands would pass for the sender's. */
export function ownMailWrappedIn(payload: Part, mail: Part, limits: MimeLimits): Part | null {
  const inner = mailWrappedIn(payload, limits);
  const author = inner && readSender(inner.headers);
  return author && author.address === readSender(mail.headers)?.address ? inner : null;
}
