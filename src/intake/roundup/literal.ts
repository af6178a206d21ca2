/** Reads the Python literals in which Roundup exports every value. Nothing is evaluated. */
import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../mail/charset/decode.js';
import { storable } from '../../mail/strings.js';

export type Literal = null | boolean | number | string | Literal[] | Tuple | Map<string, Literal>;

/** Dates and intervals are tuples, and links are lists, so the two are kept apart. */
export interface Tuple {
  tuple: Literal[];
}

const MOST_DEPTH = 20;
const WORD = /None|True|False|-?inf|nan|-?\d+(?:\.\d*)?(?:e[+-]?\d+)?L?/y;
const WORDS = new Map<string, Literal>([
  ['None', null],
  ['True', true],
  ['False', false],
]);
const ESCAPE = /\\(?:x([\da-f]{2})|u([\da-f]{4})|U(000[\da-f]{5}|0010[\da-f]{4})|(.))/gis;
const ESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\\': '\\', "'": "'", '"': '"' };

export function isTuple(value: Literal | undefined): value is Tuple {
  return typeof value === 'object' && value !== null && 'tuple' in value;
}

/** `source` has one character per byte. Its `SyntaxError` quotes nothing, because the text may be a password. */
export function parseLiteral(source: string): Literal {
  let at = 0;

  function fail(): never {
    throw new SyntaxError(at < source.length ? 'is no Python literal' : 'ends too early');
  }

  function take(mark: string): boolean {
    while (source[at] === ' ') at++;
    if (source[at] !== mark) return false;
    at++;
    return true;
  }

  function until<T>(end: string, member: () => T): T[] {
    const members: T[] = [];
    while (!take(end)) {
      members.push(member());
      if (!take(',')) return take(end) ? members : fail();
    }
    return members;
  }

  function text(quote: string, isUnicode: boolean): string {
    const start = at;
    while (source[at] !== quote) {
      if (at >= source.length) fail();
      at += source[at] === '\\' ? 2 : 1;
    }
    return unescaped(source.slice(start, at++), isUnicode);
  }

  function value(depth: number): Literal {
    if (depth > MOST_DEPTH) fail();
    const inner = (): Literal => value(depth + 1);
    if (take('[')) return until(']', inner);
    if (take('(')) return { tuple: until(')', inner) };
    if (take('{')) return new Map(until('}', () => pair(inner)));
    const prefix = source[at] === 'u' || source[at] === 'b' ? source[at++] : undefined;
    if (take("'")) return text("'", prefix === 'u');
    if (take('"')) return text('"', prefix === 'u');
    WORD.lastIndex = at;
    const word = (prefix ? undefined : WORD.exec(source)?.[0]) ?? fail();
    at += word.length;
    const known = WORDS.get(word);
    if (known !== undefined) return known;
    const number = parseFloat(word);
    return Number.isFinite(number) ? number : word;
  }

  function pair(inner: () => Literal): [string, Literal] {
    const key = inner();
    return typeof key === 'string' && take(':') ? [key, inner()] : fail();
  }

  const result = value(0);
  return at === source.length ? result : fail();
}

/** `\xNN` is a byte, and only all of them together are text. In Python 2's `u'…'` it is a character. */
function unescaped(written: string, isUnicode: boolean): string {
  const asBytes = (digits: string): string =>
    Buffer.from(String.fromCodePoint(parseInt(digits, 16))).toString('latin1');
  const bytes = written.replace(ESCAPE, (_all, byte?: string, short?: string, long?: string, other = '') => {
    if (byte && !isUnicode) return String.fromCharCode(parseInt(byte, 16));
    const digits = byte ?? short ?? long;
    const meant = digits ? asBytes(digits) : ESCAPED[other as string];
    if (meant === undefined) throw new SyntaxError('has an unknown escape');
    return meant;
  });
  // A copy also frees the CSV line, which V8 would keep in memory for a substring.
  return /^[ -~]{0,12}$/.test(bytes) ? bytes : textOf(Buffer.from(bytes, 'latin1'));
}

/** Under Python 2, Roundup could store text in any charset. */
export function textOf(bytes: Buffer): string {
  return isUtf8(bytes) ? storable(bytes.toString()) : decodeText(bytes, undefined);
}
