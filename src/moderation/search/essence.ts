/** A text without the differences that mail programs make: case, accents' spelling, wrapping, quote marks and escapes. */

import { decodeHTMLStrict } from 'entities/decode';

export type Span = [start: number, end: number];

/** What parts a letter from the one before it. */
export const [NO_GAP, WRAP, SPACE, PARAGRAPH] = [0, 1, 2, 3];

export interface Essence {
  /** Folded, and without white space. */
  letters: string;
  /** For each letter: the gap before it, and where in the text it starts and ends. */
  gaps: Uint8Array;
  from: Int32Array;
  to: Int32Array;
}

const ESCAPES = [
  /%(?:[0-7][\da-f]|[c-f][\da-f](?:%[89ab][\da-f]){0,3})/,
  // Quoted-printable, as in a vCard, and RTF.
  /=[c-f][\da-f](?:=[89ab][\da-f]){0,3}|=\r?\n|\\'[\da-f]{2}/,
  /&(?:#\d{1,7}|#x[\da-f]{1,6}|[a-z][a-z\d]{1,30});/,
  /\\(?:ud[89ab][\da-f]{2}\\u[\da-f]{4}|u[\da-f]{4}|[nrt]|[^\w\s])/,
];
const TAG = /<\/?[a-z][\w:-]{0,30}(?:\s[^<>]{0,4000})?\/?>|<!--[^<>]{0,2000}>/;
const BLOCK = /^<\/?(?:p|div|br|hr|li|tr|td|th|h\d|table|blockquote|pre|title|option|w:p)\b/i;

const anyOf = (patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join('|'), 'gi');
const [ESCAPED, MARKED_UP] = [anyOf(ESCAPES), anyOf([...ESCAPES, TAG])];

/**
 * The ways to read a text: as it stands, with the escapes of URLs, HTML and JSON undone, and without tags as well.
 * None is enough alone, because a password may hold "%41", and an address may stand within a tag.
 */
export function* readingsOf(text: string): Generator<Essence, void> {
  yield essenceOf(text);
  if (text.search(ESCAPED) >= 0) yield essenceOf(text, ESCAPED);
  if (text.search(new RegExp(TAG, 'i')) >= 0) yield essenceOf(text, MARKED_UP);
}

function meaningOf(escape: string): string {
  if (escape.startsWith('<')) return BLOCK.test(escape) ? '\n' : '';
  if (escape.startsWith('&')) return decodeHTMLStrict(escape);
  if (/^(?:[%=]|\\'\w)/.test(escape)) {
    const bytes = Buffer.from(escape.replace(/\W/g, ''), 'hex');
    return bytes.toString(bytes.length === 1 ? 'latin1' : 'utf8');
  }
  return /^\\(?:u.{4}|[nrt]$)/.test(escape)
    ? (JSON.parse(`"${escape.toLowerCase()}"`) as string)
    : escape.slice(1);
}

const folded: (string | undefined)[] = [];

/** Upper case first, so that "ß" meets "SS" and the two sigmas meet. */
function fold(code: number): string {
  const character = String.fromCodePoint(code);
  if (/[\0\p{Cf}\ufe00-\ufe0f]/u.test(character)) return '';
  if (/[\n\u2028\u2029]/.test(character)) return '\n';
  if (/\s/.test(character)) return ' ';
  const plain = character.replace(/[‘’]/, "'").replace(/[“”„]/, '"').replace(/[‐‑]/, '-');
  return plain.normalize('NFKD').toUpperCase().toLowerCase().replaceAll('ς', 'σ').replaceAll(' ', '');
}

export function essenceOf(text: string, escapes?: RegExp): Essence {
  let size = text.length + 1;
  let [units, gaps] = [new Uint16Array(size), new Uint8Array(size)];
  let [from, to] = [new Int32Array(size), new Int32Array(size)];
  let [length, gap, lineEnds] = [0, PARAGRAPH, 0];

  function grow(): void {
    size *= 2;
    const larger = <T extends Uint8Array | Uint16Array | Int32Array>(old: T, fresh: T): T => (
      fresh.set(old),
      fresh
    );
    [units, gaps] = [larger(units, new Uint16Array(size)), larger(gaps, new Uint8Array(size))];
    [from, to] = [larger(from, new Int32Array(size)), larger(to, new Int32Array(size))];
  }

  function add(code: number, start: number, end: number): void {
    const letters = (folded[code] ??= fold(code));
    if (letters === '\n') gap = gap === PARAGRAPH || ++lineEnds > 1 ? PARAGRAPH : WRAP;
    else if (letters === ' ') gap ||= SPACE;
    // A ">" after a gap is a quote mark, also where rewrapping has moved it into a line.
    else if (letters !== '' && !(letters === '>' && gap !== NO_GAP)) {
      for (let index = 0; index < letters.length; index++, length++) {
        if (length === size) grow();
        units[length] = letters.charCodeAt(index);
        gaps[length] = gap;
        from[length] = start;
        to[length] = end;
        gap = lineEnds = 0;
      }
    }
  }

  function addPlain(start: number, end: number): void {
    for (let at = start; at < end;) {
      const code = text.codePointAt(at) ?? 0;
      add(code, at, (at += code > 0xffff ? 2 : 1));
    }
  }

  let read = 0;
  for (const { 0: escape, index } of escapes ? text.matchAll(escapes) : []) {
    addPlain(read, index);
    read = index + escape.length;
    for (const character of meaningOf(escape)) add(character.codePointAt(0) ?? 0, index, read);
  }
  addPlain(read, text.length);
  const letters = Buffer.from(units.buffer, 0, length * 2).toString('utf16le');
  return { letters, gaps: gaps.subarray(0, length), from, to };
}

/** Scripts without spaces between words begin at U+0E00. */
const WORD_LETTER = /(?=[\0-\u0dff\u1e00-\u1fff])[\p{L}\p{N}\p{M}]/u;

export function isWordLetter({ letters }: Essence, at: number): boolean {
  return WORD_LETTER.test(letters.charAt(at));
}

/** Whether a character of the text begins at this letter. One with an accent is several letters. */
export function startsCharacter({ letters, from }: Essence, at: number): boolean {
  return (
    at === 0 || at === letters.length || (from[at] !== from[at - 1] && !/\p{Mn}/u.test(letters.charAt(at)))
  );
}

/** Whether no word runs across the start of this letter. */
export function isBoundary(essence: Essence, at: number): boolean {
  const isJoined = essence.gaps[at] === NO_GAP && isWordLetter(essence, at - 1) && isWordLetter(essence, at);
  return !isJoined && startsCharacter(essence, at);
}

export function linesOf({ gaps }: Essence): Span[] {
  const lines: Span[] = [];
  for (let start = 0, at = 1; at <= gaps.length; at++)
    if (at === gaps.length || gaps[at] === WRAP || gaps[at] === PARAGRAPH) lines.push([start, (start = at)]);
  return lines;
}
