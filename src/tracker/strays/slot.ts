/** Reads what an item holds under the property as it is configured today. */
import type { Property } from '../../config/policy.js';
import { say, verbatim } from '../../language/words.js';
import type { Scalar, Value } from '../../security/grant.js';
import type { Facts } from '../../store/lookups.js';
import { type Classes, designate } from '../classes.js';
import { findItem } from '../items.js';
import { excerpt, isRefusal, type Refusal } from '../refusals.js';
import { findUser } from '../users/users.js';
import { membersOf, parseScalar, writtenValue } from '../values.js';

/** One property of one class. `class` is the one that it links to, if it is a link. */
export interface Slot extends Property {
  className: string;
  name: string;
  class: string;
}

/** Every item has these, and no configuration changes them. */
export const BUILT_IN = ['title', 'nosy', 'creator'];

export const isBuiltIn = (name: string): boolean => BUILT_IN.includes(name);

export function slotsOf(classes: Classes): Slot[] {
  return [...classes.values()].flatMap(({ name: className, properties }) =>
    [...properties].flatMap(([name, property]) =>
      isBuiltIn(name) ? [] : { ...property, className, name, class: property.class ?? className },
    ),
  );
}

/** A list's members, or else the whole value as one word. */
export function wordsOf({ multiple }: Slot, value: Value | undefined): readonly string[] {
  return multiple ? membersOf(value) : [writtenValue(value)].filter(Boolean);
}

export async function readWord(facts: Facts, slot: Slot, word: string): Promise<Scalar | Refusal> {
  if (slot.type !== 'user' && slot.type !== 'item') return parseScalar(slot.name, slot, word);
  const found =
    slot.type === 'user' ? (await findUser(facts, word))?.username : await readLink(facts, slot, word);
  const advice = `There is no such ${slot.type === 'user' ? 'user' : slot.class}.`;
  return (
    found ?? {
      reason: 'bad-value',
      quote: say('value-for', { text: excerpt(word), name: slot.name }),
      advice: verbatim(advice),
    }
  );
}

/** The word may name a class that is gone, from which the item has been moved. */
async function readLink(facts: Facts, slot: Slot, word: string): Promise<string | null> {
  const [, name, digits] = /^([a-z_]*) ?(\d+)$/.exec(word.toLowerCase()) ?? [];
  if (digits === undefined) return null;
  // A link stays valid when its item is deleted or merged.
  if (word === slot.class + digits) return word;
  const item = await findItem(facts, { class: name || slot.class, number: Number(digits) });
  return item?.class === slot.class ? designate(item) : null;
}

/** The value that these words make. A word that the slot does not take is kept as it is, and named in `unfit`. */
export async function convert(
  facts: Facts,
  slot: Slot,
  words: readonly string[],
): Promise<{ value: Value; unfit: string[] }> {
  const readings = await Promise.all(
    words.map(async (word) => ({ word, reading: await readWord(facts, slot, word) })),
  );
  const members = readings.map(({ word, reading }) => (isRefusal(reading) ? word : reading));
  return {
    value: slot.multiple ? [...new Set(members.map(String))] : (members[0] ?? null),
    unfit: readings.flatMap(({ word, reading }) => (isRefusal(reading) ? word : [])),
  };
}
