import { classifyLines } from '../../mail/reply/lines.js';
import { isQuoted } from '../../mail/reply/quote-marks.js';
import { fieldOf } from '../../mail/reply/quoted-headers.js';
import { isRule, separatorOf } from '../../mail/reply/separators.js';
import { type Essence, essenceOf, isBoundary, linesOf, type Span } from './essence.js';
import { GRAM, indexNeedles, indexText } from './grams.js';
import type { Finder } from './phrases.js';
import { REMOVED } from './sought.js';

/** Keeps a match from running out of one passage into the next. */
const DIVIDER = '\n\uffff\n';

/** Shorter lines, such as "Thanks", may be anyone's. So may a row of dashes. */
const isTelling = (letters: string): boolean => letters.length >= GRAM && /[\p{L}\p{N}]/u.test(letters);

/** The lines that a text's author typed, and not quoted or forwarded. The others are left empty. */
export function ownWordsOf(text: string): string {
  const lines = text.split('\n');
  const kinds = classifyLines(lines, new Map(), true);
  return lines.map((line, index) => (kinds[index] === 'own' ? line : '')).join('\n');
}

/**
 * What a message says, with the sign-off under it. Commands and a forward's frame are left out, because they look the
 * same in everyone's mail.
 */
export function passageOf(text: string, fullText: string | null): string {
  const shown = text.split('\n');
  const known = new Set(shown);
  const trimmed = ownWordsOf(fullText ?? '').split('\n');
  const hasHead = shown.some((line) => fieldOf(line) === 'from');
  const isFrame = (line: string): boolean =>
    isQuoted(line) ||
    /^\s*\/[a-z]+(?:\s|$)/.test(line) ||
    isRule(line) ||
    separatorOf(line) !== null ||
    (hasHead && fieldOf(line) !== undefined);
  return [...shown, ...trimmed.filter((line) => !known.has(line))]
    .filter((line) => !isFrame(line) && line.trim() !== REMOVED)
    .join('\n');
}

/** Gives a test of whether these texts have some letters, as whole words. */
function containedIn(texts: string[]): (letters: string) => boolean {
  const essence = essenceOf(texts.join(DIVIDER));
  const find = indexText(essence.letters);
  const lines = new Set(linesOf(essence).map((line) => essence.letters.slice(...line)));
  return (letters) => {
    if (lines.has(letters)) return true;
    if (letters.length < GRAM) return false;
    for (const at of find(letters))
      if (isBoundary(essence, at) && isBoundary(essence, at + letters.length)) return true;
    return false;
  };
}

export function passageFinder(passages: string[], spared: string[]): Finder {
  const [isSaid, isSpared] = [containedIn(passages), containedIn(spared)];
  const isSought = (letters: string): boolean => isSaid(letters) && !isSpared(letters);
  const [telling, curt] = [new Set<string>(), new Set<string>()];
  for (const essence of passages.map((passage) => essenceOf(passage))) {
    const lines = linesOf(essence).map((line) => essence.letters.slice(...line));
    // A short line tells something if it is the whole message, or a number such as a PIN.
    const isShort = !lines.some(isTelling);
    for (const line of [...lines, ...(isShort ? [essence.letters] : [])].filter((each) => !isSpared(each)))
      if (isTelling(line)) telling.add(line);
      else if (isShort || /\d{3}/.test(line)) curt.add(line);
  }
  const findTelling = indexNeedles([...telling].map((letters) => ({ letters })));

  return (essence, text) => {
    const { letters } = essence;
    const spans: Span[] = [];
    for (const [line, start] of findTelling(letters)) {
      const span: Span = [start, start + line.letters.length];
      if (span.every((at) => isBoundary(essence, at))) spans.push(span);
    }
    // A quotation may be cut down to part of a long line.
    const lines = linesOf(essence);
    const isBorrowed = borrowing(essence, text);
    for (const [index, span] of lines.entries()) {
      const line = letters.slice(...span);
      const pair = letters.slice(span[0], lines[index + 1]?.[1]);
      if (isTelling(line) ? isSought(line) : curt.has(line) && isBorrowed(span[0])) spans.push(span);
      for (const piece of betweenElisions(line, span[0]))
        if (isTelling(letters.slice(...piece)) && isSought(letters.slice(...piece))) spans.push(piece);
      const isPairShort = Math.min(line.length, pair.length - line.length) < GRAM;
      if (isPairShort && isTelling(pair) && isSought(pair)) spans.push([span[0], span[0] + pair.length]);
    }
    return withShortNeighbours(spans, lines, (line) => isSought(letters.slice(...line)));
  };
}

/** People shorten a quotation with "[...]" or "<snip>", or set a part of it in quotation marks. */
function* betweenElisions(line: string, offset: number): Generator<Span, void> {
  let start = 0;
  for (const { 0: mark, index } of line.matchAll(/[[(<]?\.{3,}[\])>]?|[[(<]snip[\])>]|["«»]/g)) {
    yield [offset + start, offset + index];
    start = index + mark.length;
  }
  if (start > 0) yield [offset + start, offset + line.length];
}

/** Gives a test of whether the line at a letter is quoted, or stands below the head of another mail. */
function borrowing({ from }: Essence, text: string): (letter: number) => boolean {
  let firstHead: number | undefined;
  function findHead(): number {
    for (const { 0: line, index } of text.matchAll(/^.+/gm))
      if (fieldOf(line) === 'from' || separatorOf(line)) return index;
    return Infinity;
  }
  return (letter) => {
    const at = from[letter] ?? 0;
    return text.slice(text.lastIndexOf('\n', at) + 1, at).includes('>') || at > (firstHead ??= findHead());
  };
}

/** Joins the spans that touch, and takes in the passage's short lines that stand next to them. */
function withShortNeighbours(spans: Span[], lines: Span[], isSought: (line: Span) => boolean): Span[] {
  if (spans.length === 0) return spans;
  const [byStart, byEnd] = [new Map(lines), new Map(lines.map(([start, end]) => [end, start]))];
  const isShortLine = (start?: number, end?: number): boolean =>
    start !== undefined && end !== undefined && end - start < GRAM && isSought([start, end]);
  const runs: Span[] = [];
  for (let [start, end] of spans.sort(([one], [other]) => one - other)) {
    const last = runs.at(-1);
    if (last && end <= last[1]) continue;
    while (start > (last?.[1] ?? 0) && isShortLine(byEnd.get(start), start)) start = byEnd.get(start) ?? 0;
    while (isShortLine(end, byStart.get(end))) end = byStart.get(end) ?? end;
    if (last && start <= last[1]) last[1] = end;
    else runs.push([start, end]);
  }
  return runs;
}
