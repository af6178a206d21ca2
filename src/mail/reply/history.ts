import { trimLines } from '../strings.js';
import { findAttribution } from './attribution.js';
import { classifyLines, type Kind } from './lines.js';
import { unquoted } from './quote-marks.js';
import { fieldOf } from './quoted-headers.js';

const MOST_LINES = 20_000;

export interface Quotation {
  text: string;
  /** Nothing marks it as quoted, so it is the author's own, or a paste. */
  isOwn: boolean;
  /** It has quote marks, and an attribution stands above it. Other lines may be the author's own paste. */
  isAttributed: boolean;
  /** For history without quote marks: the line that says who wrote that mail. */
  source: string | null;
}

/** Whether a reply, already without its trailing history, still holds lines that are not the author's. */
export function hasQuotations(reply: string): boolean {
  return classifyLines(reply.split('\n', MOST_LINES), new Map(), true).some(
    (kind) => kind !== 'own' && kind !== 'empty',
  );
}

/** A reply without the lines that `isUnwanted` picks, in order, and without an attribution that is left over. */
export function withoutQuotations(reply: string, isUnwanted: (line: Quotation) => boolean): string {
  const lines = reply.split('\n');
  const examined = lines.slice(0, MOST_LINES);
  const kinds = classifyLines(examined, new Map(), true);
  const bare = examined.map(unquoted);
  // Apple Mail quotes its own attribution.
  const attribution = kinds.findIndex(
    (kind, index) =>
      kind === 'attribution' ||
      (kind === 'quoted' && findAttribution(bare, index, 0)?.certainty === 'certain'),
  );
  const sources = sourcesOf(bare, kinds);
  const isDropped = kinds.map((kind, index) => {
    const isAttributed = kind === 'quoted' && attribution >= 0 && index >= attribution;
    const line = {
      text: bare[index] ?? '',
      isOwn: kind === 'own',
      isAttributed,
      source: sources[index] ?? null,
    };
    return isUnwanted(line) && kind !== 'empty' && kind !== 'attribution';
  });
  if (!isDropped.includes(true)) return reply;

  const isKeptQuotation = (index: number): boolean =>
    kinds[index] === 'quoted' && !isDropped[index] && bare[index]?.trim() !== '';
  const quotesAnything = kinds.some((_kind, index) => isKeptQuotation(index));
  const kept = lines.filter((_line, index) => {
    if (kinds[index] === 'attribution') return quotesAnything;
    if (kinds[index] !== 'quoted') return !isDropped[index];
    return (
      isKeptQuotation(index) ||
      (!isDropped[index] && isKeptQuotation(index - 1) && isKeptQuotation(index + 1))
    );
  });
  return trimLines(kept.join('\n').replace(/\n{3,}/g, '\n\n'));
}

function sourcesOf(lines: string[], kinds: Kind[]): (string | null)[] {
  const start = kinds.indexOf('history');
  if (start < 0) return [];
  const namesAuthor = (line: string, index: number): boolean =>
    index >= start &&
    (fieldOf(line) === 'from' || findAttribution(lines, index, start)?.certainty === 'certain');
  // A rule or a separator above the first heading belongs to that mail.
  let source = lines.find(namesAuthor) ?? '';
  return lines.map((line, index) =>
    index < start ? null : (source = namesAuthor(line, index) ? line : source),
  );
}
