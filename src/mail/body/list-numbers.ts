/** How the items of a list are numbered. People refer to them, as in "see point iii". */
import type { Attributes } from './html-events.js';

const TYPES_BY_STYLE = new Map([
  ['lower-alpha', 'a'],
  ['lower-latin', 'a'],
  ['upper-alpha', 'A'],
  ['upper-latin', 'A'],
  ['lower-roman', 'i'],
  ['upper-roman', 'I'],
]);
const TENS = ['', 'x', 'xx', 'xxx', 'xl', 'l', 'lx', 'lxx', 'lxxx'];
const ONES = ['', 'i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix'];

const ROMAN = `(?=[ivxl])(?:${TENS.join('|')})(?:${ONES.join('|')})`;

/** The source of a pattern for what a plain version writes before an item, such as `2.`, `2.1.`, `b)`, `(iv)` or `o`. */
export const LIST_NUMBER = String.raw`^[> \t]{0,40}(?:\(?(?:\d{1,3}(?:\.\d{1,3}){0,4}|${ROMAN}|[a-zα-ωа-я])[.)]|o)(?=\s)`;

/** As the attribute `type` of an `ol` says it. Null for plain numbers. */
export function listTypeOf(attributes: Attributes): string | null {
  const style = /list-style(?:-type)? ?: ?([a-z-]+)/i.exec(attributes.get('style') ?? '')?.[1] ?? '';
  return (
    TYPES_BY_STYLE.get(style.toLowerCase()) ?? /^[aAiI]$/.exec(attributes.get('type') ?? '')?.[0] ?? null
  );
}

/** Digits stand in where the letters or numerals run out. */
export function listNumber(type: string | null, number: number): string {
  const tens = TENS[Math.floor(number / 10)];
  const roman = tens === undefined ? '' : tens + (ONES[number % 10] ?? '');
  const letter = 'abcdefghijklmnopqrstuvwxyz'[number - 1] ?? '';
  const lower = (type && (/i/i.test(type) ? roman : letter)) || String(number);
  return type === 'A' || type === 'I' ? lower.toUpperCase() : lower;
}
