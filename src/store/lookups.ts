import { batched } from './batch.js';
import type { Sql } from './pool.js';

/** Answers lookups by key. All that are asked at the same time travel in one statement. */
export type Reader = (lookup: Lookup, key: string) => Promise<unknown>;

interface Lookup {
  id: number;
  sql: string;
}

interface Question {
  lookup: Lookup;
  key: string;
}

type Answers = Map<Lookup, Map<string, unknown>>;

let defined = 0;

/** `sql` selects at most one JSON value for the text `asked.key`. */
export function defineLookup<Found>(sql: string): (reader: Reader, key: string) => Promise<Found | null> {
  const lookup = { id: defined++, sql };
  return (reader, key) => reader(lookup, key) as Promise<Found | null>;
}

export function batchedReader(sql: Sql): Reader {
  const ask = batched({ run: (questions: Question[]) => answer(sql, questions), most: 1000 });
  return async (lookup, key) => (await ask({ lookup, key })).get(lookup)?.get(key);
}

/** Asks each question once, so that one decision sees one state and can fetch ahead what it will need. */
export function remembering(reader: Reader): Reader {
  const known = new Map<string, Promise<unknown>>();
  return (lookup, key) => {
    const question = `${lookup.id} ${key}`;
    const answer = known.get(question) ?? reader(lookup, key);
    known.set(question, answer);
    return answer;
  };
}

async function answer(sql: Sql, questions: Question[]): Promise<Answers> {
  const answers: Answers = new Map();
  for (const { lookup, key } of questions) {
    answers.set(lookup, (answers.get(lookup) ?? new Map<string, unknown>()).set(key, null));
  }
  const asked = [...answers].sort(([one], [other]) => one.id - other.id);
  const columns = asked.map(
    ([lookup], index) =>
      `(select json_agg(json_build_array(asked.key, (${lookup.sql})))
        from unnest($${index + 1}::text[]) as asked(key)) as "${lookup.id}"`,
  );
  const [row] = await sql.query<Record<number, [string, unknown][]>>({
    name: `read ${asked.map(([lookup]) => lookup.id).join(' ')}`,
    text: `select ${columns.join(', ')}`,
    values: asked.map(([, keys]) => [...keys.keys()]),
  });
  for (const [lookup] of asked) answers.set(lookup, new Map(row?.[lookup.id]));
  return answers;
}
