/** The S/MIME layers of a mail, as far as reading it needs them. Nothing is verified or decrypted here. */
import type { AsnType } from 'asn1js';
import { childrenOf, octetsOf, readBer } from '../ber.js';
import { asn1js } from '../libraries.js';
import { headerValue } from '../mime/headers.js';
import { parseParameterized } from '../mime/parameters.js';
import { LimitExceeded, type MimeLimits, parseMime, type Part } from '../mime/parse.js';

/** How CMS starts: a sequence, and the identifier of its type (RFC 5652, section 3). */
const MAGIC = /^30(?:[0-7].|80|81..|82.{4}|83.{6}|84.{8})060[9b]2a864886f70d01(0702|0703|09100117)/;
const DATA = '1.2.840.113549.1.7.1';
const LIMITS: MimeLimits = { headerBytes: 1024 * 1024, depth: 30, parts: 1000 };
const typeOf = (bytes: Buffer): string | undefined =>
  bytes[0] === 0x30 ? MAGIC.exec(bytes.toString('hex', 0, 20))?.[1] : undefined;

export const isSignedData = (bytes: Buffer): boolean => typeOf(bytes) === '0702';

/** Whether the bytes are S/MIME ciphertext, authenticated or not (RFC 8551, sections 3.3 and 3.4). */
export const isEnvelopedData = (bytes: Buffer): boolean => (typeOf(bytes) ?? '0702') !== '0702';

function fileNameOf({ headers, parameters }: Part): string {
  const disposition = parseParameterized(headerValue(headers, 'content-disposition') ?? '');
  return (disposition.parameters.filename ?? parameters.name ?? '').toLowerCase();
}

/** Whether a part is labelled as a signed or encrypted mail (RFC 8551, section 3.10). `invoice.pdf.p7m` is a file. */
export function isSmimeLayer(part: Part): boolean {
  if (!part.type.startsWith('application/')) return false;
  const name = fileNameOf(part);
  const isTyped = /^application\/(?:x-)?pkcs7-mime$/.test(part.type);
  return name === 'smime.p7m' || (isTyped && !/\.\w+\.p7m$|\.p7c$/.test(name));
}

export function isSmimeSignature(part: Part): boolean {
  return part.type === 'application/octet-stream'
    ? fileNameOf(part) === 'smime.p7s'
    : /^application\/(?:x-)?pkcs7-signature$/.test(part.type);
}

/** The fields of the signed-data or enveloped-data in these bytes. None if they cannot be read. */
export function cmsFieldsOf(bytes: Buffer): AsnType[] {
  const [, explicit] = typeOf(bytes) ? childrenOf(readBer(bytes)) : [];
  return childrenOf(childrenOf(explicit)[0]);
}

/** What opaque signed-data holds (RFC 8551, section 3.5.2). */
export function signedContentOf(bytes: Buffer): Buffer | null {
  if (!isSignedData(bytes)) return null;
  const [type, explicit] = childrenOf(cmsFieldsOf(bytes)[2]);
  const [content] = childrenOf(explicit);
  const { ObjectIdentifier, OctetString } = asn1js();
  const isData = type instanceof ObjectIdentifier && type.getValue() === DATA;
  return isData && content instanceof OctetString ? octetsOf(content) : null;
}

/** The MIME entity inside opaque signed-data. */
export function unwrapSignedData(bytes: Buffer): Part | null {
  const content = signedContentOf(bytes);
  if (!content?.length) return null;
  try {
    return parseMime(content, LIMITS);
  } catch (error) {
    if (error instanceof LimitExceeded) return null;
    throw error;
  }
}
