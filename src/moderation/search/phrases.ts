import { unquoted } from '../../mail/reply/quote-marks.js';
import { fieldOf } from '../../mail/reply/quoted-headers.js';
import {
  type Essence,
  essenceOf,
  isBoundary,
  isWordLetter,
  NO_GAP,
  type Span,
  startsCharacter,
  WRAP,
} from './essence.js';
import { indexNeedles } from './grams.js';

/** Gives spans of letters. */
export type Finder = (essence: Essence, text: string) => Span[];

/** How our mail in any language, that of earlier releases, commands and mail programs introduce a title or a file's name. */
const OWN_LABEL = /^\W{0,4}(?:::|file:|title:|"$)|\btitle=|\[[a-z_]+\d+\]|(?:\[image: ?|\[cid:|[<«])$/i;
const LONGEST_LABELLED_LINE = 2000;

function phraseFinder(
  phrases: string[],
  fits: (essence: Essence, span: Span, text: string) => boolean,
): Finder {
  const needles = [...new Set(phrases)]
    .map((phrase) => essenceOf(phrase))
    .filter(({ letters }) => letters !== '');
  const find = indexNeedles(needles);
  return (essence, text) => {
    const spans: Span[] = [];
    for (const [needle, start] of find(essence.letters)) {
      const span: Span = [start, start + needle.letters.length];
      if (hasSameGaps(needle, essence, start) && fits(essence, span, text)) spans.push(span);
    }
    return spans;
  };
}

/** A line break may fall within a long word, but "pin" does not stand in "stop in". */
function hasSameGaps(needle: Essence, { gaps }: Essence, start: number): boolean {
  return needle.gaps.every((gap, at) => {
    const found = gaps[start + at];
    return at === 0 || found === WRAP || (gap === NO_GAP) === (found === NO_GAP);
  });
}

export function wordFinder(words: string[]): Finder {
  // A web form writes a space as a plus sign, and CSV doubles a quotation mark.
  const spellings = words.flatMap((text) => [
    text,
    text.trim().replace(/\s/g, '+'),
    text.replaceAll('"', '""'),
  ]);
  return phraseFinder(spellings, (essence, span) => span.every((at) => startsCharacter(essence, at)));
}

export function nameFinder(names: string[]): Finder {
  return phraseFinder(names, (essence, [start, end]) => {
    const { letters, gaps } = essence;
    const joins = (marks: RegExp, at: number, beyond: number): boolean =>
      marks.test(letters.charAt(at)) &&
      gaps[at] === NO_GAP &&
      gaps[at + 1] === NO_GAP &&
      isWordLetter(essence, beyond);
    // "d'ann@", "ann@example.org.uk" and "Mary-Ann Lee" are other people.
    const [before, after] = letters.slice(start, end).includes('@') ? [/[._+'-]/, /[._+-]/] : [/-/, /-/];
    const goesOn = joins(before, start - 1, start - 2) || joins(after, end, end + 1);
    return isBoundary(essence, start) && isBoundary(essence, end) && !goesOn;
  });
}

/** A sought heading, such as "Printer broken", is not matched inside a longer title that stays. */
export function headingFinder(headings: string[], spared: string[], needsLabel: boolean): Finder {
  const isWhole = (essence: Essence, span: Span): boolean => span.every((at) => isBoundary(essence, at));
  const findSpared = phraseFinder(spared, isWhole);
  const find = phraseFinder(
    headings,
    (essence, span, text) => isWhole(essence, span) && (!needsLabel || isLabelled(essence, span[0], text)),
  );
  return (essence, text) => {
    const found = find(essence, text);
    const staying = found.length > 0 ? findSpared(essence, text) : [];
    const liesWithin = ([start, end]: Span, [from, to]: Span): boolean =>
      from <= start && end <= to && to - from > end - start;
    return found.filter((span) => !staying.some((other) => liesWithin(span, other)));
  };
}

function isLabelled({ gaps, from }: Essence, start: number, text: string): boolean {
  const at = from[start] ?? 0;
  const [above = '', line = ''] = ['', ...text.slice(Math.max(at - LONGEST_LABELLED_LINE, 0), at).split('\n')]
    .slice(-2)
    .map(unquoted);
  const hasLabel = (before: string): boolean => fieldOf(before) === 'subject' || OWN_LABEL.test(before);
  // A long subject may be wrapped just before the title.
  return hasLabel(line) || (gaps[start] === WRAP && /[\]:]\s*$/.test(above) && hasLabel(above));
}
