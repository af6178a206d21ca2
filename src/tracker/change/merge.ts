/** Two items become one conversation only if the same people can read both. Otherwise they are linked. */
import { itemName, say } from '../../language/words.js';
import type { Value } from '../../security/grant.js';
import { designate, type ItemClass } from '../classes.js';
import { findItem, type Item, nameAsked, type Values } from '../items.js';
import { readersOf } from '../readership.js';
import type { Refusal } from '../refusals.js';
import { isClosed } from '../statuses.js';
import { membersOf, MOST_MEMBERS, showValue } from '../values.js';
import type { Draft } from './change.js';
import type { Judge } from './judge.js';
import type { Context } from './propose.js';

/** Gives the draft as it applies: to the item that takes the other in, or to its own with a link. */
export async function resolveMerge(context: Context, judge: Judge): Promise<Draft | Refusal> {
  const { rules, facts, draft } = context;
  const { item: from, mergeInto } = draft;
  if (!mergeInto) return draft;
  const quote = say('a-merge', { item: designate(mergeInto) });
  if (!from)
    return {
      reason: 'bad-value',
      quote,
      advice: say('merge-needs-item'),
    };
  if (judge.lacks('Access', from)) return { reason: 'no-such-item', quote: itemName(nameAsked(from)) };
  const barred = judge.lacks('Moderate', from);
  if (barred) return barred;
  const into = await findItem(facts, mergeInto);
  const itemClass = into && rules.classes.get(into.class);
  if (!into || !itemClass || judge.lacks('Access', into))
    return { reason: 'no-such-item', quote: itemName(designate(mergeInto)) };
  if (into.key === from.key) return { reason: 'bad-value', quote, advice: say('same-item') };
  const refusal = judge.lacks('Moderate', into);
  if (refusal) return refusal;
  if (draft.unlinks) return { ...draft, merge: { kind: 'unlinked', other: into } };

  const values = mergedValues(itemClass, draft.itemClass, from, into);
  // A reply token is for one item, and a merge changes the other item for good.
  const mayChangeBoth =
    draft.origin.actor.trust !== 'token' || !judge.lacks('Moderate', into, undefined, 'address');
  const isSafe =
    mayChangeBoth &&
    from.confidential === into.confidential &&
    (await haveSameReaders(context, from, into, { ...into, values }));
  if (!isSafe) return { ...draft, merge: { kind: 'linked', other: into } };
  const overfull = Object.keys(values).find((name) => membersOf(values[name]).length > MOST_MEMBERS);
  if (!overfull) return { ...draft, item: into, itemClass, merge: { kind: 'merged', other: from, values } };
  const advice = say('merge-too-many', { most: MOST_MEMBERS, property: overfull });
  return { reason: 'bad-value', quote, advice };
}

/** Lists are joined, and gaps are filled. Work that was open stays open. */
function mergedValues(
  { properties, workflow }: ItemClass,
  fromClass: ItemClass,
  from: Item,
  into: Item,
): Values {
  const values: Record<string, Value> = { ...into.values };
  for (const [name, property] of properties) {
    const value = from.values[name];
    if (value === undefined || name === 'superseder' || fromClass.properties.get(name) !== property) continue;
    if (!property.multiple) values[name] ??= value;
    else values[name] = [...new Set([...membersOf(values[name]), ...membersOf(value)])];
  }
  const status = showValue(from.values.status);
  const reopens =
    isClosed(workflow, values.status) &&
    !isClosed(workflow, status) &&
    properties.get('status')?.values?.includes(status);
  if (reopens) values.status = status;
  if (values.superseder === designate(from)) values.superseder = null;
  return values;
}

async function haveSameReaders({ rules, facts }: Context, first: Item, ...others: Item[]): Promise<boolean> {
  const answers = others.map((other) => readersOf(rules, first).equals(facts, readersOf(rules, other)));
  return !(await Promise.all(answers)).includes(false);
}

export const ONLY_LINKED = say('remark-only-linked');

export const LINKED_BY_TOKEN = say('remark-linked-by-token');
