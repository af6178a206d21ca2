/** In Unicode mode, a surrogate matches only where it has no partner. */
const LONE_SURROGATE = /[\ud800-\udfff]/gu;

/** Postgres refuses NUL and lone surrogates. */
export function storable(text: string): string {
  return text.replaceAll('\0', '').replace(LONE_SURROGATE, '\ufffd');
}

export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
}

/** Drops empty lines at both ends, and keeps the first line's indentation. */
export function trimLines(text: string): string {
  const first = text.search(/\S/);
  return first < 0 ? '' : text.slice(text.lastIndexOf('\n', first) + 1).trimEnd();
}

/** Joins lists of phrases, each written with `|` between them, into one group of a regular expression. */
export function anyOf(lists: string[]): string {
  return `(?:${lists.join('|')})`;
}
