/** Roundup's back ends write ids, dates and intervals each in their own way. */
import { isTuple, type Literal } from './literal.js';

type Given = Literal | undefined;

/** Old data has numbers where the rest has `'3'`. */
export function idOf(value: Given): number | null {
  const isId = (typeof value === 'string' || typeof value === 'number') && /^\d{1,9}$/.test(String(value));
  return isId ? Number(value) : null;
}

export function listOf(value: Given): Literal[] {
  return Array.isArray(value) ? value : value === null || value === undefined || value === '' ? [] : [value];
}

export function idsOf(value: Given): number[] {
  return [...new Set(listOf(value).flatMap((member) => idOf(member) ?? []))];
}

export function stringOf(value: Given): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** The numbers of a tuple, or those of the string that anydbm writes in its place. */
function numbersOf(value: Given, length: number, serialised: RegExp): number[] | null {
  if (isTuple(value))
    return value.tuple.length === length && value.tuple.every((each) => typeof each === 'number')
      ? value.tuple
      : null;
  const fields = typeof value === 'string' ? serialised.exec(value)?.slice(1) : undefined;
  return fields?.map((field) => Number(/^[+-]$/.test(field) ? `${field}1` : field)) ?? null;
}

/** In milliseconds. All of Roundup's dates are UTC. */
export function timeOf(value: Given): number | null {
  const numbers = numbersOf(value, 9, /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d(?:\.\d+)?)$/);
  if (!numbers) return null;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = numbers;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const isDay = year >= 1 && year <= 9999 && date.getUTCMonth() === month - 1;
  const isTime = Math.min(hour, minute, second) >= 0 && hour < 24 && minute < 60 && second <= 61;
  return isDay && isTime ? date.getTime() + Math.round(((hour * 60 + minute) * 60 + second) * 1000) : null;
}

/** As people write it in Roundup, such as `1d 4:00`. */
export function intervalOf(value: Given): string | null {
  const numbers = numbersOf(value, 7, /^([+-])(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/);
  if (!numbers) return null;
  const [sign = 1, years, months, days, hours = 0, minutes = 0, seconds = 0] = numbers;
  const two = (number: number): string => String(number).padStart(2, '0');
  const calendar = [years && `${years}y`, months && `${months}m`, days && `${days}d`].filter(Boolean);
  const hasClock = hours + minutes + seconds > 0 || calendar.length === 0;
  const clock = hasClock && `${hours}:${two(minutes)}${seconds ? `:${two(seconds)}` : ''}`;
  return [sign < 0 && '-', ...calendar, clock].filter(Boolean).join(' ');
}

/** What a journal records for a multilink: `(('+', ['3']), ('-', ['4']))`. Null for any other value. */
export function deltaOf(value: Given): Record<'added' | 'removed', number[]> | null {
  const parts = isTuple(value) ? value.tuple : Array.isArray(value) && value.length > 0 ? value : null;
  if (!parts?.every(isTuple)) return null;
  const signed = (sign: string): number[] =>
    parts.flatMap(({ tuple: [mark, ids] }) => (mark === sign ? idsOf(ids) : []));
  return { added: signed('+'), removed: signed('-') };
}
