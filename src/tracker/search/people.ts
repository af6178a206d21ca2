/** Finds users by the words of their names. */

import type { Sql } from '../../store/pool.js';
import { byIndexOnly } from '../query/access-condition.js';
import type { Tracker } from '../tracker.js';
import { spellingsOf, withoutAccents } from './accents.js';
import { isHalfBigram, plainWordsOf } from './words.js';

export interface Namesake {
  username: string;
  words: string[];
}

/** SQL, on `users`. */
export const AWAITS_INDEXING = '(words is null or has_old_words)';

/** Newest first. A user who is being changed is skipped, because that change may wait for the lock on the search index. */
export async function indexPeople(sql: Sql, most: number): Promise<void> {
  const users = await sql.query<{ username: string; name: string }>(
    `select username, name from users where ${AWAITS_INDEXING} order by created desc limit $1 for no key update skip locked`,
    [most],
  );
  if (users.length === 0) return;
  const namesakes = users.map(({ username, name }): Namesake => ({
    username,
    words: [...new Set(plainWordsOf(`${username} ${name}`).flatMap(spellingsOf).flatMap(withHalf))],
  }));
  await sql.query(
    `update users set words = given.words, has_old_words = false
     from json_to_recordset($1) as given(username text, words text[])
     where users.username = given.username`,
    [JSON.stringify(namesakes)],
  );
}

/** A query can end at any character of an unspaced name, such as after the surname. */
function withHalf(word: string): string[] {
  const [first = ''] = word;
  return isHalfBigram(first) ? [word, first] : [word];
}

/**
 * LIKE patterns, all of which a user's `words`, joined, must fit for a name to have these parts, accents aside. Null for
 * what is no part of a name, such as an address.
 */
export function namePatterns(typed: string): string[] | null {
  const words = /^[\p{L}\p{M} -]+$/u.test(typed) ? plainWordsOf(typed) : [];
  return words.length > 0 ? words.map((word) => `%${withoutAccents(word)}%`) : null;
}

/**
 * The users who have any of these words, the best matches first. A word counts for less the more users have it (inverse
 * document frequency), so that "com" does not crowd out a surname.
 */
export function findNamesakes(tracker: Tracker, words: string[], most: number): Promise<Namesake[]> {
  return byIndexOnly(
    tracker,
    `select username, array_agg(word) as words from (
       select username, word, 1::float / count(*) over (partition by word) as weight
       from users, unnest(words) as word where words && $1 and word = any ($1)) as matches
     group by username order by sum(weight) desc, username limit $2`,
    [words, most],
  );
}
