import { LimitExceeded, type MimeLimits, parseMime, type Part } from '../mime/parse.js';

/** 1.2.840.113549.1.7.2 (RFC 5652 §5.1) */
const SIGNED_DATA = Buffer.from('2a864886f70d010702', 'hex');
/** 1.2.840.113549.1.7.1 */
const DATA = Buffer.from('2a864886f70d010701', 'hex');
/** Enveloped data, 1.2.840.113549.1.7.3, and its authenticated form, 1.2.840.113549.1.9.16.1.23 */
const ENVELOPED_DATA = ['2a864886f70d010703', '2a864886f70d0109100117'];
const OBJECT_IDENTIFIER = 0x06;
const OCTET_STRING = 0x04;
const CONSTRUCTED = 0x20;
const LIMITS: MimeLimits = { headerBytes: 1024 * 1024, depth: 30, parts: 1000 };

/** A BER element's tag, and where its content lies. An indefinite length has no end. */
interface Element {
  tag: number;
  start: number;
  end: number | null;
}

/** The MIME entity inside opaque S/MIME signed-data (RFC 8551 §3.5.2). The signature is not checked. */
export function unwrapSignedData(der: Buffer): Part | null {
  const content = encapsulatedContent(der);
  if (!content?.length) return null;
  try {
    return parseMime(content, LIMITS);
  } catch (error) {
    if (error instanceof LimitExceeded) return null;
    throw error;
  }
}

/** Whether the bytes are S/MIME ciphertext (RFC 8551 §3.3 and §3.4). */
export function isEnvelopedData(der: Buffer): boolean {
  const outermost = readElement(der, 0);
  const type = outermost && following(der, outermost);
  return (
    type?.tag === OBJECT_IDENTIFIER &&
    ENVELOPED_DATA.includes(der.toString('hex', type.start, Math.min(type.end ?? 0, type.start + 16)))
  );
}

/** The content follows the first `data` identifier, so a flat scan of the elements finds it. */
function encapsulatedContent(der: Buffer): Buffer | null {
  let signed = false;
  for (let element = readElement(der, 0); element; element = following(der, element)) {
    if (element.tag !== OBJECT_IDENTIFIER) continue;
    const identifier = der.subarray(element.start, element.end ?? element.start);
    signed ||= identifier.equals(SIGNED_DATA);
    if (!signed) return null;
    if (!identifier.equals(DATA)) continue;
    const explicit = following(der, element);
    return explicit?.tag === 0xa0 ? readOctets(der, following(der, explicit)) : null;
  }
  return null;
}

/** Streaming signers cut the content into a run of octet strings. */
function readOctets(der: Buffer, first: Element | null): Buffer {
  const content = Buffer.alloc(der.length);
  let length = 0;
  for (
    let element = first;
    element && (element.tag & ~CONSTRUCTED) === OCTET_STRING;
    element = following(der, element)
  ) {
    if (element.tag === OCTET_STRING)
      length += der.copy(content, length, element.start, element.end ?? element.start);
  }
  return content.subarray(0, length);
}

function following(der: Buffer, element: Element): Element | null {
  return readElement(der, element.tag & CONSTRUCTED ? element.start : (element.end ?? der.length));
}

function readElement(der: Buffer, at: number): Element | null {
  const [tag, length] = [der[at], der[at + 1]];
  if (tag === undefined || length === undefined) return null;
  if (length === 0x80) return { tag, start: at + 2, end: null };
  if (length < 0x80) return { tag, start: at + 2, end: at + 2 + length };
  const digits = length & 0x7f;
  const start = at + 2 + digits;
  if (digits > 4 || start > der.length) return null;
  return { tag, start, end: start + der.readUIntBE(at + 2, digits) };
}
