import type { Mark } from '../body/body.js';
import { findAttribution } from './attribution.js';
import { findQuotedHeaders } from './quoted-headers.js';
import { isRule, separatorOf } from './separators.js';

/**
 * - `own`: the author typed it.
 * - `doubtful`: content to keep, but perhaps not the author's words.
 * - `quoted`, `attribution`: a marked quotation, and the line that introduces it.
 * - `history`: an earlier mail without quote marks, which runs to the end.
 */
export type Kind = 'empty' | 'own' | 'doubtful' | 'quoted' | 'attribution' | 'history';

const QUOTE_MARKS = /^[\s\ufeff]{0,8}(?:[>＞][> ]*)/;

/** Tells for each line whose it is. Only a reply has history: elsewhere the same lines are content. */
export function classifyLines(lines: string[], marks: Map<number, Mark>, isReply: boolean): Kind[] {
  const kinds: Kind[] = [];
  const restFrom = (start: number, kind: Kind): Kind[] => {
    kinds.length = lines.length;
    return kinds
      .fill(kind, start)
      .map((filled, index) => ((lines[index] ?? '').trim() === '' ? 'empty' : filled));
  };
  /** Set once someone else's unmarked text has begun, as nothing shows where it ends. */
  let inDoubt = false;
  /** The first line after the latest quotation. */
  let floor = 0;
  let lastKind: Kind = 'empty';

  for (const [index, line] of lines.entries()) {
    const mark = marks.get(index);
    let kind: Kind = inDoubt || mark === 'blockquote' ? 'doubtful' : 'own';
    if (line.trim() === '') {
      kinds.push('empty');
      continue;
    }
    if (mark === 'file') return restFrom(index, 'doubtful');
    if (
      QUOTE_MARKS.test(line) ||
      (mark === 'blockquote' && (lastKind === 'attribution' || lastKind === 'quoted'))
    ) {
      if (lastKind !== 'quoted' && lastKind !== 'attribution' && opensForward(lines, index))
        return restFrom(index, 'doubtful');
      kind = 'quoted';
      floor = index + 1;
    } else if (kinds[index - 1] === 'quoted' && mayBeWrapped(lines[index - 1] ?? '', line)) {
      kind = isWrapped(lines, index) ? 'quoted' : 'doubtful';
    }
    if (kind !== 'quoted') {
      const opening = findOpening(lines, marks, index, floor);
      if (opening?.opens === 'forward') return restFrom(opening.start, 'doubtful');
      if (opening?.opens === 'history' && isReply && !isIntroduced(lines, opening.start, index)) {
        return restFrom(skipRules(lines, opening.start, floor), 'history');
      }
      if (opening?.opens === 'quotation') kind = 'attribution';
      else if (opening) [inDoubt, kind] = [true, 'doubtful'];
      if (opening) kinds.fill(kind, opening.start);
    }
    kinds.push(kind);
    lastKind = kind;
  }
  return kinds;
}

interface Opening {
  start: number;
  opens: 'quotation' | 'history' | 'forward' | 'doubt';
}

/** What starts at this line, or with the attribution that ends on it. */
function findOpening(
  lines: string[],
  marks: Map<number, Mark>,
  index: number,
  floor: number,
): Opening | null {
  const separator = separatorOf(lines[index] ?? '');
  if (separator === 'forwarded') return { start: index, opens: 'forward' };
  const attribution = separator ? null : findAttribution(lines, index, floor);
  if (separator ?? attribution) {
    const start = attribution?.start ?? index;
    const next = nextFilled(lines, index + 1);
    const marked = QUOTE_MARKS.test(lines[next] ?? '') || marks.get(next) === 'blockquote';
    if (marked) return attribution?.certainty === 'prose' ? null : { start, opens: 'quotation' };
    const certain = separator !== null || attribution?.certainty === 'certain';
    return { start, opens: certain || marks.get(index) === 'history' ? 'history' : 'doubt' };
  }
  if (marks.get(index) === 'history') return { start: index, opens: 'history' };
  const headers = findQuotedHeaders(lines, index);
  return headers && { start: index, opens: headers.certain ? 'history' : 'doubt' };
}

function nextFilled(lines: string[], from: number): number {
  let index = from;
  while (lines[index]?.trim() === '') index++;
  return index;
}

/** Whether the author announces what follows ("This is the mail that bounced:"), and so pasted it. */
function isIntroduced(lines: string[], start: number, end: number): boolean {
  if (separatorOf(lines[end] ?? '')) return false;
  const above = lines.slice(Math.max(0, start - 3), start).findLast((line) => line.trim() !== '') ?? '';
  return /[:：]$|^```/.test(above.trim()) && !isRule(above);
}

/** Moves a start up over the rules that belong to it. */
function skipRules(lines: string[], start: number, floor: number): number {
  let first = start;
  while (first > floor && (isRule(lines[first - 1] ?? '') || lines[first - 1]?.trim() === '')) first--;
  return first;
}

export function unquoted(line: string): string {
  return line.replace(QUOTE_MARKS, '');
}

/** Apple Mail quotes a forwarded mail together with its marker. */
function opensForward(lines: string[], index: number): boolean {
  const first = lines
    .slice(index, index + 4)
    .map(unquoted)
    .find((line) => line.trim() !== '');
  return separatorOf(first ?? '') === 'forwarded';
}

/** Some clients and relays wrap a quoted line and leave its tail without a quote mark. */
function mayBeWrapped(quoted: string, line: string): boolean {
  const [word = ''] = line.split(' ', 1);
  return quoted.length <= 100 && quoted.length + word.length >= 71;
}

/** The quotation breaks off in mid-sentence, a fragment goes on with it, and the quotation resumes. */
function isWrapped(lines: string[], index: number): boolean {
  const [above = '', line = '', below = ''] = lines.slice(index - 1, index + 2);
  if (!/[\p{L},]$/u.test(above.trimEnd()) || !/^\p{Ll}/u.test(line) || !QUOTE_MARKS.test(below)) return false;
  return line.length <= 32 && !/^(?:yes|no|ok|okay|done|agreed|sure|fixed|ja|nein|oui|non|sí)\b/.test(line);
}
