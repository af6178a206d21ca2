import type { Marks } from '../body/body.js';
import { findAttribution } from './attribution.js';
import { findBareAttribution } from './bare-attribution.js';
import { announcesForward, isPastedMail, markerByShape } from './markers.js';
import { hasRareQuoteMark, isQuoted, unquoted } from './quote-marks.js';
import { findQuotedHeaders } from './quoted-headers.js';
import { isRule, separatorOf } from './separators.js';

export interface Opening {
  start: number;
  /** A `quotation` has quote marks, which show where it ends. The others do not. */
  opens: 'quotation' | 'history' | 'forward' | 'doubt';
}

/** How far below an attribution its quotation may begin, if the author wrote in between. */
const LOOKAHEAD = 12;
/** Enough for a marker and the header block below it. */
const FORWARD_HEAD_LINES = 20;
const ANNOUNCEMENT = /(?:[:：]|looks? like this|as follows|the following|wie folgt|comme suit)$|^```/;

/** The opening that starts at this line, or whose attribution ends on it. None starts above `floor`. */
export function findOpening(
  lines: string[],
  marks: Marks,
  index: number,
  floor: number,
  subject: string,
): Opening | null {
  const separator = separatorOf(lines[index] ?? '') ?? markerByShape(lines, index, subject);
  if (separator === 'forwarded') return { start: index, opens: 'forward' };
  if (separator) {
    // NetEase draws its table of headers with bars below a separator. Those bars are not quote marks.
    const marked = quotationFollows(lines, marks, index) && !lines[index + 1]?.startsWith('|');
    return marked ? { start: index, opens: 'quotation' } : history(lines, index, floor);
  }

  const attribution = findAttribution(lines, index, floor);
  if (quotationFollows(lines, marks, index)) {
    const start =
      attribution && attribution.certainty !== 'prose'
        ? attribution.start
        : findBareAttribution(lines, { floor, end: index, next: nextFilled(lines, index) }, subject);
    if (start !== null) return { start, opens: 'quotation' };
    if (attribution) return null;
  }
  if (attribution) {
    const { start, certainty } = attribution;
    const certain = certainty === 'certain' && !isAnnounced(lines, start) && !isInterrupted(lines, index);
    if (marks.get(index) !== 'history')
      return certain ? history(lines, start, floor) : { start, opens: 'doubt' };
  }
  if (marks.get(index) === 'history') return history(lines, index, floor);

  const headers = findQuotedHeaders(lines, index);
  if (!headers) return null;
  return headers.certain && !isAnnounced(lines, index) && !isPastedMail(lines, index, subject)
    ? history(lines, index, floor)
    : { start: index, opens: 'doubt' };
}

/** The history begins with any decorative rules that stand above it. */
function history(lines: string[], from: number, floor: number): Opening {
  let start = from;
  while (start > floor && (isRule(lines[start - 1] ?? '') || lines[start - 1]?.trim() === '')) start--;
  return { start, opens: 'history' };
}

function nextFilled(lines: string[], index: number): number {
  let next = index + 1;
  while (lines[next]?.trim() === '') next++;
  return next;
}

function quotationFollows(lines: string[], marks: Marks, index: number): boolean {
  const next = nextFilled(lines, index);
  const line = lines[next] ?? '';
  return isQuoted(line) || hasRareQuoteMark(line) || marks.get(next) === 'blockquote';
}

/** Whether the author announces what follows ("This is the mail that bounced:"), and so pasted it. */
function isAnnounced(lines: string[], start: number): boolean {
  const above = lines.slice(Math.max(0, start - 3), start).findLast((line) => line.trim() !== '') ?? '';
  return ANNOUNCEMENT.test(above.trim()) && !isRule(above);
}

/** Whether the author typed between an attribution and its quotation, so that the lines below are not history. */
function isInterrupted(lines: string[], attribution: number): boolean {
  const below = lines.slice(attribution + 1, attribution + 1 + LOOKAHEAD);
  const quotation = below.findIndex(isQuoted);
  if (quotation < 0) return false;
  const between = below.slice(0, quotation + 2).map(unquoted);
  return !between.some((_, index) => findAttribution(between, index, 0) ?? findQuotedHeaders(between, index));
}

/** Apple Mail quotes a forwarded mail together with its marker. */
export function opensQuotedForward(lines: string[], index: number, subject: string): boolean {
  const top = lines.slice(index, index + 4).findIndex((line) => unquoted(line).trim() !== '');
  if (top < 0) return false;
  const quotation = lines.slice(index + top, index + top + FORWARD_HEAD_LINES).map(unquoted);
  const separator = separatorOf(quotation[0] ?? '') ?? markerByShape(quotation, 0, subject);
  return separator === 'forwarded' || announcesForward(quotation, 0, subject);
}
