/** Gives many items new values. That is no activity: nobody is told, no hook runs, and no list is reordered. */
import { type Facts, remembering } from '../../store/lookups.js';
import type { PropertyChange } from '../change/change.js';
import { lockUnchanged, recordUnmailed, replaceValues } from '../change/doorless.js';
import type { Values } from '../items.js';
import type { Caller } from '../tracker.js';
import { isEmpty, sameValue, writtenValue } from '../values.js';
import { inBatches, type ReadItem } from './batches.js';

/** Gives the values that replace an item's. Those that it leaves out stay. */
export type Rewrite = (facts: Facts, values: Values) => Promise<Values>;

/** `rewrites` has one for each class that is concerned. Gives how many items have changed. */
export async function rewriteItems(
  caller: Caller,
  rewrites: Map<string, Rewrite>,
  isDryRun: boolean,
): Promise<number> {
  const { db } = caller.tracker;
  let count = 0;
  for (const [className, rewrite] of rewrites)
    await inBatches(db, className, async (items) => {
      const facts = remembering(db.facts);
      const rewritten = await Promise.all(
        items.map(async (item) => ({
          item,
          changes: changesTo(item.values, await rewrite(facts, item.values)),
        })),
      );
      const changed = rewritten.filter(({ changes }) => changes.length > 0);
      const missed = isDryRun || changed.length === 0 ? [] : await save(caller, changed);
      count += changed.length - missed.length;
      return missed;
    });
  return count;
}

function changesTo(before: Values, replaced: Values): PropertyChange[] {
  return Object.entries(replaced).flatMap(([property, to]) =>
    sameValue(before[property], to) ? [] : { property, from: before[property] ?? null, to },
  );
}

function applied(values: Values, changes: PropertyChange[]): Values {
  const after = { ...values, ...Object.fromEntries(changes.map(({ property, to }) => [property, to])) };
  return Object.fromEntries(Object.entries(after).filter(([, value]) => !isEmpty(value)));
}

/** Gives the items that it could not save. */
function save(caller: Caller, changed: { item: ReadItem; changes: PropertyChange[] }[]): Promise<ReadItem[]> {
  return caller.tracker.db.transaction(async (sql) => {
    const items = changed.map(({ item }) => item);
    const locked = await lockUnchanged(sql, items);
    const ours = changed.filter(({ item }) => locked.has(item.key));
    await replaceValues(
      sql,
      ours.map(({ item, changes }) => ({ key: item.key, values: applied(item.values, changes) })),
    );
    // A value that only changes its type reads the same, so the journal has nothing to say of it.
    const entries = ours.flatMap(({ item, changes }) => {
      const visible = changes.filter(({ from, to }) => writtenValue(from) !== writtenValue(to));
      return visible.length > 0 ? { item: item.key, changes: visible } : [];
    });
    await recordUnmailed(sql, caller, entries);
    return items.filter(({ key }) => !locked.has(key));
  });
}
