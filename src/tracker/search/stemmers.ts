/**
 * The languages in which words are stemmed. They are stored with the index, so that processes with different
 * configurations still index and search alike.
 */

import type { Sql } from '../../store/pool.js';

export interface Stemmer {
  /** Snowball's name for it, such as `german`. */
  language: string;
  dictionary: string;
}

/** Every tracker stems it, because so many product names and error messages are in it. */
const ENGLISH = 'english';
const POSTGRES = `current_setting('server_version_num')::integer / 10000`;

/** SQL for the dictionary of `language`, or null if this Postgres has none. Ours come first, because they have no stop words. */
const DICTIONARY = `coalesce(
  (select oid from pg_ts_dict
   where dictname = (language || '_stems')::name and dictnamespace = to_regnamespace(quote_ident(current_schema()))),
  (select oid from pg_ts_dict
   where dictname = (language || '_stem')::name and dictnamespace = 'pg_catalog'::regnamespace))::regdictionary::text`;

/** English is the first. */
export function readStemmers(sql: Sql): Promise<Stemmer[]> {
  return sql.query(
    `select * from (select language, ${DICTIONARY} as dictionary from search_stemming, unnest(languages) as language) as stored
     where dictionary is not null order by language <> '${ENGLISH}', language`,
  );
}

export interface Wish {
  /** Such as `de` and `pt-BR`. */
  tags: readonly string[];
  /** What becomes of the languages that are stemmed now and are not among these. */
  others: 'stay' | 'go';
}

/** The languages to store for this wish, or null if the index is made as it should be. */
export async function changedLanguages(sql: Sql, { tags, others }: Wish): Promise<string[] | null> {
  const [changed] = await sql.query<{ wanted: string[] }>(
    `select wanted from search_stemming, lateral (select array(
       select distinct language from unnest($1::text[] || case when $2 then languages end) as language
       where ${DICTIONARY} is not null) as wanted) as wish
     where not (wanted @> languages and wanted <@ languages and postgres = ${POSTGRES})`,
    [[ENGLISH, ...tags.flatMap(snowballNameOf)], others === 'stay'],
  );
  return changed?.wanted ?? null;
}

/** The caller must hold the lock on the search index. */
export async function storeLanguages(sql: Sql, languages: string[]): Promise<void> {
  await sql.query(`update search_stemming set languages = $1, postgres = ${POSTGRES}`, [languages]);
  await sql.query('select index_items_anew()');
}

/** Snowball goes by the English name, and by its first word for "Norwegian Bokmål". */
function snowballNameOf(tag: string): string[] {
  const [code] = /^[a-z]{2,3}\b/i.exec(tag) ?? [];
  if (!code || code === 'en') return [];
  const name = new Intl.DisplayNames('en', { type: 'language' }).of(code) ?? '';
  return name.toLowerCase().split(' ', 1);
}
