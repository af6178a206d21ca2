/** Reads `2027-03-01..2027-03-31`, `..-7d` and a single day, and tests times against them. */

import { say, type Words } from '../../language/words.js';
import { excerpt, type Refusal } from '../refusals.js';
import { type Clock, dayOf, isRelative, spanNamed } from '../time/calendar.js';
import type { Bind } from './access-condition.js';

/** Its ends are kept as written, because `-7d` means another time whenever a rule asks. An empty end is open. */
export interface Period {
  from: string;
  to: string;
}

/** Both ends belong to it. Null is an open end. */
export interface Bounds {
  first: Date | null;
  last: Date | null;
}

export const isPeriod = (value: unknown): value is Period =>
  typeof value === 'object' && value !== null && 'from' in value;

/** A leading minus is part of such a text, and does not negate it. */
export const startsRelative = (text: string): boolean => isRelative(text.split('..')[0] ?? '');

/** With `isPast`, for a time that never lies ahead, `7d` is more likely a forgotten minus than the coming week. */
export function readPeriod(name: string, text: string, clock: Clock, isPast = false): Period | Refusal {
  const bad = (advice: Words): Refusal => ({
    reason: 'bad-value',
    quote: say('value-for', { text: excerpt(text), name }),
    advice,
  });
  const [from = '', to = from, ...further] = text.split('..').map((end) => end.trim());
  const ends = [from, to].filter(Boolean);
  const isInstant = !text.includes('..') && (isRelative(from) || from.toLowerCase() === 'now');
  if (further.length > 0 || ends.length === 0 || isInstant || ends.some((end) => !spanNamed(end, clock)))
    return bad(say('write-period', { name }));
  const unsigned = isPast && ends.find((end) => isRelative(end) && /^\d/.test(end));
  if (unsigned) return bad(say('write-past', { duration: unsigned }));
  const { first, last } = boundsOf({ from, to }, clock);
  const moves = (end: string): boolean => !/^\d{4}-/.test(end);
  // A fixed end and one that moves with the time may pass each other, and the range is then just empty.
  if (first && last && first > last && moves(from) === moves(to)) return bad(say('write-earlier-first'));
  return { from, to };
}

export function boundsOf({ from, to }: Period, clock: Clock): Bounds {
  return {
    first: (from && spanNamed(from, clock)?.first) || null,
    last: (to && spanNamed(to, clock)?.last) || null,
  };
}

/** For SQL of a time that an index may have. Postgres counts microseconds, so the last millisecond is taken whole. */
export function timeWithin(time: string, { first, last }: Bounds, bind: Bind): string {
  const tests = [
    first && `${time} >= ${bind(first)}`,
    last && `${time} < ${bind(new Date(last.getTime() + 1))}`,
  ];
  return tests.filter(Boolean).join(' and ') || `${time} is not null`;
}

/** SQL for the same as a range, for a time that is costly to work out twice. */
export function rangeOf({ first, last }: Bounds, bind: Bind): string {
  if (first && last && first > last) return `'empty'::tstzrange`;
  return `tstzrange(${bind(first)}, ${bind(last && new Date(last.getTime() + 1))})`;
}

const DAY = String.raw`(?!0000)\d{4}-(0[1-9]|1[0-2])-[0-3]\d`;
const TIME = String.raw`T([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?(Z|[+-](0\d|1[0-4]):[0-5]\d)`;

/** A cast would fail on a text such as 2027-02-30, which a property may hold from before it became a date. */
const dayIn = (text: string): string =>
  `((left(${text}, 8) || '01')::date + substr(${text}, 9, 2)::integer - 1)`;

/** As the index `items_dated` has it: some property holds a date. */
const IS_DATED = String.raw`items.properties @? '$.* ? (@ like_regex "^[0-9]{4}-[0-9]{2}-[0-9]{2}")'`;

/** On `items`: a date of this property lies within the bounds. A day without a time does so if any part of it does. */
export function dateWithin(name: string, bounds: Bounds, clock: Clock, bind: Bind): string {
  const [first, last] = [bounds.first, bounds.last].map((end) => end && dayOf(end, clock));
  return `${IS_DATED} and exists (
    select from jsonb_path_query(items.properties -> ${bind(name)}::text, '$[*]') as member, btrim(member::text, '"') as written
    where case
      when written ~ '^${DAY}$' then written collate "C" between ${bind(first ?? '')} and ${bind(last ?? '~')}
      when written ~ '^${DAY}${TIME}$' then ${rangeOf(bounds, bind)} @> (${dayIn('written')} + substr(written, 12)::timetz)
    end) is true`;
}

/** On `items`: the property holds one date. */
export function hasDate(name: string, bind: Bind): string {
  return `${IS_DATED} and (items.properties ->> ${bind(name)}::text ~ '^${DAY}(${TIME})?$') is true`;
}

/** SQL for such a date as the tracker's clocks show it, to sort by. A day comes before its own times. */
export function wallTimeOf(name: string, bind: Bind): string {
  const written = `(items.properties ->> ${bind(name)}::text)`;
  return `((${dayIn(written)} + coalesce(substring(${written} from 'T([0-9:]+)'), '00:00')::time) at time zone 'UTC')`;
}
