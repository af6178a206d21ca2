/**
 * A word's forms are its stems, in each language and of each spelling, without their accents. A search finds a word with
 * which it shares a form. So nobody has to tell which language a text is in.
 */

import type { Sql } from '../../store/pool.js';
import { mapGently } from '../../threads/gently.js';
import { spellingsOf, withAccentedEndings, withDotlessI, withoutAccents } from './accents.js';
import type { Stemmer } from './stemmers.js';
import { isUnspaced } from './words.js';

/** Each word's forms, the most needed first. */
export type Forms = ReadonlyMap<string, string[]>;

/** A spelling, and the place in the list of the stemmer that is to stem it. */
type Attempt = [spelling: string, stemmer: number];

export async function indexedForms(sql: Sql, stemmers: Stemmer[], words: Iterable<string>): Promise<Forms> {
  const stems = await stemsOf(sql, stemmers, words, (word) => attemptsAt(word, stemmers));
  return new Map(
    await mapGently(stems, ([word, found]) => [word, distinct(distinct(found).map(withoutAccents))]),
  );
}

export async function soughtForms(sql: Sql, stemmers: Stemmer[], words: string[]): Promise<Forms> {
  const stems = await stemsOf(sql, stemmers, words, (word) => [
    ...attemptsAt(word, stemmers),
    ...stemmers.flatMap(({ language }, place) =>
      withAccentedEndings(word, language).map((guess): Attempt => [guess, place]),
    ),
  ]);
  return new Map(
    stems.map(([word, found]) => {
      // An item that has not been indexed since an upgrade has only this: the English stem, with its accents.
      const former = found[spellingsOf(word).indexOf(word)] ?? word;
      return [word, distinct([...found.map(withoutAccents), former])];
    }),
  );
}

const distinct = (forms: string[]): string[] => [...new Set(forms)];

const inEnglish = (word: string): Attempt[] => spellingsOf(word).map((spelling) => [spelling, 0]);

/** Every spelling in English comes first, because those forms alone let "Muller" and "Mueller" find "Müller". */
function attemptsAt(word: string, stemmers: Stemmer[]): Attempt[] {
  const attempts = inEnglish(word);
  for (const [spelling] of attempts.toReversed())
    for (const [place, { language }] of stemmers.entries())
      if (place > 0) attempts.push([language === 'turkish' ? withDotlessI(spelling) : spelling, place]);
  return attempts;
}

const hasStem = (word: string): boolean => !/\d/.test(word) && !isUnspaced(word);

/** Each word with the outcome of its attempts. Postgres is asked once, and for each spelling once. */
async function stemsOf(
  sql: Sql,
  stemmers: Stemmer[],
  words: Iterable<string>,
  attemptsOf: (word: string) => Attempt[],
): Promise<[word: string, stems: string[]][]> {
  const asked = new Set<string>();
  const planned = await mapGently([...new Set(words)], (word) => {
    if (!hasStem(word)) return { word, attempts: inEnglish(word) };
    const attempts = attemptsOf(word);
    for (const [spelling] of attempts) asked.add(spelling);
    return { word, attempts };
  });
  const columns = stemmers.map((_, place) => `(ts_lexize($${place + 2}::regdictionary, spelling))[1]`);
  const rows = await sql.query<{ spelling: string; stems: string }>(
    `select spelling, concat(${columns.join(`, ' ', `)}) as stems from string_to_table($1, ' ') as spelling`,
    [[...asked].join(' '), ...stemmers.map(({ dictionary }) => dictionary)],
  );
  const known = new Map(await mapGently(rows, ({ spelling, stems }) => [spelling, stems.split(' ')]));
  const stemOf = ([spelling, stemmer]: Attempt): string => {
    const stem = known.get(spelling)?.[stemmer] ?? '';
    return stem === '' ? spelling : stem;
  };
  return mapGently(planned, ({ word, attempts }) => [word, attempts.map(stemOf)]);
}
