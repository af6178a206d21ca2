import { readHeaderBlock } from './header-block.js';
import { type Header, headerValue } from './headers.js';
import { splitMultipart } from './multipart.js';
import { parseParameterized } from './parameters.js';
import { undoTransferEncoding } from './transfer-encodings.js';

export interface Part {
  headers: Header[];
  /** Lower case. */
  type: string;
  /** Of Content-Type, with lower-case keys. */
  parameters: Record<string, string>;
  /** The exact bytes with the headers, as RFC 3156 signs them. */
  raw: Buffer;
  /** Still transfer-encoded. */
  body: Buffer;
  /** Of a multipart only: an attached mail is a leaf. */
  children: Part[];
}

export interface MimeLimits {
  /** The headers of all parts together. */
  headerBytes: number;
  /** How many multiparts may enclose a part. */
  depth: number;
  /** Not counting the mail itself. */
  parts: number;
}

export class LimitExceeded extends Error {
  override readonly name = 'LimitExceeded';
  readonly limit: keyof MimeLimits;

  constructor(limit: keyof MimeLimits) {
    super(`The mail exceeds the limit on ${limit === 'headerBytes' ? 'header bytes' : limit}`);
    this.limit = limit;
  }
}

/** Splits any bytes into a tree of slices of them. Throws nothing but `LimitExceeded`. */
export function parseMime(raw: Buffer, limits: MimeLimits): Part {
  const left = { ...limits };
  let declared: { charset: string | undefined } | undefined;
  const charset = (): string | undefined => (declared ??= { charset: firstCharset(raw) }).charset;

  function parsePart(bytes: Buffer, depth: number, defaultType: string): Part {
    const { headers, length } = readHeaderBlock(bytes, left.headerBytes, charset);
    if ((left.headerBytes -= length) < 0) throw new LimitExceeded('headerBytes');
    const { value, parameters } = parseParameterized(headerValue(headers, 'content-type') ?? '');
    const type = /^[\w.+-]{1,127}\/[\w.+-]{1,127}/.exec(value)?.[0] ?? defaultType;
    const part: Part = { headers, type, parameters, raw: bytes, body: bytes.subarray(length), children: [] };
    if (!type.startsWith('multipart/')) return part;

    // RFC 2046 §5.1.5
    const childType = type === 'multipart/digest' ? 'message/rfc822' : 'text/plain';
    for (const child of splitMultipart(part.body, parameters.boundary)) {
      if (depth >= limits.depth) throw new LimitExceeded('depth');
      if (--left.parts < 0) throw new LimitExceeded('parts');
      part.children.push(parsePart(child, depth + 1, childType));
    }
    return part;
  }

  return parsePart(raw, 0, 'text/plain');
}

/** Raw 8-bit headers have no charset label. The body's is the best guess, because one program wrote both. */
function firstCharset(raw: Buffer): string | undefined {
  return /charset="?(?!utf-?(?:7|16|32))([\w-]+)/i.exec(raw.toString('latin1', 0, 65536))?.[1];
}

export function decodeBody(part: Part): Buffer {
  return undoTransferEncoding(part.body, headerValue(part.headers, 'content-transfer-encoding') ?? '');
}

/** The first part that passes. Attached mails are leaves, so nothing in them is found. */
export function findPart(part: Part, test: (part: Part) => boolean): Part | undefined {
  if (test(part)) return part;
  for (const child of part.children) {
    const found = findPart(child, test);
    if (found) return found;
  }
  return undefined;
}
