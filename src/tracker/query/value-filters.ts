/** Reads `keyword=-spam`, `assignedto=none` and `status=unread,chatting`. */
import { unknownName } from '../../config/kinds.js';
import type { Property } from '../../config/policy.js';
import { type Actor, ANONYMOUS, type Scalar } from '../../security/grant.js';
import { designate, parseDesignator } from '../classes.js';
import { hasStaffRole } from '../readership.js';
import { invalid, isRefusal, quoted, type Refusal, Refused } from '../refusals.js';
import type { Rules, Tracker } from '../tracker.js';
import { findUser } from '../users/users.js';
import { parseScalar } from '../values.js';
import { type Bind, seenCondition } from './access-condition.js';
import { staleForms } from './stale-forms.js';
import { statusIsNoneOf } from './views.js';

const NONE = 'none';
const MOST_ALTERNATIVES = 50;
/** The pages mask addresses for visitors, and a match would confirm a guess at one. */
export const noAddressesForVisitors: Refusal = {
  reason: 'bad-value',
  quote: 'an address in a filter or a search',
  advice: 'Sign in first.',
};

const CREATOR: Property = {
  type: 'user',
  multiple: false,
  values: undefined,
  class: undefined,
  default: undefined,
};

/** An item passes if it has one of `wanted`, where there are any, and none of `unwanted`. Null is no value. */
export interface ValueTest {
  name: string;
  wanted: (Scalar | Scalar[] | null)[];
  unwanted: (Scalar | Scalar[] | null)[];
}

export async function readValueTest(
  tracker: Tracker,
  actor: Actor,
  name: string,
  text: string,
): Promise<ValueTest> {
  // Classes may give one property different types, so the text is parsed for each.
  const holders = [...tracker.classes.values()].flatMap(({ name: className, properties }) => {
    const property = name === 'creator' ? CREATOR : properties.get(name);
    return property ? { ...property, class: property.class ?? className } : [];
  });
  // A title may contain commas, so a text filter is not split. A number's minus sign is no negation.
  const isOneWord = holders.every(({ type, multiple }) => type === 'text' && !multiple);
  const words = (isOneWord ? [text] : text.split(',')).map((word) => word.trim());
  if (words.length > MOST_ALTERNATIVES || words.some((word) => /^-?$/.test(word)))
    throw invalid(
      `the filter ${quoted(`${name}=${text}`)}`,
      'Write a value, -value or none, with commas between several.',
    );

  const test: ValueTest = { name, wanted: [], unwanted: [] };
  for (const word of words) {
    const isNegated =
      word.startsWith('-') && !(/^-\d/.test(word) && holders.every(({ type }) => type === 'number'));
    const bare = isNegated ? word.slice(1).trim() : word;
    if (actor.username === ANONYMOUS && bare.includes('@')) throw new Refused(noAddressesForVisitors);
    const readings = await Promise.all(
      holders.map((property) => readValue(tracker, actor, name, property, bare)),
    );
    const valid = readings.filter((reading) => !isRefusal(reading)) as ValueTest['wanted'];
    const values = [...valid, ...(await staleForms(tracker, actor, { name, text: bare, valid }))];
    if (values.length === 0)
      throw readings[0] ? new Refused(readings[0] as Refusal) : unknownFilter(tracker, name);
    (isNegated ? test.unwanted : test.wanted).push(...new Set(values));
  }
  return test;
}

function unknownFilter(rules: Rules, name: string): Refused {
  return invalid(
    `the filter ${quoted(name)}`,
    `That is an ${unknownName('property', name, filterNames(rules))}`,
  );
}

export function filterNames({ classes }: Rules): string[] {
  return [
    ...new Set(['creator', ...[...classes.values()].flatMap(({ properties }) => [...properties.keys()])]),
  ];
}

async function readValue(
  tracker: Tracker,
  actor: Actor,
  name: string,
  property: Property,
  text: string,
): Promise<Scalar | Scalar[] | null | Refusal> {
  if (text.toLowerCase() === NONE && !property.values?.includes(NONE)) return null;
  const value =
    property.type === 'user'
      ? await readUser(tracker, actor, name, text)
      : property.type === 'item'
        ? readItem(tracker, name, property, text)
        : parseScalar(name, property, text);
  return property.multiple && !isRefusal(value) ? [value] : value;
}

/** Only staff learn that a user does not exist, or who has an address. Anyone else could probe for accounts. */
async function readUser(
  tracker: Tracker,
  actor: Actor,
  name: string,
  text: string,
): Promise<string | Refusal> {
  const written = text.toLowerCase().normalize();
  if (written === 'me') return actor.username;
  if (!hasStaffRole(tracker, actor)) return written;
  const advice = 'Write a user name, an address, "me" or "none".';
  return (
    (await findUser(tracker.db.facts, written))?.username ?? {
      reason: 'bad-value',
      quote: `${quoted(text)} for ${name}`,
      advice,
    }
  );
}

function readItem({ classes }: Rules, name: string, property: Property, text: string): string | Refusal {
  const designator = parseDesignator(classes, text, property.class);
  return designator
    ? designate(designator)
    : { reason: 'bad-value', quote: `${quoted(text)} for ${name}`, advice: 'Write it as issue12.' };
}

export function valueCondition(
  rules: Rules,
  actor: Actor,
  { name, wanted, unwanted }: ValueTest,
  bind: Bind,
): string {
  const hasAny = (values: ValueTest['wanted']): string =>
    values
      .map((value) =>
        value === null
          ? `not items.properties ? ${bind(name)}`
          : `items.properties @> ${bind(JSON.stringify({ [name]: value }))}`,
      )
      .join(' or ');
  const statuses = name === 'status' ? unwanted.filter((value) => typeof value === 'string') : [];
  // Everyone knows who opened an item of theirs, and whether they follow it themselves.
  const isKnown =
    name === 'creator' ||
    (name === 'nosy' && [...wanted, ...unwanted].flat().every((value) => value === actor.username));
  return [
    wanted.length > 0 && `(${hasAny(wanted)})`,
    unwanted.length > 0 &&
      (statuses.length === unwanted.length ? statusIsNoneOf(statuses, bind) : `not (${hasAny(unwanted)})`),
    !isKnown && seenCondition(rules, actor, bind, name),
  ]
    .filter(Boolean)
    .join(' and ');
}
