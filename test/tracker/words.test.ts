import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spellingsOf } from '../../src/tracker/search/accents.js';
import { plainWordsOf, wordsOf } from '../../src/tracker/search/words.js';
import { masked } from '../../src/views/masking.js';

test('however a character is folded, it gives words that a tsvector takes as they are', () => {
  const characters = Array.from({ length: 0x20000 }, (_, point) => String.fromCodePoint(point));
  const changing = characters.filter((each) => each.normalize('NFKC').toUpperCase() !== each);
  const words = plainWordsOf([...characters, ...changing.map((each) => each.repeat(100))].join(' '));
  expect(words.length).toBeGreaterThan(50_000);
  expect(
    words
      .flatMap(spellingsOf)
      .filter((word) => Buffer.byteLength(word) > 2040 || !/^[\p{L}\p{M}\p{N}]+$/u.test(word)),
  ).toEqual([]);
});

test('no word that the pages mask is open to visitors', () => {
  const bits = [...Array.from('@.-_+ \n"\ufeff\u00a0\u200b\u0301²紙éa'), '@', '%40', 'secret'];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...bits), { maxLength: 12 }), (drawn) => {
      const text = drawn.join('');
      const open = [...wordsOf(text)].flatMap((word) => (word.isDomain ? [] : word.text));
      expect(plainWordsOf(masked(['tracker@localhost'], text))).toEqual(expect.arrayContaining(open));
    }),
    { numRuns: 10_000, seed: 1 },
  );
});
