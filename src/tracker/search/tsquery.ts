/** Writes terms as Postgres's tsquery. Words hold no punctuation, so none can be taken for an operator. */

import type { Forms } from './forms.js';
import type { Term } from './terms.js';
import { isHalfBigram } from './words.js';

export interface TextQuery {
  exact: string;
  /** Also true of a match with any further words added. Null if the query can be met by words that are absent. */
  loose: string | null;
}

export function textQuery(alternatives: Term[][], forms: Forms): TextQuery {
  const lexemes = ({ words }: Term, mark = ''): string[] =>
    words.map((word) =>
      any((forms.get(word) ?? [word]).map((form) => `'${mark}${form}'${isHalfBigram(word) ? ':*' : ''}`)),
    );

  function exactly(term: Term): string {
    const words = lexemes(term);
    // Where the index has marked a word as having too many positions, the phrase's words may stand anywhere.
    const crowded = all([...words, any(lexemes(term, '*'))]);
    const found = words.length > 1 ? any([words.join(' <-> '), crowded]) : words.join();
    return term.isNegated ? `!${found}` : found;
  }

  const needed = alternatives.map((terms) => terms.flatMap((term) => (term.isNegated ? [] : lexemes(term))));
  return {
    exact: any(alternatives.map((terms) => all(terms.map(exactly)))),
    loose: needed.every((words) => words.length > 0) ? any(needed.map(all)) : null,
  };
}

const all = (queries: string[]): string => `(${queries.join(' & ')})`;
const any = (queries: string[]): string => `(${queries.join(' | ')})`;
