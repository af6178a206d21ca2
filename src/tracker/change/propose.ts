import type { Property } from '../../config/policy.js';
import { NO_SUBJECT } from '../../language/marks.js';
import { say, sentences } from '../../language/words.js';
import { ANONYMOUS, type Value } from '../../security/grant.js';
import { reaches, type Trust } from '../../security/trust.js';
import type { Facts } from '../../store/lookups.js';
import { designate, parseDesignator } from '../classes.js';
import { findItem, numbersOf, type Values } from '../items.js';
import { assigneePermission, knowsOf, maySee } from '../permissions.js';
import { excerpt, isRefusal, type Refusal, refusalWords } from '../refusals.js';
import { nearMiss } from '../spelling.js';
import { clockOf } from '../time/calendar.js';
import type { Rules } from '../tracker.js';
import { findListedUser, findUser } from '../users/users.js';
import { adjustsList, applyText, type LinkResolver, membersOf, sameValue } from '../values.js';
import { type Assignment, type Draft, judgedNode, type Proposal } from './change.js';
import { creatorOf } from './delegation.js';
import { afterMessage, withNosy } from './workflow.js';

export interface Context {
  rules: Rules;
  facts: Facts;
  draft: Draft;
}

/** `kept` stay in the list whatever replaces it. */
type Keeping = Assignment & { kept?: string[] };

export async function propose(context: Context): Promise<Proposal | Refusal> {
  const { rules, draft } = context;
  const start = draft.item
    ? { values: draft.merge?.kind === 'merged' ? draft.merge.values : (draft.move ?? draft.item).values }
    : await firstValues(context);
  if (isRefusal(start)) return start;
  const unasked = afterMessage(rules, draft, start.values);
  const wanted = await withoutRetired(context, keepingReporter(context, unasked), 'actor');
  const result = await assign(context, unasked, wanted, 'actor');
  if (isRefusal(result)) return result;

  const asked = new Map<string, Trust>();
  for (const { property, trust = draft.origin.actor.trust } of draft.assignments) {
    if (sameValue(unasked[property], result.values[property])) continue;
    // A single value has the trust of its last assignment. A list has the lowest trust of all that changed it.
    const isList = draft.itemClass.properties.get(property)?.multiple;
    if (!isList || reaches(asked.get(property) ?? trust, trust)) asked.set(property, trust);
  }
  return { draft, values: result.values, asked };
}

/** A reporter who opens an item by mail with `nosy=mary` means to add Mary, so the reporter stays on `nosy`. */
function keepingReporter({ draft }: Context, { creator, nosy }: Values): Keeping[] {
  const { item, origin, assignments } = draft;
  if (item || origin.via !== 'mail') return assignments;
  const reporters = membersOf(nosy).filter((name) => name === creator || name === origin.actor.username);
  return assignments.map((each) =>
    each.property === 'nosy' && !adjustsList(each.text) ? { ...each, kept: reporters } : each,
  );
}

async function firstValues(context: Context): Promise<{ values: Values } | Refusal> {
  const { itemClass, delegation, defaults = [] } = context.draft;
  const creator = await creatorOf(context.facts, context.draft);
  if (isRefusal(creator)) return creator;
  const ofClass = [...itemClass.properties].flatMap(([property, { default: text }]) =>
    text ? { property, text } : [],
  );
  const blank = { title: NO_SUBJECT, creator };
  const first = await withoutRetired(context, [...ofClass, ...defaults], 'operator');
  const result = await assign(context, blank, first, 'operator');
  // The sender cannot mend the operator's mistake, so the mail must wait and not bounce.
  if (isRefusal(result))
    return { reason: 'misconfigured', advice: say('bad-default', { refusal: refusalWords(result) }) };
  return delegation ? { values: withNosy(result.values, [creator]) } : result;
}

/** A retired user who is still named in the operator's values must not hold up the mail that they apply to. */
export async function withoutRetired(
  { facts, draft }: Context,
  assignments: Keeping[],
  by: 'actor' | 'operator',
): Promise<Keeping[]> {
  const kept: Keeping[] = [];
  for (const each of assignments) {
    const namesUsers = draft.itemClass.properties.get(each.property)?.type === 'user';
    const names = namesUsers && (by === 'operator' || each.isStanding) ? each.text.split(',') : [];
    const users = await Promise.all(names.map((name) => findListedUser(facts, name)));
    const present = names.filter((_name, index) => !users[index]?.retired);
    if (present.length === names.length) kept.push(each);
    else if (present.length > 0) kept.push({ ...each, text: present.join(',') });
  }
  return kept;
}

