/** ASN.1 from strangers, read by asn1js within bounds. */
import type { AsnType, BaseBlock } from 'asn1js';
import { asn1js } from './libraries.js';

/** Room for a dozen certificates, or a few hundred recipients. */
const MOST_ELEMENTS = 30_000;
/** A program that streams cuts the content into strings, of 1000 bytes or more. */
const BYTES_PER_ELEMENT = 512;

class BerNeeded extends Error {}

let isBerRefused = false;
let areIdentifiersCounted = false;

/** Gives null if the work comes upon any ASN.1, however deep in attached mail, and so belongs in a worker thread. */
export function unlessBerIsNeeded<Result>(work: () => Result): Result | null {
  isBerRefused = true;
  try {
    return work();
  } catch (error) {
    if (error instanceof BerNeeded) return null;
    throw error;
  } finally {
    isBerRefused = false;
  }
}

/**
 * asn1js makes an object of each number in an object identifier, and its limit on elements leaves those out. An identifier
 * of 2 MB would take ten seconds and a gigabyte.
 */
function countIdentifiers(): void {
  const { BaseBlock: Element, ObjectIdentifier, RelativeObjectIdentifier } = asn1js();
  for (const { prototype } of [ObjectIdentifier, RelativeObjectIdentifier]) {
    prototype.fromBER = function (this: BaseBlock, bytes, offset, length, context) {
      if (context && (context.nodesCount += length) > context.maxNodes) return -1;
      return Element.prototype.fromBER.call(this, bytes, offset, length, context);
    };
  }
  areIdentifiersCounted = true;
}

/** Null if the bytes are no BER, or are nested or cut up more than any honest program would. */
export function readBer(bytes: Uint8Array, mostElements?: number): AsnType | null {
  if (isBerRefused) throw new BerNeeded();
  if (!areIdentifiersCounted) countIdentifiers();
  try {
    const { offset, result } = asn1js().fromBER(bytes, {
      maxDepth: 32,
      maxNodes: mostElements ?? MOST_ELEMENTS + Math.floor(bytes.length / BYTES_PER_ELEMENT),
      maxContentLength: bytes.length,
      parseEmbedded: false,
      copyInput: false,
    });
    return offset < 0 ? null : result;
  } catch {
    // The library throws for some malformed times and strings.
    return null;
  }
}

/** A string or a number that claims to be constructed has none. */
export function childrenOf(element: BaseBlock | null | undefined): AsnType[] {
  const { value } = (element?.valueBlock ?? {}) as { value?: unknown };
  const { BaseBlock: Element } = asn1js();
  return Array.isArray(value) && value[0] instanceof Element ? (value as AsnType[]) : [];
}

/** The bytes of a string, whether it is in one piece or in many. They are a copy. */
export function octetsOf(element: BaseBlock): Buffer {
  const piecesOf = (each: BaseBlock): Uint8Array[] =>
    each.idBlock.isConstructed
      ? childrenOf(each).flatMap(piecesOf)
      : [(each.valueBlock as { valueHexView?: Uint8Array }).valueHexView ?? new Uint8Array()];
  return Buffer.concat(piecesOf(element));
}
