/** Reads what was typed into the search field: words, "a phrase", either `or` other, -without. */

import { plainWordsOf } from './words.js';

/** What stands between blanks or within quotes. Its words must follow each other, as those of `report.pdf` do. */
export interface Term {
  /** Without the punctuation around it. */
  text: string;
  words: string[];
  isNegated: boolean;
}

/** Phones and mail programs make quotes curly. */
const QUOTES = '"“”„';
/** Only a single dash right before a word negates, so `--force` and a pasted row of dashes do not. */
const TERM = new RegExp(
  String.raw`((?<!\S)-(?=[\p{L}\p{N}${QUOTES}]))?(?:[${QUOTES}]([^${QUOTES}]*)[${QUOTES}]?|([^\s${QUOTES}]+))`,
  'gu',
);

/** The French article in "l'imprimante" is no part of the word. Within quotes it is part of the phrase. */
const ELISION = /^(?:[cdjlmnst]|(?:jus|lors|puis)?qu)['’ʼ](?=\p{L}{2})/iu;

/** The alternatives, of which an item must match one in all its terms. */
export function readAlternatives(typed: string): Term[][] {
  const found = [...typed.matchAll(TERM)];
  const alternatives: Term[][] = [[]];
  for (const [index, [whole, minus, quoted, bare]] of found.entries()) {
    const text = quoted ?? bare ?? '';
    const words = plainWordsOf(quoted ?? text.replace(ELISION, ''));
    if (whole.toLowerCase() === 'or' && index > 0 && index < found.length - 1) alternatives.push([]);
    else if (words.length > 0)
      alternatives.at(-1)?.push({
        text: text.replace(/^[^\p{L}\p{N}_]+|[^\p{L}\p{M}\p{N}]+$/gu, ''),
        words,
        isNegated: minus !== undefined,
      });
  }
  return alternatives.filter((terms) => terms.length > 0);
}
