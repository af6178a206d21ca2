import { refused } from '../tracker/refusals.js';
import { asked, linkWith, type Visit } from './visit.js';

export const PAGE_SIZE = 50;

export function askedNumber(visit: Visit, name: string): number | undefined {
  const text = asked(visit, name);
  if (text !== undefined && !/^\d{1,15}$/.test(text))
    throw refused('bad-value', `Write ${name} as a whole number.`);
  return text === undefined ? undefined : Number(text);
}

/** Reverses a page of a log for display. It was fetched with one extra row, which shows whether there are more. */
export function newestFirst<Row extends { id: string | number }>(
  visit: Visit,
  fetched: Row[],
): { rows: Row[]; next: string | null } {
  const rows = fetched.toReversed().slice(0, PAGE_SIZE);
  return { rows, next: linkWith(visit, 'before', fetched.length > PAGE_SIZE ? rows.at(-1)?.id : null) };
}
