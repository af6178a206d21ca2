import { type Actor, isProved, wantedValue } from '../../security/grant.js';
import type { Rules } from '../tracker.js';

/** Adds a value to a query's parameters and gives its placeholder. */
export type Bind = (value: unknown) => string;

export function parameters(): { values: unknown[]; bind: Bind } {
  const values: unknown[] = [];
  return { values, bind: (value) => `$${values.push(value)}` };
}

/**
 * `maySee` as a condition on `items`, so that counts and pages never include a hidden item. With
 * `grantedOn` set to `NOTE`, it is true of the items whose notes the actor may see.
 */
export function accessCondition(
  { classes, security }: Rules,
  actor: Actor,
  bind: Bind,
  grantedOn?: string,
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
      if (!isProved(grant, actor) || tests.some(([, wanted]) => wanted === undefined)) return [];
      const where =
        tests.length > 0 ? ` and items.properties @> ${bind(JSON.stringify(Object.fromEntries(tests)))}` : '';
      return `(items.class = ${bind(name)}${where})`;
    }),
  );
  return `(${alternatives.join(' or ') || 'false'})`;
}
