import { quoted } from '../refusals.js';
import type { Stray } from './census.js';

/** So few that the line is not cut in the table of `check`. */
const MOST_QUOTED = 4;

export const itemCount = (items: number): string => `${items} ${items === 1 ? 'item' : 'items'}`;

/** How many items are concerned, and which command mends them. */
export function describeStray(stray: Stray, quotesValues = true): string {
  const { className, items } = stray;
  if (stray.kind === 'class')
    return `the class ${className} is gone, which hides ${itemCount(items)}: run "postern rename class ${className} NEW", or declare it again`;
  const { property } = stray;
  const holders = `${itemCount(items)} of ${className}`;
  if (stray.kind === 'property')
    return `the property ${property} is gone, but set on ${holders}: run "postern rename property ${property} NEW", with '' for NEW to clear it`;

  const { unfit, isConvertible } = stray;
  const quotes = unfit.slice(0, MOST_QUOTED).map(({ word, items: count }) => `${quoted(word)} (${count})`);
  const which = quotesValues
    ? `each of ${quotes.join(', ')}${unfit.length > MOST_QUOTED ? ' and more' : ''}`
    : 'each value that "postern check" names';
  const remedies = [
    isConvertible && `"postern rename property ${property} ${property}" to convert its type`,
    unfit.length > 0 && `"postern rename ${property} OLD NEW" for ${which}`,
  ];
  return `${property} does not fit the configuration on ${holders}: run ${remedies.filter(Boolean).join(', and ')}`;
}
