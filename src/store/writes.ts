import type { Sql } from './pool.js';

interface Definition<Row> {
  /** The name of the table-like relation in which `sql` finds the rows. */
  name: string;
  columns: string;
  /** Text or bytea columns that may be long. They travel as plain bytes, which spares both sides their JSON. */
  bulky?: Record<string, 'text' | 'bytea'>;
  /** One or more `name as (…)` clauses. A call of `conflict()` in them undoes the whole statement. */
  sql?: string;
  /**
   * SQL that is true if a row, which it calls `given`, is already out of date. That row's commit then
   * conflicts, and the others in the batch go on. Unless it locks the row that it tests, this is only a cheap
   * shortcut, and `sql` must still call `conflict()` for a true race.
   */
  stale?: string;
  /** A query for the numbers that the database gave out, as a JSON object. */
  numbers?: string;
  /** The stored row that this one contends for. Locks are taken in this order, against deadlocks. */
  lock?: (row: Row) => string;
  /** Whether `sql` can take only one row for each `lock`. */
  exclusive?: boolean;
}

type Kind = Omit<Definition<unknown>, 'lock'> & { id: number };

/** A row to be written. It is only a value until it is committed, so a dry run just drops it. */
export interface Write {
  kind: Kind;
  row: object;
  lock: string;
}

/** The writes that stand or fall together. */
export type Unit = Write[];

export type Numbers = Record<string, number>;

export interface Written {
  numbers: Numbers;
  stale: Unit[];
}

let defined = 0;

export function defineWrite<Row extends object>(definition: Definition<Row>): (row: Row) => Write {
  const kind = { ...definition, id: defined++ };
  return (row) => ({ kind, row, lock: definition.lock?.(row) ?? '' });
}

export function exclusionsOf(unit: Unit): string[] {
  return unit.filter(({ kind }) => kind.exclusive).map(({ kind, lock }) => `${kind.id} ${lock}`);
}

/** Group commit: sends writes of any kinds as one prepared statement, with one round trip and one flush to disk. */
export async function runWrites(sql: Sql, units: Unit[]): Promise<Written> {
  const groups = new Map<Kind, { lock: string; json: string }[]>();
  const bulk = new Bulk();
  for (const [index, unit] of units.entries()) {
    for (const { kind, row, lock } of unit) {
      const group = groups.get(kind) ?? [];
      group.push({ lock, json: jsonOf(kind, row, index, bulk) });
      groups.set(kind, group);
    }
  }
  if (groups.size === 0) return { numbers: {}, stale: [] };
  const sorted = [...groups].sort(([one], [other]) => ascending(one.name, other.name));
  const { name, text } = statementFor(sorted.map(([kind]) => kind));
  const rows = sorted.map(([, group]) =>
    group.sort((one, other) => ascending(one.lock, other.lock)).map(({ json }) => json),
  );
  const values = [bulk.bytes(), ...rows.map((each) => `[${each.join()}]`)];
  const [result] = await sql.query<{ numbers: Numbers; stale: number[] }>({ name, text, values });
  return {
    numbers: result?.numbers ?? {},
    stale: units.filter((_unit, index) => result?.stale.includes(index)),
  };
}

/** The `bulky` values of one statement, end to end in one parameter. */
class Bulk {
  /** One message to many items travels once. */
  readonly #places = new Map<string | Buffer, [number, number]>();
  #size = 0;

  /** Gives the value's offset, from 1, and its length. */
  place(value: string | Buffer | undefined): [number, number] | null {
    if (value === undefined) return null;
    const place = this.#places.get(value) ?? [this.#size + 1, Buffer.byteLength(value)];
    if (!this.#places.has(value)) this.#size += place[1];
    this.#places.set(value, place);
    return place;
  }

  bytes(): Buffer {
    const bytes = Buffer.allocUnsafe(this.#size);
    let at = 0;
    for (const value of this.#places.keys())
      at += typeof value === 'string' ? bytes.write(value, at) : value.copy(bytes, at);
    return bytes;
  }
}

/** The unit's number is spliced into the JSON, because V8 is slow to extend a wide object and then serialise it. */
function jsonOf({ bulky }: Kind, row: object, unit: number, bulk: Bulk): string {
  const fields = (bulky ? { ...row } : row) as Record<string, unknown>;
  for (const column in bulky) fields[column] = bulk.place(fields[column] as string | Buffer | undefined);
  return `{"unit":${unit},${JSON.stringify(fields).slice(1)}`;
}

const statements = new Map<string, string>();

function statementFor(kinds: Kind[]): { name: string; text: string } {
  const name = `write ${kinds.map((kind) => kind.id).join(' ')}`;
  const text = statements.get(name) ?? compose(kinds);
  statements.set(name, text);
  return { name, text };
}

function compose(kinds: Kind[]): string {
  const rowsOf = (kind: Kind): string => {
    const places = Object.keys(kind.bulky ?? {}).map((column) => `, ${column} integer[]`);
    return `json_to_recordset($${kinds.indexOf(kind) + 2}) as given(unit integer, ${kind.columns}${places.join('')})`;
  };
  const namesOf = (kind: Kind): string => {
    const bulky = Object.entries(kind.bulky ?? {}).map(([column, type]) => {
      const bytes = `substring($1 from ${column}[1] for ${column}[2])`;
      return `, ${type === 'text' ? `convert_from(${bytes}, 'UTF8')` : bytes} as ${column}`;
    });
    return kind.columns.replace(/ [\w[\]]+(?=,|$)/g, '') + bulky.join('');
  };
  const stale = kinds.flatMap((kind) =>
    kind.stale ? `array(select unit from ${rowsOf(kind)} where ${kind.stale})` : [],
  );
  const numbers = kinds.flatMap((kind) => (kind.numbers ? `coalesce((${kind.numbers}), '{}')` : []));
  const clauses = kinds.flatMap((kind) => [
    `${kind.name} as (select ${namesOf(kind)} from ${rowsOf(kind)} where unit <> all ((table stale)::integer[]))`,
    ...(kind.sql ? [kind.sql] : []),
  ]);
  // Postgres rejects a parameter that is never used, so `bytes` mentions $1 even if no row has a long value.
  return `with bytes as (select $1::bytea), stale as materialized (select ${[`'{}'::integer[]`, ...stale].join(' || ')}), ${clauses.join(', ')}
    select (table stale) as stale, ${[`'{}'::jsonb`, ...numbers].join(' || ')} as numbers`;
}

function ascending(one: string, other: string): number {
  return Number(one > other) - Number(one < other);
}
