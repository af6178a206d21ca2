const LF = 0x0a;
const CR = 0x0d;
const DASH = 0x2d;

interface Delimiter {
  /** Where the part before it ends: the line end belongs to the delimiter (RFC 2046 §5.1.1). */
  start: number;
  end: number;
  closing: boolean;
}

/** The parts of a multipart body, as slices. A missing closing delimiter loses nothing. */
export function* splitMultipart(body: Buffer, declared: string | undefined): Generator<Buffer> {
  let dashed = Buffer.from(`--${declared ?? ''}`);
  let opening = declared ? findDelimiter(body, dashed, 0) : null;
  if (!opening) {
    const evident = evidentBoundary(body);
    if (evident === undefined) return;
    dashed = Buffer.from(evident, 'latin1');
    opening = findDelimiter(body, dashed, 0);
  }
  /** Some mailers give an inner multipart the outer one's boundary. Its closing delimiter must not end the outer. */
  let nested = 0;
  while (opening && (!opening.closing || nested-- > 0)) {
    const next = findDelimiter(body, dashed, opening.end);
    const part = body.subarray(opening.end, next?.start);
    if (declared && isEmptyMultipart(part, declared)) nested++;
    else if (!opening.closing) yield part;
    opening = next;
  }
}

function isEmptyMultipart(part: Buffer, boundary: string): boolean {
  if (part.length > 300 || !part.includes(boundary)) return false;
  const text = part.toString('latin1').trim();
  return /^content-type: *multipart\/(?:mixed|related|alternative)/i.test(text) && !/\n\r?\n/.test(text);
}

/** For a Content-Type that names the wrong boundary, or none. */
function evidentBoundary(body: Buffer): string | undefined {
  return /^(--[!-~]{1,100})[ \t]*\r?\ncontent-/im.exec(body.toString('latin1', 0, 4096))?.[1];
}

function findDelimiter(body: Buffer, dashed: Buffer, from: number): Delimiter | null {
  for (let at = body.indexOf(dashed, from); at >= 0;) {
    if (at === 0 || body[at - 1] === LF) {
      let end = at + dashed.length;
      const closing = body[end] === DASH && body[end + 1] === DASH;
      if (closing) end += 2;
      while (body[end] === 0x20 || body[end] === 0x09 || body[end] === CR) end++;
      if (end === body.length || body[end] === LF) {
        return { start: Math.max(from, at - (body[at - 2] === CR ? 2 : 1)), end: end + 1, closing };
      }
    }
    const lineEnd = body.indexOf(LF, at);
    at = lineEnd < 0 ? -1 : body.indexOf(dashed, lineEnd);
  }
  return null;
}
