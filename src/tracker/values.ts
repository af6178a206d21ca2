import type { Property } from '../config/policy.js';
import { say, type Words } from '../language/words.js';
import type { Scalar, Value } from '../security/grant.js';
import { excerpt, isRefusal, type Refusal } from './refusals.js';
import { type Clock, dateToStore, isDay, isStoredDate } from './time/calendar.js';

export const LONGEST_VALUE = 1000;
export const MOST_MEMBERS = 1000;

export type LinkResolver = (text: string, isRemoval: boolean) => Promise<string | Refusal>;

const truths = new Map([
  ...['yes', 'true', 'on', '1'].map((word) => [word, true] as const),
  ...['no', 'false', 'off', '0'].map((word) => [word, false] as const),
]);

export const splitList = (text: string): string[] => text.split(',').flatMap((word) => word.trim() || []);

/** A single value from before its property became a list is read as it would be if it were written today. */
export function membersOf(value: Value | undefined): readonly string[] {
  if (Array.isArray(value)) return value as readonly string[];
  return isEmpty(value) ? [] : splitList(writtenValue(value));
}

export function isEmpty(value: Value | undefined): boolean {
  return value === undefined || value === null || (Array.isArray(value) && value.length === 0);
}

export function sameValue(one: Value | undefined, other: Value | undefined): boolean {
  if (isEmpty(one) || isEmpty(other)) return isEmpty(one) && isEmpty(other);
  if (!Array.isArray(one) || !Array.isArray(other)) return one === other;
  const others = new Set(membersOf(other));
  return one.length === others.size && membersOf(one).every((member) => others.has(member));
}

export function differenceOf(from: Value, to: Value): Record<'added' | 'removed', string[]> {
  const only = (these: Value, others: Value): string[] => {
    const excluded = new Set(membersOf(others));
    return membersOf(these).filter((member) => !excluded.has(member));
  };
  return { added: only(to, from), removed: only(from, to) };
}

export function showValue(value: Value | undefined): string {
  return Array.isArray(value) ? value.join(', ') : String(value ?? '');
}

/**
 * Parses a value that needs no database. The names of users and items pass as they are. Without a clock, a date
 * must be written as it is stored.
 */
export function parseScalar(
  name: string,
  property: Pick<Property, 'type'> & Partial<Property>,
  text: string,
  clock?: Clock,
): Scalar | Refusal {
  const bad = (advice: Words): Refusal => ({
    reason: 'bad-value',
    quote: say('value-for', { text: excerpt(text), name }),
    advice,
  });
  switch (property.type) {
    case 'choice':
      return (
        property.values?.find((choice) => choice.toLowerCase() === text.toLowerCase()) ??
        bad(say('valid-values', { name, values: showValue(property.values) }))
      );
    case 'number':
      return /^-?\d{1,15}(?:\.\d{1,15})?$/.test(text) ? Number(text) : bad(say('write-number', { name }));
    case 'boolean':
      return truths.get(text.toLowerCase()) ?? bad(say('write-boolean', { name }));
    case 'date':
      return (
        (clock ? dateToStore(text, clock) : isStoredDate(text) ? text : null) ??
        bad(say(clock ? 'write-date-or-time' : 'write-date', { name }))
      );
    default:
      if (text.length > LONGEST_VALUE) return bad(say('value-too-long', { name, most: LONGEST_VALUE }));
      return text.replace(/\p{Cc}/gu, ' ');
  }
}

/** A value from before its property became a date or a link is only text: no date field or link could show it. Nor could a date field show a time. */
export function typeToShow(type: Property['type'], value: Value | undefined): Property['type'] {
  const fits = (word: string): boolean =>
    type === 'date' ? isDay(word) : type !== 'item' || /^[a-z_]+\d+$/.test(word);
  return membersOf(value).every(fits) ? type : 'text';
}

export function adjustsList(text: string): boolean {
  return /(?:^|,)\s*[+-]/.test(text);
}

/** Roundup writes "no value" as -1. In a number or a text, that is a value. */
function clears({ type }: Property, text: string): boolean {
  return text === '' || (text === '-1' && type !== 'number' && type !== 'text');
}

/**
 * The value after `name=text`. An empty text clears it. For a multiple property `a,b` replaces the members,
 * while a list with any `+a` or `-b` in it adjusts them.
 */
export async function applyText(
  name: string,
  property: Property,
  current: Value | undefined,
  text: string,
  resolve: LinkResolver,
  clock: Clock,
): Promise<Value | Refusal> {
  const isLink = property.type === 'user' || property.type === 'item';
  const read = async (word: string, isRemoval = false): Promise<Scalar | Refusal> =>
    isLink ? resolve(word, isRemoval) : parseScalar(name, property, word, clock);
  if (!property.multiple) return clears(property, text.trim()) ? null : read(text.trim());

  const tooMany: Refusal = {
    reason: 'bad-value',
    advice: say('too-many-values', { name, most: MOST_MEMBERS }),
  };
  const words = splitList(text);
  if (words.length > MOST_MEMBERS) return tooMany;
  const members = new Set(adjustsList(text) ? membersOf(current) : []);
  for (const word of words) {
    const written = word.replace(/^[+-]\s*/, '');
    if (!written)
      return {
        reason: 'bad-value',
        quote: say('in-quotes', { text: excerpt(text) }),
        advice: say('write-list', { name }),
      };
    // A member can be removed even if it could not be added today.
    if (word.startsWith('-') && members.delete(written)) continue;
    const member = await read(written, word.startsWith('-'));
    if (isRefusal(member)) return member;
    if (word.startsWith('-')) members.delete(String(member));
    else members.add(String(member));
  }
  return members.size > MOST_MEMBERS ? tooMany : [...members];
}

export function writtenValue(value: Value | undefined): string {
  return typeof value === 'boolean' ? (value ? 'yes' : 'no') : showValue(value);
}
