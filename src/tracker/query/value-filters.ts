/** Reads `keyword=-spam`, `assignedto=none`, `due=..now` and `status=unread,chatting`. */
import { distance } from 'fastest-levenshtein';
import { closest } from 'fastest-levenshtein';
import type { Property } from '../../config/policy.js';
import { say } from '../../language/words.js';
import { type Actor, ANONYMOUS, type Scalar } from '../../security/grant.js';
import { designate, parseDesignator } from '../classes.js';
import { findItem, numbersOf } from '../items.js';
import { maySee } from '../permissions.js';
import { hasStaffRole } from '../readership.js';
import { excerpt, invalid, isRefusal, type Refusal, Refused } from '../refusals.js';
import { clockOf } from '../time/calendar.js';
import type { Rules, Tracker } from '../tracker.js';
import { findUser } from '../users/users.js';
import { parseScalar } from '../values.js';
import { type Bind, seenCondition } from './access-condition.js';
import { STATUS, statusIsNoneOf } from './open.js';
import { boundsOf, dateWithin, isPeriod, type Period, readPeriod, startsRelative } from './periods.js';
import { staleForms } from './stale-forms.js';

const NONE = 'none';
const MOST_ALTERNATIVES = 50;
/** The pages mask addresses for visitors, and a match would confirm a guess at one. */
export const noAddressesForVisitors: Refusal = {
  reason: 'bad-value',
  quote: say('address-in-filter'),
  advice: say('sign-in-first'),
};

const CREATOR: Property = {
  type: 'user',
  multiple: false,
  values: undefined,
  class: undefined,
  default: undefined,
};

export const DATE: Property = { ...CREATOR, type: 'date' };

type Wanted = Scalar | Scalar[] | Period | null;

/** An item passes if it has one of `wanted`, where there are any, and none of `unwanted`. Null is no value. */
export interface ValueTest {
  name: string;
  wanted: Wanted[];
  unwanted: Wanted[];
}

interface Alternative {
  isNegated: boolean;
  bare: string;
}

/** Classes may give one property different types, so a text is parsed for each. */
export function holdersOf({ classes }: Rules, name: string): Property[] {
  return [...classes.values()].flatMap(({ name: className, properties }) => {
    const property = name === 'creator' ? CREATOR : properties.get(name);
    return property ? { ...property, class: property.class ?? className } : [];
  });
}

export function alternativesIn(holders: Property[], name: string, text: string): Alternative[] {
  // A title may contain commas, so a text filter is not split. The minus sign of a number or of `-7d..` is no negation.
  const isOneWord = holders.every(({ type, multiple }) => type === 'text' && !multiple);
  const words = (isOneWord ? [text] : text.split(',')).map((word) => word.trim());
  if (words.length > MOST_ALTERNATIVES || words.some((word) => /^-?$/.test(word)))
    throw invalid(say('the-filter', { filter: excerpt(`${name}=${text}`) }), say('write-filter'));
  return words.map((word) => {
    const isSigned =
      (/^-\d/.test(word) && holders.every(({ type }) => type === 'number')) ||
      (startsRelative(word) && holders.some(({ type }) => type === 'date'));
    const isNegated = word.startsWith('-') && !isSigned;
    return { isNegated, bare: isNegated ? word.slice(1).trim() : word };
  });
}

export async function readValueTest(
  tracker: Tracker,
  actor: Actor,
  name: string,
  text: string,
): Promise<ValueTest> {
  const holders = holdersOf(tracker, name);
  const test: ValueTest = { name, wanted: [], unwanted: [] };
  for (const { isNegated, bare } of alternativesIn(holders, name, text)) {
    if (actor.username === ANONYMOUS && bare.includes('@')) throw new Refused(noAddressesForVisitors);
    const readings = await Promise.all(
      holders.map((property) => readValue(tracker, actor, name, property, bare)),
    );
    const valid = readings.filter((reading) => !isRefusal(reading)) as ValueTest['wanted'];
    const plain = valid.filter((each): each is Exclude<Wanted, Period> => !isPeriod(each));
    const others = await Promise.all(holders.map((property) => otherNumbers(tracker, actor, property, bare)));
    const values = [
      ...valid,
      ...others.flat(),
      ...(await staleForms(tracker, actor, { name, text: bare, valid: plain })),
    ];
    if (values.length === 0) throw unreadable(tracker, name, readings);
    (isNegated ? test.unwanted : test.wanted).push(...new Set(values));
  }
  return test;
}

/** As `readValueTest`, as far as the configuration alone can tell. Any word may be a user's name. */
export function valueTestAsWritten(rules: Rules, name: string, text: string): ValueTest {
  const holders = holdersOf(rules, name);
  const test: ValueTest = { name, wanted: [], unwanted: [] };
  for (const { isNegated, bare } of alternativesIn(holders, name, text)) {
    const readings = holders.map((property) => {
      const word = property.type === 'user' ? bare.toLowerCase().normalize() : bare;
      return isNone(property, bare) ? null : asHeld(property, readWithoutUsers(rules, name, property, word));
    });
    const valid = readings.filter((reading) => !isRefusal(reading)) as Wanted[];
    if (valid.length === 0) throw unreadable(rules, name, readings);
    (isNegated ? test.unwanted : test.wanted).push(...valid);
  }
  return test;
}

function unreadable(rules: Rules, name: string, [refusal]: unknown[]): Refused {
  return refusal ? new Refused(refusal as Refusal) : unknownFilter(rules, name);
}

