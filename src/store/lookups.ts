import { batched } from './batch.js';
import type { Sql } from './pool.js';

/** Looks up facts by key. Concurrent lookups are batched into one statement. */
export type Facts = (lookup: Lookup, key: string) => Promise<unknown>;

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
export function defineLookup<Found>(sql: string): (facts: Facts, key: string) => Promise<Found | null> {
  const lookup = { id: defined++, sql };
  return (facts, key) => facts(lookup, key) as Promise<Found | null>;
}

/** Its key is a whole statement with its values. */
const ALONE: Lookup = { id: defined++, sql: '' };

/** For a lookup that has several arguments or may be slow. It is sent alone, so that it holds up no other lookup. */
export function askAlone<Row>(facts: Facts, statement: string, values: unknown[]): Promise<Row[]> {
  return facts(ALONE, JSON.stringify([statement, values])) as Promise<Row[]>;
}

export function batchedFacts(sql: Sql, forSlow: Sql): Facts {
  const ask = batched({ run: (questions: Question[]) => answer(sql, questions), most: 1000 });
  return (lookup, key) =>
    lookup === ALONE
      ? forSlow.query(...(JSON.parse(key) as [string, unknown[]]))
      : ask({ lookup, key }).then((answers) => answers.get(lookup)?.get(key));
}

/** Memoises lookups, so that one decision sees one state and can prefetch what it will need. */
export function remembering(facts: Facts): Facts {
  const known: (Map<string, Promise<unknown>> | undefined)[] = [];
  return (lookup, key) => {
    const answers = (known[lookup.id] ??= new Map<string, Promise<unknown>>());
    const answer = answers.get(key) ?? facts(lookup, key);
    answers.set(key, answer);
    return answer;
  };
}

async function answer(sql: Sql, questions: Question[]): Promise<Answers> {
  const answers: Answers = new Map();
  for (const { lookup, key } of questions) {
    answers.set(lookup, (answers.get(lookup) ?? new Map<string, unknown>()).set(key, null));
  }
  const asked = [...answers].sort(([one], [other]) => one.id - other.id);
  const name = `read ${asked.map(([lookup]) => lookup.id).join(' ')}`;
  const text = statements.get(name) ?? compose(asked.map(([lookup]) => lookup));
  statements.set(name, text);
  const [row] = await sql.query<{ found: unknown[][] }>({
    name,
    text,
    values: asked.map(([, keys]) => [...keys.keys()]),
  });
  for (const [index, [, keys]] of asked.entries()) {
    let position = 0;
    for (const key of keys.keys()) keys.set(key, row?.found[index]?.[position++]);
  }
  return answers;
}

const statements = new Map<string, string>();

function compose(lookups: Lookup[]): string {
  const lists = lookups.map(
    ({ sql }, index) => `array(select (${sql}) from unnest($${index + 1}::text[]) as asked(key))`,
  );
  return `select json_build_array(${lists.join(', ')}) as found`;
}
