/** The values with which an item arrives in another queue. */
import type { Property } from '../../config/policy.js';
import { say } from '../../language/words.js';
import type { Value } from '../../security/grant.js';
import type { ItemClass } from '../classes.js';
import type { Item, Values } from '../items.js';
import { assigneePermission } from '../permissions.js';
import type { Queue } from '../queues.js';
import { isRefusal, type Refusal, refusalWords } from '../refusals.js';
import { isClosed } from '../statuses.js';
import { asRecipient, userByName } from '../users/users.js';
import { isEmpty, membersOf, parseScalar, sameValue, showValue, splitList, writtenValue } from '../values.js';
import type { Assignment, Move } from './change.js';
import { assign, type Context, withoutRetired } from './propose.js';
import { withNosy } from './workflow.js';

export async function valuesOnArrival(
  context: Context,
  item: Item,
  from: Queue,
  to: Queue,
): Promise<Pick<Move, 'values' | 'unfit'> | Refusal> {
  const own = from.address === to.address ? item.values : await withoutValuesOf(context, from, item.values);
  const carried = carriedOver(own, from.itemClass, to.itemClass);
  const unfit = [...from.itemClass.properties.keys()].filter(
    (name) => membersOf(carried[name]).length < membersOf(own[name]).length,
  );
  const [closed] = isClosed(from.itemClass.workflow, own.status) ? to.itemClass.workflow.closed : [];
  const start: Values = unfit.includes('status') && closed ? { ...carried, status: closed } : carried;
  // A value that someone has cleared stays empty.
  const wasCleared = (name: string): boolean =>
    from.itemClass.properties.has(name) && isEmpty(item.values[name]);
  const defaults = [...to.itemClass.properties].flatMap(([property, { default: text }]) =>
    text && isEmpty(start[property]) && !wasCleared(property) ? { property, text } : [],
  );
  const set = await setByOperator(context, to, start, [...defaults, ...assignmentsOf(context, to)]);
  if (isRefusal(set))
    return { reason: 'misconfigured', advice: say('bad-default', { refusal: refusalWords(set) }) };

  const { assignedto } = set.values;
  if (!assignedto || assignedto !== item.values.assignedto || (await canBeAssigned(context, to, set.values)))
    return { values: set.values, unfit };
  return { values: { ...set.values, assignedto: null }, unfit: [...unfit, 'assignedto'] };
}

/** What an address sets. It adds to a list, because the item has members of its own. */
function assignmentsOf({ rules }: Context, { address, itemClass }: Queue): Assignment[] {
  return [...(rules.config.addresses.get(address)?.properties ?? [])].flatMap(([property, text]) => {
    const declared = itemClass.properties.get(property);
    if (!declared?.multiple) return declared ? { property, text } : [];
    return splitList(text).map((word) => ({ property, text: word.replace(/^(?![+-])/, '+') }));
  });
}

async function setByOperator(
  context: Context,
  { itemClass }: Queue,
  start: Values,
  assignments: Assignment[],
): ReturnType<typeof assign> {
  const inQueue = { ...context, draft: { ...context.draft, itemClass } };
  return assign(inQueue, start, await withoutRetired(inQueue, assignments, 'operator'), 'operator');
}

/** Takes back what the item still has from the address that it leaves. Its creator and assignee go on following. */
async function withoutValuesOf(context: Context, queue: Queue, values: Values): Promise<Values> {
  const given = await setByOperator(context, queue, {}, assignmentsOf(context, queue));
  const rest: Record<string, Value> = { ...values };
  for (const [name, value] of Object.entries(isRefusal(given) ? {} : given.values)) {
    if (Array.isArray(value)) rest[name] = membersOf(values[name]).filter((each) => !value.includes(each));
    else if (name !== 'title' && sameValue(value, values[name])) rest[name] = null;
  }
  const staying = membersOf(values.nosy).filter((name) => name === rest.creator || name === rest.assignedto);
  return withNosy(rest, staying);
}

function carriedOver(values: Values, from: ItemClass, to: ItemClass): Values {
  if (from === to) return values;
  const carried: Record<string, Value> = { creator: values.creator ?? null };
  for (const [name, property] of to.properties) {
    const old = from.properties.get(name);
    if (!old || isEmpty(values[name])) continue;
    const words = old.multiple ? membersOf(values[name]) : [writtenValue(values[name])];
    const fitting = words.flatMap((word) => {
      const value = fits(word, old, property, to) ? parseScalar(name, property, word) : null;
      return value === null || isRefusal(value) ? [] : value;
    });
    carried[name] = property.multiple ? fitting.map(String) : (fitting[0] ?? null);
  }
  return carried;
}

/** A word must not become a user, who might then read the item. A link must lead into the class that is asked for. */
function fits(word: string, old: Property, property: Property, { name }: ItemClass): boolean {
  if (property.type === 'item')
    return old.type === 'item' && word.replace(/\d+$/, '') === (property.class ?? name);
  return (property.type === 'user') === (old.type === 'user');
}

async function canBeAssigned(
  { rules, facts }: Context,
  { itemClass }: Queue,
  values: Values,
): Promise<boolean> {
  const user = await userByName(facts, showValue(values.assignedto));
  const node = { class: itemClass.name, values };
  return (
    user !== null && rules.security.hasNodePermission(asRecipient(user), assigneePermission(rules), node)
  );
}
