/**
 * Splits text into words, for the index and for a query alike, whatever the database's locale. A change to what it gives
 * needs a migration that says `select index_anew()`.
 */

export interface Word {
  /** Case-folded, and made of letters, marks and digits only. */
  text: string;
  /** It belongs to the domain of an address, which the pages mask for visitors. */
  isDomain: boolean;
}

/** A longer run of letters counts as several words. Postgres takes 2,046 bytes, and folding makes at most 30 of a letter. */
const LONGEST_WORD = 64;

/** Scripts that put no blanks between words, or in Korean between a word and its particles. */
const UNSPACED_SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar']
  .map((script) => String.raw`\p{Script=${script}}`)
  .join('');
/** Unicode gives these to no one script: Japanese marks for a long vowel and, in half width, for voicing. */
const KANA_MARKS = String.raw`\u30fc\uff70\uff9e\uff9f`;

/** Unicode counts one apostrophe, U+02BC, as a letter. */
const LETTER = String.raw`[[\p{L}\p{Nl}\p{Nd}]--\u02bc--\p{Extended_Pictographic}--\p{Default_Ignorable_Code_Point}]`;
const UNSPACED = String.raw`[[[${UNSPACED_SCRIPTS}${KANA_MARKS}]&&${LETTER}]--\p{Nd}]`;
const SPACED = `[${LETTER}--${UNSPACED}]`;
/** Accents, and what is invisible, such as a soft hyphen. The zero-width space does end a word. */
const WITHIN = String.raw`[[\p{Mn}\p{Mc}\p{Cf}]--\u200b]`;

/** An at sign, and ahead of it the domain. That must take in all that `views/masking.ts` masks. */
const AT = String.raw`(?<=[^ \t\r\n])(?:@|%40)(?=([\p{L}\p{M}\p{N}\p{Cf}.\-]{1,1000}))`;

/** How an unspaced run goes on. Mail programs wrap such text anywhere, also within a word. */
const SEQUEL = String.raw`(?=(?:\r?\n)?(${UNSPACED}[${UNSPACED}${WITHIN}]{0,2})|)`;

const RUN = new RegExp(
  `${AT}|(${UNSPACED}[${UNSPACED}${WITHIN}]{0,2000})${SEQUEL}|${SPACED}[${SPACED}${WITHIN}]{0,${LONGEST_WORD - 1}}`,
  'gv',
);
const ONE_UNSPACED = new RegExp(`^[${UNSPACED}${WITHIN}]$`, 'v');
const ANY_UNSPACED = new RegExp(UNSPACED, 'v');

/** A generator, so that a long text can be split a little at a time. */
export function* wordsOf(text: string): Generator<Word, void> {
  let domainEnd = 0;
  for (const { 0: run, 1: domain, 2: unspaced, 3: sequel = '', index } of text.matchAll(RUN)) {
    const isDomain = index < domainEnd;
    if (domain) domainEnd = index + run.length + domain.length;
    else if (unspaced)
      for (const bigram of bigramsOf(folded(run), folded(sequel))) yield { text: bigram, isDomain };
    else yield { text: folded(run), isDomain };
  }
}

export function plainWordsOf(text: string): string[] {
  return Array.from(wordsOf(text), (word) => word.text);
}

export function isUnspaced(word: string): boolean {
  return ANY_UNSPACED.test(word);
}

/** Whether this is a single character of an unspaced script. The index has it as the start of a bigram. */
export function isHalfBigram(word: string): boolean {
  return ONE_UNSPACED.test(word);
}

/** Each character with the next, and the last one alone if nothing follows. Any part of the run is then a phrase of these. */
function bigramsOf(run: string, [following = '']: string): string[] {
  const characters = Array.from(run);
  return characters.map((character, index) => character + (characters[index + 1] ?? following));
}

/** JavaScript has no case folding. The way through upper case gives it: ß meets ss, and Turkish ı meets i. */
function folded(run: string): string {
  if (/^\w*$/.test(run)) return run.toLowerCase();
  return run
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .normalize('NFKC')
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replaceAll('ς', 'σ')
    .replaceAll('i\u0307', 'i')
    .replace(/[^\p{L}\p{M}\p{N}]/gu, '')
    .normalize();
}
