import type { Property } from '../config/policy.js';
import type { Value } from '../security/grant.js';
import { inBatches } from '../store/batch.js';
import type { Sql } from '../store/pool.js';
import { WORD_KEYS } from '../language/words.js';
import { MODERATION, type PropertyChange } from '../tracker/change/change.js';
import type { Values } from '../tracker/items.js';
import { isRefusal } from '../tracker/refusals.js';
import type { Rules } from '../tracker/tracker.js';
import { parseScalar, typeToShow } from '../tracker/values.js';
import { type Table, type TableName, tables, type Treatment } from './columns.js';
import type { Search } from './search/search.js';
import { REMOVED, type TextKind } from './search/sought.js';

export type Columns = Record<string, unknown>;

export interface Row {
  table: TableName;
  key: string;
  /** The key and the class of the item that readers see it on. */
  item: string | null;
  class: string | null;
  /** A checksum of the columns when they were fetched, for optimistic locking. */
  was: string;
  size: number;
  before: Columns;
  after: Columns;
}

export type Edit = (row: Row) => Columns;

/** Our own words within JSON, without which a mail could not be sent or decided again. */
const OUR_KEYS = ['template', 'interest', 'room', 'via', 'trust', 'arrived', 'language', ...WORD_KEYS];
const NOT_REWRITTEN: Treatment[] = ['bytes', 'derived', 'user', 'with its row'];

function describe(name: TableName): Required<Omit<NonNullable<Table['search']>, 'onItems'>> & {
  columns: [string, Treatment][];
  list: string;
} {
  const { personal = {}, search }: Table = tables[name];
  const columns = Object.entries(personal).filter(([, treatment]) => !NOT_REWRITTEN.includes(treatment));
  const list = columns.map(([column]) => `${name}.${column}`).join(', ');
  return { key: '', size: '500', item: 'null', ...search, columns, list };
}

export interface Listed {
  key: string;
  size: number;
}

/** `rest` follows `where`. */
export function listRows(sql: Sql, table: TableName, rest: string, values: unknown[]): Promise<Listed[]> {
  const { key, size } = describe(table);
  return sql.query(`select ${key}::text as key, ${size} as size from ${table} where ${rest}`, values);
}

export async function searchRows(
  search: Search,
  table: TableName,
  listed: Listed[],
  edit?: Edit,
): Promise<Row[]> {
  const { tracker, sought } = search;
  const titles = new Set(sought.headings);
  const found: Row[] = [];
  for (const batch of inBatches(listed)) {
    const rows = await readRows(tracker.db, table, batch);
    const texts: [string, TextKind][] = [];
    for (const row of rows) mapTexts(tracker, row, titles, (text, kind) => (texts.push([text, kind]), text));
    const rewritten = (await search.run('rewriteText', texts)).values();
    for (const row of rows) {
      row.after = mapTexts(tracker, row, titles, (text) => rewritten.next().value ?? text);
      row.after = edit?.(row) ?? row.after;
      if (changedColumns(row).length > 0) found.push(row);
    }
  }
  return found;
}

export function changedColumns({ before, after }: Row): string[] {
  const differs = (one: unknown, other: unknown): boolean =>
    one !== other && (typeof one === 'string' || JSON.stringify(one) !== JSON.stringify(other));
  return Object.keys(before).filter((column) => differs(before[column], after[column]));
}

async function readRows(sql: Sql, table: TableName, listed: Listed[]): Promise<Row[]> {
  const { key, size, item, columns, list } = describe(table);
  const rows = await sql.query<Columns & { facts: Omit<Row, 'before' | 'after'> }>(
    `select ${list}, json_build_object(
       'table', $2::text, 'key', ${table}.${key}::text, 'size', ${size}, 'was', md5(row(${list})::text),
       'item', ${item}, 'class', (select class from items as own where own.key = ${item})) as facts
     from ${table} where ${key} = any ($1)`,
    [listed.map((row) => row.key), table],
  );
  return rows.map((row) => {
    const before = Object.fromEntries(columns.map(([column]) => [column, row[column]]));
    return { ...row.facts, before, after: before };
  });
}

/** The row's columns, with each string that is searched passed through `map`. A title goes whole or not at all. */
function mapTexts(
  { classes }: Rules,
  row: Row,
  titles: Set<string>,
  map: (text: string, kind: TextKind) => string,
): Columns {
  const properties = classes.get(row.class ?? '')?.properties;
  function inValue(name: string, value: Value): Value {
    if (name === 'title' && titles.has(value as string)) return REMOVED;
    if (name === 'creator' || name === MODERATION) return value;
    return mapStrings(value, (text) => (isFreeText(properties?.get(name), text) ? map(text, 'value') : text));
  }
  function inColumn(value: unknown, treatment: Treatment): unknown {
    if (treatment === 'actor') return value;
    if (treatment === 'properties')
      return Object.fromEntries(
        Object.entries(value as Values).map(([name, each]) => [name, inValue(name, each)]),
      );
    if (treatment === 'changes') return mapChanges(value as PropertyChange[], inValue);
    return mapStrings(value, (text) => map(text, treatment as TextKind));
  }
  return Object.fromEntries(
    describe(row.table).columns.map(([column, treatment]) => [
      column,
      inColumn(row.before[column], treatment),
    ]),
  );
}

export function mapChanges(
  changes: PropertyChange[],
  map: (property: string, value: Value) => Value,
): PropertyChange[] {
  return changes.map((change) => ({
    ...change,
    from: map(change.property, change.from),
    to: map(change.property, change.to),
  }));
}

export function mapStrings<T>(value: T, map: (text: string) => string): T {
  if (typeof value === 'string') return map(value) as T;
  if (Array.isArray(value)) return value.map((each: unknown) => mapStrings(each, map)) as T;
  if (value === null || typeof value !== 'object') return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]: [string, unknown]) => [
      key,
      OUR_KEYS.includes(key) ? each : mapStrings(each, map),
    ]),
  ) as T;
}

/** Optimistic locking: a row that has changed since it was fetched is skipped, and the next search finds it again. */
export async function saveRows(sql: Sql, table: TableName, rows: Row[]): Promise<void> {
  if (rows.length === 0) return;
  const { key, columns, list } = describe(table);
  const names = columns.map(([column]) => column);
  await sql.query(
    `update ${table} set (${names.join(', ')}) = row(${names.map((name) => `given.${name}`).join(', ')})
     from json_array_elements($1) as element, json_populate_record(null::${table}, element) as given
     where ${table}.${key} = any ($2) and ${table}.${key} = given.${key} and md5(row(${list})::text) = element ->> 'was'`,
    [
      JSON.stringify(rows.map((row) => ({ was: row.was, [key]: row.key, ...row.after }))),
      rows.map((row) => row.key),
    ],
  );
}

/**
 * A user's name or a status must stay valid, whatever letters it shares with the words. What was typed before its
 * property got another type is still free text.
 */
function isFreeText(property: Property | undefined, text: string): boolean {
  if (!property || property.type === 'text') return true;
  if (property.type === 'user') return /\s/.test(text);
  return typeToShow(property.type, text) === 'text' || isRefusal(parseScalar('', property, text));
}
