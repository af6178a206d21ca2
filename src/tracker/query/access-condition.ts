import {
  type Actor,
  coversProperty,
  type Holder,
  isProved,
  NOTE,
  wantedValue,
} from '../../security/grant.js';
import { notesAreForStaff } from '../readership.js';
import type { Rules, Tracker } from '../tracker.js';

export type Bind = (value: unknown) => string;

export function parameters(): { values: unknown[]; bind: Bind } {
  const values: unknown[] = [];
  return { values, bind: (value) => `$${values.push(value)}` };
}

export interface Scope {
  grantedOn?: string;
  part?: string;
  /** Asks about the items that are hidden as spam, in place of all others. */
  spam?: boolean;
}

/**
 * `maySee` as a condition on `items`, so that counts and pages never include a hidden item. With `part`, it is
 * true of the items of which the actor may see that, and with `grantedOn: NOTE`, of those whose notes they may.
 */
export function accessCondition(
  { classes, security }: Rules,
  actor: Holder,
  bind: Bind,
  { grantedOn, part, spam }: Scope = {},
): string {
  const alternatives = [...classes.values()].flatMap(({ name, properties }) =>
    security.grantsOn(actor, 'Access', grantedOn ?? name).flatMap((grant) => {
      const tests = Object.entries(grant.where ?? {}).map(([property, test]) => {
        const wanted = wantedValue(test, actor.username);
        return [
          property,
          wanted !== undefined && properties.get(property)?.multiple ? [wanted] : wanted,
        ] as const;
      });
      if (!isProved(grant, actor) || !coversProperty(grant, part)) return [];
      if (tests.some(([, wanted]) => wanted === undefined)) return [];
      const where =
        tests.length > 0 ? ` and items.properties @> ${bind(JSON.stringify(Object.fromEntries(tests)))}` : '';
      return `(items.class = ${bind(name)}${where})`;
    }),
  );
  return `(items.hidden ${spam ? `= 'spam'` : 'is null'} and (${alternatives.join(' or ') || 'false'}))`;
}

function alwaysSees({ classes, security }: Rules, actor: Actor, part: string): boolean {
  return [...classes.keys()].every(
    (name) =>
      security.hasClassPermission(actor, 'Access', name, part) ||
      security.grantsOn(actor, 'Access', name).every((grant) => coversProperty(grant, part)),
  );
}

/** SQL: the actor may see this part of an item that they can access. For most readers it is simply `true`. */
export function seenCondition(rules: Rules, actor: Actor, bind: Bind, part: string): string {
  return alwaysSees(rules, actor, part) ? 'true' : accessCondition(rules, actor, bind, { part });
}

/** Forces the indexes. The planner assumes that an unknown word is in one item of 200, and would scan the table. */
export function byIndexOnly<Row>({ db }: Tracker, query: string, values: unknown[]): Promise<Row[]> {
  return db.transaction(async (sql) => {
    await sql.query(
      ['seqscan', 'hashjoin', 'mergejoin'].map((plan) => `set local enable_${plan} = off`).join(';'),
    );
    return sql.query<Row>(query, values);
  });
}

/** `Readership.isStaff` as a condition on `items` and `users`. Retired staff still count, for what they wrote. */
export function staffCondition(rules: Rules, bind: Bind): string {
  const everyRole = { roles: [...rules.security.roles.keys()] };
  const holds = (permission: string, grantedOn?: string): string => {
    const alternatives = [...rules.classes.values()].flatMap(({ name, properties }) =>
      rules.security.grantsOn(everyRole, permission, grantedOn ?? name).map(({ role, where = {} }) => {
        const tests = Object.entries(where).map(([property, test]) => {
          const wanted =
            test === '$userid' ? 'to_jsonb(users.username)' : `${bind(JSON.stringify(test))}::jsonb`;
          return properties.has(property) || property === 'creator'
            ? `coalesce(items.properties -> ${bind(property)}::text @> ${wanted}, false)`
            : 'false';
        });
        return [`${bind(role)} = any (users.roles)`, `items.class = ${bind(name)}`, ...tests].join(' and ');
      }),
    );
    return `(${alternatives.join(' or ') || 'false'})`;
  };
  const readsNotes = notesAreForStaff(rules) ? `${holds('Access', NOTE)} and ${holds('Access')}` : 'false';
  return `(${holds('Assign')} or ${readsNotes})`;
}
