/** Puts one user name in the place of another, in every column that `columns.ts` lists as naming a user. */

import type { Sql } from '../store/pool.js';
import type { Rules } from '../tracker/tracker.js';
import { allTables, type Table, type Treatment, typed } from './columns.js';

export interface Renaming {
  from: string;
  into: string;
}

/**
 * In all SQL here, `$1` is the name that goes and `$2` the one that stays. `$3` lists, by class, the properties that
 * hold users, and `$4` is the id from which rows count as the latest.
 */
const [FROM, INTO] = ['to_jsonb($1::text)', 'to_jsonb($2::text)'];

/** A list that had both names has one afterwards, where the first of them stood. */
const renamedValue = (value: string): string => `case
  when ${value} = ${FROM} then ${INTO}
  when ${value} @> ${FROM} then (
    select jsonb_agg(member order by first) from (
      select case when element = ${FROM} then ${INTO} else element end as member, min(place) as first
      from jsonb_array_elements(${value}) with ordinality as elements(element, place) group by 1) as members)
  else ${value} end`;

interface Rewrite {
  /** True of a row that has the name in this column. */
  test: string;
  assignment: string;
}

const plainName = (column: string): Rewrite => ({
  test: `${column} = $1`,
  assignment: `${column} = case when ${column} = $1 then $2 else ${column} end`,
});

const rewrites: Partial<Record<Treatment, (column: string) => Rewrite>> = {
  user: plainName,
  actor: plainName,
  properties: (column) => ({
    test: `${column} @> any (array(
      select jsonb_build_object(name, value)
      from jsonb_each($3) as classes(class, names), jsonb_array_elements_text(names) as listed(name),
        unnest(array[${FROM}, jsonb_build_array($1::text)]) as forms(value)))`,
    assignment: `version = version + 1, ${column} = (
      select jsonb_object_agg(name, case when $3 -> class ? name then ${renamedValue('value')} else value end)
      from jsonb_each(${column}) as each(name, value))`,
  }),
  changes: (column) => ({
    test: `strpos(${column}::text, ${FROM}::text) > 0`,
    assignment: `${column} = coalesce((
      select jsonb_agg(case when $3 -> (select class from items where key = item) ? (change ->> 'property')
        then change || jsonb_build_object(
          'from', ${renamedValue(`change -> 'from'`)}, 'to', ${renamedValue(`change -> 'to'`)})
        else change end order by place)
      from jsonb_array_elements(${column}) with ordinality as each(change, place)), ${column})`,
  }),
};

function statementFor(name: string, { personal = {}, joined }: Table, onlyLatest: boolean): string | null {
  const all = Object.entries(personal).flatMap(([column, treatment]) => rewrites[treatment]?.(column) ?? []);
  if (all.length === 0) return null;
  const found = `(${all.map(({ test }) => test).join(' or ')}) and (${(onlyLatest && joined?.latest) || 'true'})`;
  return `update ${name} set ${all.map(({ assignment }) => assignment).join(', ')}
          where ${typed(found, 'text', 'text', 'jsonb', 'text')}`;
}

function parametersOf({ classes }: Rules, { from, into }: Renaming, since: string): string[] {
  const userProperties = [...classes.values()].map(({ name, properties }) => [
    name,
    ['creator', ...[...properties].flatMap(([property, { type }]) => (type === 'user' ? property : []))],
  ]);
  return [from, into, JSON.stringify(Object.fromEntries(userProperties)), since];
}

/** The long tables, which must be read whole. Mail goes on meanwhile. */
export async function renameInHistory(sql: Sql, rules: Rules, renaming: Renaming): Promise<void> {
  for (const [name, table] of allTables) {
    const statement = table.joined?.latest && statementFor(name, table, false);
    if (statement) await sql.query(statement, parametersOf(rules, renaming, ''));
  }
}

/** All other tables, and of the long ones the rows from the id `since` on. Mail must wait meanwhile. */
export async function renameInRest(sql: Sql, rules: Rules, renaming: Renaming, since: string): Promise<void> {
  for (const [name, table] of allTables) {
    for (const first of table.joined?.first ?? [])
      await sql.query(`${first.does} where ${typed(first.where, 'text', 'text')}`, [
        renaming.from,
        renaming.into,
      ]);
    const statement = statementFor(name, table, true);
    if (statement) await sql.query(statement, parametersOf(rules, renaming, since));
  }
}
