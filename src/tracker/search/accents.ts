/** The ways to spell a case-folded word with and without its accents. */

const ASCII = /^\w*$/;

/**
 * Marks that writers leave out: accents, the vowel signs of Arabic and Hebrew, and the Arabic stroke that only stretches a
 * word. In other scripts, such as Devanagari, Thai and kana, a mark makes another word.
 */
const OPTIONAL_MARKS = /(?<=[\p{sc=Latin}\p{sc=Greek}\p{sc=Arabic}\p{sc=Hebrew}\u0640])\p{M}+|\u0640/gu;
/** A mark that remains apart from a Cyrillic letter shows the stress. Letters such as й are their own. */
const STRESS = /(?<=\p{sc=Cyrillic})[\u0300\u0301]/gu;

/** Letters that Unicode does not take apart. */
const PLAIN: Record<string, string> = {
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ħ: 'h',
  ŧ: 't',
  ı: 'i',
  ё: 'е',
};

/** How Germans and Scandinavians write these where a keyboard lacks them. */
const SPELT_OUT: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', ø: 'oe', å: 'aa' };

const replaced = (word: string, letters: Record<string, string>): string =>
  word.replace(/\W/gu, (letter) => letters[letter] ?? letter);

export function withoutAccents(word: string): string {
  if (ASCII.test(word)) return word;
  const bare = word.normalize('NFD').replace(OPTIONAL_MARKS, '').normalize().replace(STRESS, '');
  return replaced(bare, PLAIN) || word;
}

/** "müller" gives "muller", "mueller" and itself, in this order. Two words are the same if they share one. */
export function spellingsOf(word: string): string[] {
  if (ASCII.test(word)) return [word];
  return [...new Set([withoutAccents(word), withoutAccents(replaced(word, SPELT_OUT)), word])];
}

/** The accents by which a language's stemmer knows an ending. */
const IN_ENDINGS: Record<string, string> = {
  french: 'éè',
  spanish: 'áéíó',
  portuguese: 'áâãéêíõ',
  italian: 'àéìò',
  catalan: 'àéèíó',
};
const LONGEST_ENDING = 7;

/** What a searcher who leaves out accents may have meant: "reparee" is stemmed as a verb only if it is "reparée". */
export function withAccentedEndings(word: string, language: string): string[] {
  const guesses = Array.from(IN_ENDINGS[language] ?? '').flatMap((accented) =>
    [...word.matchAll(new RegExp(withoutAccents(accented), 'g'))]
      .filter(({ index }) => index >= word.length - LONGEST_ENDING)
      .map(({ index }) => word.slice(0, index) + accented + word.slice(index + 1)),
  );
  // The Portuguese -ção and -ções have two.
  return guesses.map((guess) => guess.replace(/c(?=ão$|ões$)/, 'ç'));
}

/** Case folding has made ı an i. The Turkish stemmer needs it back, and vowel harmony tells where it stood. */
export function withDotlessI(word: string): string {
  return word.replace(/(?<=[aou][^eöü]*)i/g, 'ı');
}
