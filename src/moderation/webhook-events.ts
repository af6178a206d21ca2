/** Works out what each webhook is told of a removal. That is only what its user could see. */

import { keepersOfCopies, type Parts, type RemovalRow, removalRows } from '../outgoing/events/removals.js';
import type { Sql } from '../store/pool.js';
import { type Item, itemJson } from '../tracker/items.js';
import { revealed } from '../tracker/permissions.js';
import { itemAsSeen } from '../tracker/query/sight.js';
import type { Tracker } from '../tracker/tracker.js';
import { type Step, propertiesOf } from './plan.js';
import { planAsSeen } from './plan-as-seen.js';

/** Call it before the items are hidden. */
export async function storedItems(sql: Sql, keys: string[]): Promise<Item[]> {
  const rows = await sql.query<{ item: Item }>(
    `select ${itemJson} as item from items where key = any ($1) order by class, number`,
    [keys],
  );
  return rows.map(({ item }) => item);
}

/** Call it before the steps are written, because it reads what they remove. */
export async function redactionRows(tracker: Tracker, itemKey: string, steps: Step[]): Promise<RemovalRow[]> {
  const keepers = await keepersOfCopies(tracker, tracker.db.facts);
  const [item] = keepers.length > 0 ? await storedItems(tracker.db, [itemKey]) : [];
  if (!item) return [];
  // No event ever held a raw mail or a row of the mail log.
  const posted = steps.filter(({ place }) =>
    ['message', 'change', 'file', 'values'].includes(place?.kind ?? ''),
  );
  const rows: RemovalRow[] = [];
  for (const keeper of keepers) {
    const { actor } = keeper;
    const seen = itemAsSeen(tracker, actor, revealed(tracker, actor, item));
    const plan = await planAsSeen({ tracker, actor, via: 'housekeeping' }, seen, { steps: posted, kept: [] });
    if (plan.steps.length > 0)
      rows.push(...removalRows(tracker, [keeper], item, { removed: partsOf(plan.steps) }));
  }
  return rows;
}

function partsOf(steps: Step[]): Parts {
  const places = steps.flatMap(({ place }) => place ?? []);
  const idsOf = (...kinds: string[]): string[] => [
    ...new Set(places.filter(({ kind }) => kinds.includes(kind)).map(({ id }) => id)),
  ];
  return {
    entries: idsOf('message', 'change'),
    files: idsOf('file'),
    properties: places.flatMap(propertiesOf),
  };
}
