/** Writes words as Postgres's tsvector. All the forms of a word share its position, so a phrase may go by any of them. */

import type { Forms } from './forms.js';
import type { Word } from './words.js';

const LEAST_SIZE = 5;
/** Together, a word's forms take up at most this many times its size. It takes many languages to come near that. */
const ROOM_FOR_FORMS = 10;
/** What a tsvector needs for a form besides its letters. */
const OVERHEAD = 5;

export const sizeOfWord = (text: string): number => Math.max(Buffer.byteLength(text), LEAST_SIZE);

/** With the gap before them. */
export const sizeOf = (words: Word[]): number =>
  words.reduce((sum, { text }) => sum + sizeOfWord(text), LEAST_SIZE);

/**
 * Each text begins with a gap, so that no phrase runs on from one into the next. A word of an address's domain gets the
 * weight A, by which it is kept from visitors.
 */
export function vectorOf(texts: Word[][], forms: Forms): string {
  const places = new Map<string, string>();
  let position = 0;
  for (const words of texts) {
    if (words.length > 0) position++;
    for (const { text, isDomain } of words) {
      const earlier = places.get(text);
      places.set(text, `${earlier ? `${earlier},` : ''}${++position}${isDomain ? 'A' : ''}`);
    }
  }
  let vector = '';
  for (const [word, positions] of places) {
    let room = ROOM_FOR_FORMS * sizeOfWord(word);
    for (const form of forms.get(word) ?? [])
      if ((room -= Buffer.byteLength(form) + OVERHEAD) >= 0) vector += `'${form}':${positions} `;
  }
  return vector;
}
