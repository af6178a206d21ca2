/** Visitors who are not signed in are shown no mail address. Masking the whole page covers any template. */

import { matchAddress, type OurAddresses } from '../gateway/destinations.js';
import { cutAcross, type Span } from './cut-across.js';
import { isVersion } from './versions.js';

const LETTER = String.raw`\p{L}\p{M}\p{N}\p{Cf}`;
const LONGEST_LOCAL_PART = 64;
/** The groups are the at sign, the local part before it, and the domain. */
const AROUND_AT = new RegExp(
  String.raw`(@|%40)(?<=([${LETTER}_.+-]{0,${LONGEST_LOCAL_PART}})\1)([${LETTER}-]{1,63}(?:\.[${LETTER}-]{1,63}){0,10})`,
  'gu',
);
const PIECE_CHARACTERS = 64 * 1024;

const TAG = /(<[^<>]*>)/;
/** These can stand within a word. Any other tag ends one. */
const INLINE_TAG = /^<\/?(?:a|b|bdi|code|em|i|s|small|span|strong|sub|sup|u)\b/;
/** A textarea holds what the visitor has typed, and is not masked. */
const TYPED = /(<textarea[^>]*>[^<]*<\/textarea>)/;

/** Where an address has its domain, unless it is ours. "@ann" after a blank is a mention, and no address. */
function domainOf(ours: OurAddresses, text: string, found: RegExpExecArray): Span | null {
  const { 1: at = '', 2: before = '', 3: after = '', index } = found;
  // A sentence that runs from right to left has isolating marks around each of its values.
  const [local, domain] = [before.replace(/^\u2068+/, ''), after.replace(/\u2069+$/, '')];
  const isAddress = local !== '' || (/\S/.test(text[index - 1] ?? '') && domain.includes('.'));
  return isAddress && !isVersion(domain) && !matchAddress(ours, `${local}@${domain}`)
    ? [index + at.length, index + at.length + domain.length]
    : null;
}

export function* maskedPieces(ours: OurAddresses, text: string): Generator<string, void> {
  let [piece, read, start] = ['', 0, 0];
  for (const found of text.matchAll(AROUND_AT)) {
    const [from, to] = domainOf(ours, text, found) ?? [found.index, found.index];
    piece += text.slice(read, from) + (to > from ? '…' : '');
    read = to;
    if (read - start < PIECE_CHARACTERS) continue;
    yield piece;
    [piece, start] = ['', read];
  }
  yield piece + text.slice(read);
}

export function masked(ours: OurAddresses, text: string): string {
  return [...maskedPieces(ours, text)].join('');
}

export function maskPage(ours: OurAddresses, html: string): string {
  const stretches = html.split(TYPED).map((each, index) => (index % 2 ? each : maskMarkup(ours, each)));
  return stretches.join('').replace(/ href="mailto:[^"]*…[^"]*"/g, '');
}

/** A sender may have styled the parts of an address differently. */
function maskMarkup(ours: OurAddresses, html: string): string {
  const pieces = html.split(TAG).map((each, index) => {
    if (index % 2 === 0) return { text: each, tag: null };
    return {
      text: INLINE_TAG.test(each) ? '' : ' ',
      tag: each.includes('@') || each.includes('%40') ? masked(ours, each) : each,
    };
  });
  const domainsIn = (whole: string): Span[] =>
    Array.from(whole.matchAll(AROUND_AT), (found) => domainOf(ours, whole, found)).filter((span) => !!span);
  cutAcross(pieces, domainsIn, '…');
  return pieces.map(({ text, tag }) => tag ?? text).join('');
}