export function unknownFilter(rules: Rules, name: string): Refused {
  if (name === 'answer_due') return invalid(say('the-filter', { filter: name }), say('filter-needs-sla'));
  const near = [...filterNames(rules), ...timeNames(rules)].filter(
    (each) => distance(each, name.toLowerCase()) <= 2 || (name.length > 2 && each.startsWith(name)),
  );
  return invalid(
    say('the-filter', { filter: excerpt(name) }),
    near.length > 0
      ? say('filter-misspelt', { name, meant: closest(name, near) })
      : say('filter-unknown', { name }),
  );
}

export function filterNames({ classes }: Rules): string[] {
  return [
    ...new Set(['creator', ...[...classes.values()].flatMap(({ properties }) => [...properties.keys()])]),
  ];
}

const TIME_NAMES = ['creation', 'activity', 'waiting_since', 'answer_due'] as const;

export type TimeName = (typeof TIME_NAMES)[number];

/** The times that are no properties. An operator's property of the same name takes precedence. */
export function timeNames(rules: Rules): TimeName[] {
  const taken = filterNames(rules);
  return TIME_NAMES.filter(
    (name) => !taken.includes(name) && (name !== 'answer_due' || rules.config.sla.size > 0),
  );
}

async function readValue(
  tracker: Tracker,
  actor: Actor,
  name: string,
  property: Property,
  text: string,
): Promise<Wanted | Refusal> {
  if (isNone(property, text)) return null;
  const value =
    property.type === 'user'
      ? await readUser(tracker, actor, name, text)
      : readWithoutUsers(tracker, name, property, text);
  return asHeld(property, value);
}

/** A link may hold any number of an item that was moved or merged. Only who may see the item learns which those are. */
async function otherNumbers(
  tracker: Tracker,
  actor: Actor,
  property: Property,
  text: string,
): Promise<Wanted[]> {
  const { facts } = tracker.db;
  const designator = property.type === 'item' ? parseDesignator(tracker.classes, text, property.class) : null;
  const item = designator && (await findItem(facts, designator));
  if (!item || !maySee(tracker, actor, item)) return [];
  const numbers = (await numbersOf(facts, item)).filter((number) => number !== designate(designator));
  return numbers.map((number) => (property.multiple ? [number] : number));
}

const asHeld = ({ multiple }: Property, value: Scalar | Period | Refusal): Wanted | Refusal =>
  multiple && typeof value !== 'object' ? [value] : value;

function isNone({ values }: Property, text: string): boolean {
  return text.toLowerCase() === NONE && !values?.includes(NONE);
}

function readWithoutUsers(
  rules: Rules,
  name: string,
  property: Property,
  text: string,
): Scalar | Period | Refusal {
  if (property.type === 'date') return readPeriod(name, text, clockOf(rules.config));
  return property.type === 'item' ? readItem(rules, name, property, text) : parseScalar(name, property, text);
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
  const advice = say('write-user-filter');
  return (
    (await findUser(tracker.db.facts, written))?.username ?? {
      reason: 'bad-value',
      quote: say('value-for', { text: excerpt(text), name }),
      advice,
    }
  );
}

function readItem({ classes }: Rules, name: string, property: Property, text: string): string | Refusal {
  const designator = parseDesignator(classes, text, property.class);
  return designator
    ? designate(designator)
    : {
        reason: 'bad-value',
        quote: say('value-for', { text: excerpt(text), name }),
        advice: say('write-item-filter'),
      };
}

/** On `items`: it passes the test, and the actor may see that. */
export function valueCondition(
  rules: Rules,
  actor: Actor,
  test: ValueTest,
  bind: Bind,
  now = new Date(),
): string {
  const { name, wanted, unwanted } = test;
  // Everyone knows who opened an item of theirs, and whether they follow it themselves.
  const isKnown =
    name === 'creator' ||
    (name === 'nosy' && [...wanted, ...unwanted].flat().every((value) => value === actor.username));
  return `${hasValues(rules, test, bind, now)} and ${isKnown ? 'true' : seenCondition(rules, actor, bind, name)}`;
}

/** Unchecked: it does not ask whether anyone may see the property. */
export function hasValues(
  { config }: Rules,
  { name, wanted, unwanted }: ValueTest,
  bind: Bind,
  now: Date,
): string {
  const clock = clockOf(config, now);
  function has(value: Wanted): string {
    if (value === null) return `not items.properties ? ${bind(name)}`;
    if (isPeriod(value)) return `(${dateWithin(name, boundsOf(value, clock), clock, bind)})`;
    // The index of statuses also has the activity, which rules ask for in the same breath.
    if (name === 'status' && typeof value === 'string') return `${STATUS} = ${bind(value)}`;
    return `items.properties @> ${bind(JSON.stringify({ [name]: value }))}`;
  }
  // Several classes may have given the same value.
  const hasAny = (values: Wanted[]): string =>
    [...new Map(values.map((value) => [JSON.stringify(value), value])).values()].map(has).join(' or ');
  const statuses = name === 'status' ? unwanted.filter((value) => typeof value === 'string') : [];
  return [
    wanted.length > 0 && `(${hasAny(wanted)})`,
    unwanted.length > 0 &&
      (statuses.length === unwanted.length ? statusIsNoneOf(statuses, bind) : `not (${hasAny(unwanted)})`),
  ]
    .filter(Boolean)
    .join(' and ');
}
