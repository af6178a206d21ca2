/** Visitors who are not signed in are shown no mail address. Masking the whole page covers any template. */

import { isOurs } from '../gateway/route/destinations.js';
import { ANONYMOUS, type Holder } from '../security/grant.js';
import type { Rules } from '../tracker/tracker.js';
import { cutAcross, type Span } from './cut-across.js';

const LETTER = String.raw`\p{L}\p{M}\p{N}\p{Cf}`;
const AT_DOMAIN = new RegExp(String.raw`(@|%40)([${LETTER}-]{1,63}(?:\.[${LETTER}-]{1,63}){0,10})`, 'gu');
const LOCAL_PART = new RegExp(`[${LETTER}_.+-]*$`, 'u');
const LONGEST_LOCAL_PART = 64;

const TAG = /(<[^<>]*>)/;
/** These can stand within a word. Any other tag ends one. */
const INLINE_TAG = /^<\/?(?:a|b|bdi|code|em|i|s|small|span|strong|sub|sup|u)\b/;
/** What the visitor has typed is handed back as it was. */
const TYPED = /(<textarea[^>]*>[^<]*<\/textarea>)/;

export const isVisitor = ({ username }: Holder): boolean => username === ANONYMOUS;

/** Where a text has the domains of addresses, ours aside. "@ann" after a blank is a mention, and no address. */
function domainRanges(rules: Rules, text: string): Span[] {
  return [...text.matchAll(AT_DOMAIN)].flatMap(({ 0: whole, 1: at = '', 2: domain = '', index }): Span[] => {
    const before = text.slice(Math.max(index - LONGEST_LOCAL_PART, 0), index);
    const local = LOCAL_PART.exec(before)?.[0] ?? '';
    const isAddress = local !== '' || (/\S$/.test(before) && domain.includes('.'));
    return isAddress && !isOurs(rules, `${local}@${domain}`)
      ? [[index + at.length, index + whole.length]]
      : [];
  });
}

function masked(rules: Rules, text: string): string {
  const piece = { text };
  cutAcross([piece], (whole) => domainRanges(rules, whole), '…');
  return piece.text;
}

export function maskText(rules: Rules, reader: Holder, text: string): string {
  return isVisitor(reader) ? masked(rules, text) : text;
}

export function maskPage(rules: Rules, reader: Holder, html: string): string {
  if (!isVisitor(reader)) return html;
  const stretches = html.split(TYPED).map((each, index) => (index % 2 ? each : maskMarkup(rules, each)));
  return stretches.join('').replace(/ href="mailto:[^"]*…[^"]*"/g, '');
}

/** A sender may have styled the parts of an address differently. */
function maskMarkup(rules: Rules, html: string): string {
  const pieces = html.split(TAG).map((each, index) => {
    if (index % 2 === 0) return { text: each, tag: null };
    return {
      text: INLINE_TAG.test(each) ? '' : ' ',
      tag: each.includes('@') || each.includes('%40') ? masked(rules, each) : each,
    };
  });
  cutAcross(pieces, (whole) => domainRanges(rules, whole), '…');
  return pieces.map(({ text, tag }) => tag ?? text).join('');
}
