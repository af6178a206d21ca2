import { readingsOf, type Span } from './essence.js';
import { passageFinder } from './passages.js';
import { type Finder, headingFinder, nameFinder, wordFinder } from './phrases.js';
import { REMOVED, type Sought, type TextKind } from './sought.js';

export interface Matcher {
  /** Spans of the text, in order, of which none overlaps another. A match of fewer than `shortest` letters is left out. */
  find(text: string, kind: TextKind, shortest?: number): Span[];
  files: ReadonlySet<string>;
  /** All that is sought is ASCII, which reads the same in every old charset. */
  isAscii: boolean;
}

/** A long text is read in windows that overlap, because its essence takes eleven bytes for each letter. */
const [WINDOW, OVERLAP] = [1024 * 1024, 64 * 1024];

export function matcherFor(sought: Sought): Matcher {
  const { words, names, headings, sparedHeadings, passages, spared, files } = sought;
  const given = (list: string[], make: (list: string[]) => Finder): Finder[] =>
    list.length > 0 ? [make(list)] : [];
  const address = given(names, nameFinder);
  const value = [...address, ...given(words, wordFinder)];
  const finders: Record<TextKind, Finder[]> = {
    address,
    value,
    heading: [...value, ...given(headings, (list) => headingFinder(list, sparedHeadings, false))],
    text: [
      ...value,
      ...given(headings, (list) => headingFinder(list, sparedHeadings, true)),
      ...given(passages, (list) => passageFinder(list, spared)),
    ],
  };

  function find(text: string, kind: TextKind, shortest = 0): Span[] {
    const spans: Span[] = [];
    for (let offset = 0; offset < text.length && finders[kind].length > 0; offset += WINDOW) {
      const window = text.slice(offset, offset + WINDOW + OVERLAP);
      // A window's edge may part a word. The next or the last window has that word whole.
      const [first, last] = [Math.sign(offset), window.length - Number(offset + window.length < text.length)];
      for (const essence of readingsOf(window))
        for (const [start, end] of finders[kind].flatMap((finder) => finder(essence, window))) {
          const [from = 0, to = 0] = [essence.from[start], essence.to[end - 1]];
          if (end - start >= shortest && from >= first && to <= last)
            spans.push([offset + from, offset + to]);
        }
      if (offset + window.length === text.length) break;
    }
    return joined(spans.filter((span) => !isWithinMark(text, span)));
  }

  const isAscii = ![words, names, headings, passages].flat().some((text) => /[^\0-\x7f]/.test(text));
  return { find, files: new Set(files), isAscii };
}

/** Redacting "move" must not match inside the mark "[removed]", which this or an earlier removal has left. */
function isWithinMark(text: string, [start, end]: Span): boolean {
  return (
    end - start <= REMOVED.length &&
    text.slice(Math.max(end - REMOVED.length, 0), start + REMOVED.length).includes(REMOVED)
  );
}

function joined(spans: Span[]): Span[] {
  const apart: Span[] = [];
  for (const [start, end] of spans.sort(([one], [other]) => one - other)) {
    const last = apart.at(-1);
    if (last && start < last[1]) last[1] = Math.max(last[1], end);
    else apart.push([start, end]);
  }
  return apart;
}

export function rewrite(matcher: Matcher, text: string, kind: TextKind): string | null {
  const spans = matcher.find(text, kind);
  if (spans.length === 0) return null;
  const kept = [0, ...spans.map(([, end]) => end)].map((start, index) =>
    text.slice(start, spans[index]?.[0]),
  );
  // A picture's mark cannot hold brackets.
  const rewritten = kept.join(REMOVED).replaceAll(`[image: ${REMOVED}]`, '[image: removed]');
  return rewritten === text ? null : rewritten;
}