/** The operator may link to items that the actor cannot see. */
export async function assign(
  context: Context,
  start: Values,
  assignments: Keeping[],
  by: 'actor' | 'operator',
): Promise<{ values: Values } | Refusal> {
  const { name: className, properties } = context.draft.itemClass;
  const values: Record<string, Value> = { ...start };
  const clock = clockOf(context.rules.config, context.draft.origin.at);
  for (const { property: name, text, kept } of assignments) {
    const property = properties.get(name);
    if (!property) {
      const known = knownProperties(context, start);
      const meant = nearMiss(name, known);
      const advice = sentences(
        say('settable-properties', { class: className, known: known.join(', ') }),
        meant ? say('did-you-mean', { meant }) : null,
      );
      return {
        reason: 'bad-value',
        quote: say('the-property', { name: excerpt(name) }),
        advice,
        field: name,
      };
    }
    const resolve =
      property.type === 'user'
        ? userResolver(context, name, by)
        : itemResolver(context, name, property, membersOf(start[name]), by);
    const value = await applyText(name, property, values[name], text, resolve, clock);
    if (isRefusal(value)) return { ...value, field: name };
    if (name === 'title' && value === null)
      return { reason: 'bad-value', advice: say('title-empty'), field: name };
    values[name] = kept ? [...new Set([...kept, ...membersOf(value)])] : value;
  }
  return { values };
}

function knownProperties({ rules, draft }: Context, values: Values): string[] {
  const node = judgedNode(draft, values);
  return [...draft.itemClass.properties.keys()].filter((name) =>
    knowsOf(rules, draft.origin.actor, node, name),
  );
}

/** For mail, an unknown name gets the same refusal as a user who is not eligible, so it reveals nobody's account. */
function userResolver(
  { rules, facts, draft }: Context,
  name: string,
  by: 'actor' | 'operator',
): LinkResolver {
  const { actor, via } = draft.origin;
  const isSecret = by === 'actor' && via === 'mail';
  return async (text, isRemoval) => {
    // The actor may be registering with this very mail, and so not be stored yet.
    const isActor = ['me', actor.username].includes(text.toLowerCase());
    const newcomer = name === 'nosy' && by === 'actor' ? draft.unregistered?.get(text) : undefined;
    const user = isActor
      ? { username: actor.username, retired: false }
      : (newcomer ?? (await findUser(facts, text)));
    if (user && (isRemoval || (!user.retired && user.username !== ANONYMOUS))) return user.username;
    if (isSecret && isRemoval) return text;
    if (isSecret && name === 'assignedto') return unassignable(rules, draft, text);
    if ((via === 'web' || via === 'api') && name === 'nosy')
      return {
        reason: 'bad-value',
        text: say('person-not-added', { text: excerpt(text) }),
      };
    const advice = say('write-user', { name });
    return { reason: 'bad-value', quote: say('value-for', { text: excerpt(text), name }), advice };
  };
}

export function unassignable(rules: Rules, { itemClass }: Draft, written: string): Refusal {
  const advice = say('only-assignable', { permission: assigneePermission(rules), class: itemClass.name });
  return {
    reason: 'not-permitted',
    quote: say('not-assignable', { name: excerpt(written) }),
    advice,
    field: 'assignedto',
  };
}

/** Another number of an item that is `held` already stands for the held one, so that it is no change. */
function itemResolver(
  { rules, facts, draft }: Context,
  name: string,
  property: Property,
  held: readonly string[],
  by: 'actor' | 'operator',
): LinkResolver {
  const className = property.class ?? draft.itemClass.name;
  return async (text) => {
    const designator = parseDesignator(rules.classes, text, className);
    const item = designator && (await findItem(facts, designator));
    if (
      item &&
      item.key !== draft.item?.key &&
      (by === 'operator' || maySee(rules, draft.origin.actor, item))
    ) {
      const numbers = held.length > 0 ? [designate(designator), ...(await numbersOf(facts, item))] : [];
      const same = numbers.find((number) => held.includes(number));
      if (same) return same;
      // An old number may lead into another class.
      if (item.class === className) return designate(item);
    }
    const advice = say('write-item', { name, class: className });
    return { reason: 'bad-value', quote: say('value-for', { text: excerpt(text), name }), advice };
  };
}
