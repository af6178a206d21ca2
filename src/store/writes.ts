import type { Sql } from './pool.js';

interface Definition<Row> {
  /** Under this name `sql` finds the rows. */
  name: string;
  /** The fields of a row, as SQL column definitions. */
  columns: string;
  /** One or more `name as (…)` clauses. A call of `conflict()` in them undoes the whole commit. */
  sql: string;
  /** A query for the numbers that the database gave out, as a JSON object. */
  numbers?: string;
  /** The stored row that this one contends for. Locks are taken in this order, against deadlocks. */
  lock?: (row: Row) => string;
  /** Whether `sql` can take only one row for each `lock`. */
  exclusive?: boolean;
}

/** A row to be written. It is only a value until it is committed, so a dry run just drops it. */
export interface Write {
  definition: Omit<Definition<unknown>, 'lock'> & { id: number };
  row: object;
  lock: string;
}

export type Numbers = Record<string, number>;

let defined = 0;

export function defineWrite<Row extends object>(given: Definition<Row>): (row: Row) => Write {
  const definition = { ...given, id: defined++ };
  return (row) => ({ definition, row, lock: given.lock?.(row) ?? '' });
}

export function claimsOf(writes: Write[]): string[] {
  return writes
    .filter((write) => write.definition.exclusive)
    .map((write) => `${write.definition.id} ${write.lock}`);
}

/** Sends writes of any kinds as one prepared statement: one round trip, all or nothing. */
export async function runWrites(sql: Sql, writes: Write[]): Promise<Numbers> {
  const groups = new Map<Write['definition'], Write[]>();
  for (const write of writes) {
    const group = groups.get(write.definition);
    if (group) group.push(write);
    else groups.set(write.definition, [write]);
  }
  if (groups.size === 0) return {};
  const sorted = [...groups].sort(([one], [other]) => (one.name < other.name ? -1 : 1));
  const clauses = sorted.map(
    ([{ name, columns, sql: text }], index) =>
      `${name} as (select * from json_to_recordset($${index + 1}) as given(${columns})), ${text}`,
  );
  const numbers = sorted.flatMap(([definition]) =>
    definition.numbers ? `coalesce((${definition.numbers}), '{}')` : [],
  );
  const [row] = await sql.query<{ numbers: Numbers }>({
    name: `write ${sorted.map(([definition]) => definition.id).join(' ')}`,
    text: `with ${clauses.join(', ')} select ${[`'{}'::jsonb`, ...numbers].join(' || ')} as numbers`,
    values: sorted.map(([, group]) => JSON.stringify(group.sort(byLock).map((write) => write.row))),
  });
  return row?.numbers ?? {};
}

function byLock(one: Write, other: Write): number {
  return Number(one.lock > other.lock) - Number(one.lock < other.lock);
}
