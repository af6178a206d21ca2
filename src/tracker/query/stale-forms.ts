/** Lets a filter find the items that still hold a value from before the configuration changed. */
import type { Actor, Scalar } from '../../security/grant.js';
import { isRefusal } from '../refusals.js';
import { isBuiltIn } from '../strays/slot.js';
import type { Tracker } from '../tracker.js';
import { parseScalar } from '../values.js';
import { accessCondition, byIndexOnly, parameters } from './access-condition.js';

type Form = Scalar | Scalar[];

/**
 * The ways in which `text` is stored besides the `valid` ones: as a choice that is gone, under another type, or in a
 * property that is gone. Only values that the actor may see count, so a filter confirms no guess at a hidden one.
 */
export async function staleForms(
  tracker: Tracker,
  actor: Actor,
  { name, text, valid }: { name: string; text: string; valid: (Form | null)[] },
): Promise<Form[]> {
  if (isBuiltIn(name) || valid.includes(null)) return [];
  const typed = (['text', 'number', 'boolean'] as const).flatMap((type) => {
    const value = parseScalar(name, { type }, text);
    return isRefusal(value) ? [] : value;
  });
  const singles = [...typed, ...valid.flat()];
  const lists = singles.flatMap((single) => (typeof single === 'string' ? [[single]] : []));
  const forms = new Set([...singles, ...lists].map((form) => JSON.stringify(form)));
  for (const form of valid) forms.delete(JSON.stringify(form));

  const { values, bind } = parameters();
  // With `exists`, the planner would hope for an early match, and read every item when there is none.
  const rows = await byIndexOnly<{ form: Form }>(
    tracker,
    `select form from unnest(${bind([...forms])}::jsonb[]) as form
     where (select count(*) from items where items.properties @> jsonb_build_object(${bind(name)}::text, form)
              and ${accessCondition(tracker, actor, bind, { part: name })}) > 0`,
    values,
  );
  return rows.map(({ form }) => form);
}
