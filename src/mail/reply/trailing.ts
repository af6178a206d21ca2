import type { Marks } from '../body/body.js';
import { findAttribution } from './attribution.js';
import type { Kind } from './lines.js';
import { announcesForward } from './markers.js';
import { unquoted } from './quote-marks.js';
import { findQuotedHeaders } from './quoted-headers.js';
import { separatorOf } from './separators.js';
import { signatureStart } from './signature.js';

/** Python's prompt, and npm's echo of a script. */
const PROMPT = /^>>> |^> \S+@[\d.]+ /;
/** What `diff` prints above the lines that were added, which it marks like a quotation. */
const DIFF_HUNK = /^(?:\d+a[\d,]+|<(?: .*)?\n---)$/m;
const MAX_PASTED_LINES = 200;
/** Enough to remove a signature above the quotation and another below it, with one round to spare. */
const MAX_ROUNDS = 3;

/** Peels history, quotations and signatures off the end, in whatever order the client left them. */
export function trailingStart(
  lines: string[],
  kinds: Kind[],
  marks: Marks,
  isReply: boolean,
  subject: string,
): number {
  const skipBack = (from: number, skipped: Kind[]): number => {
    let index = from;
    while (index > 0 && skipped.includes(kinds[index - 1] ?? 'empty')) index--;
    return index;
  };
  let end = lines.length;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const contentEnd = skipBack(end, ['empty', 'quoted', 'attribution', 'history']);
    const pasted = pastedQuotationEnd(lines, kinds.slice(0, end), contentEnd, isReply, subject);
    if (pasted !== null) return pasted;
    const ownStart = skipBack(contentEnd, ['empty', 'own']);
    end = signatureStart(lines, marks, ownStart, contentEnd);
    // If a signature stood alone below a quotation, that quotation is trailing too.
    if (end === contentEnd || kinds.slice(ownStart, end).includes('own')) break;
  }
  return end;
}

/** Where a trailing quotation ends if the author pasted it as content, which is kept. Null if it is history. */
function pastedQuotationEnd(
  lines: string[],
  kinds: Kind[],
  from: number,
  isReply: boolean,
  subject: string,
): number | null {
  let start = from;
  while (kinds[start] === 'empty') start++;
  if (kinds[start] !== 'quoted') return null;
  let end = start;
  while (kinds[end] === 'quoted' || kinds[end] === 'empty') end++;

  const history = quotedHistoryStart(lines.slice(start, Math.min(end, start + MAX_PASTED_LINES)));
  if (history === 0) return announcesForward(lines, from - 1, subject) ? end : null;
  const announced = /[:：]$/.test((lines[from - 1] ?? '').trimEnd());
  const aboveHistory = (history !== null || end < kinds.length) && kinds.indexOf('quoted') === start;
  const output =
    PROMPT.test(lines[start] ?? '') || DIFF_HUNK.test(lines.slice(Math.max(0, start - 2), start).join('\n'));
  if (isReply && !announced && !aboveHistory && !output) return null;
  return history === null ? end : start + history;
}

/** Apple Mail quotes its own attribution. It stands at the top, or after a line without a quote mark. */
function quotedHistoryStart(lines: string[]): number | null {
  for (let top = 0; top < lines.length; top++) {
    if (top > 0 && lines[top - 1]?.trim() !== '') continue;
    const block = lines.slice(top, top + 16).map(unquoted);
    const first = block.findIndex((line) => line.trim() !== '');
    if (separatorOf(block[first] ?? '') === 'original' || findQuotedHeaders(block, first)?.certain)
      return top;
    const attributions = [0, 1, 2].map((offset) => findAttribution(block, first + offset, first));
    if (attributions.some((found) => found?.start === first && found.certainty !== 'prose')) return top;
  }
  return null;
}
