/** Reads a filter from the parameters of a query string, as the list of items has them. */

import { distance } from 'fastest-levenshtein';
import { verbatim } from '../../language/words.js';
import { invalid, quoted } from '../refusals.js';
import type { Rules } from '../tracker.js';
import { filterNames, timeNames, unknownFilter } from './value-filters.js';

/** The list's own parameters. A property named `view` or `sort` takes precedence over the parameter of that name. */
const OWN = ['q', 'class', 'before'];
const OWN_UNLESS_PROPERTY = ['view', 'sort'];
const NO_FILTERS = /^(?:done|login|utm_.*|fbclid|gclid)$/;

export interface Filter {
  /** Words, "a phrase", either `or` other, -without. A word may be a designator, or a person's name or address. */
  words?: string | undefined;
  className?: string | undefined;
  view?: string | undefined;
  /** By property, `creator`, or the name of a time such as `activity`. */
  values?: Record<string, string>;
}

export interface AskedFilter extends Filter {
  values: Record<string, string>;
  sort: string | undefined;
  /** The parameters that have a value and no meaning. */
  ignored: string[];
}

/** Any property can be a parameter, and several values of one are alternatives. */
export function filterInQuery(rules: Rules, parameters: URLSearchParams): AskedFilter {
  const names = [...filterNames(rules), ...timeNames(rules)].filter((name) => !OWN.includes(name));
  const first = (name: string): string | undefined => parameters.get(name)?.trim() || undefined;
  const own = (name: string): string | undefined => (names.includes(name) ? undefined : first(name));
  const texts = new Map<string, string>();
  for (const [name, written] of parameters) {
    const text = written.trim();
    if (text) texts.set(name, texts.has(name) ? `${texts.get(name) ?? ''},${text}` : text);
  }
  const values = new Map<string, string>();
  const ignored: string[] = [];
  for (const [name, text] of texts) {
    const isOwn = [...OWN, ...OWN_UNLESS_PROPERTY].includes(name) || NO_FILTERS.test(name);
    // A near miss goes on as a filter, to be refused with the right spelling.
    const isMeant =
      names.includes(name) ||
      (!isOwn && name.length > 3 && names.some((each) => distance(each, name.toLowerCase()) <= 2));
    if (isMeant) values.set(name, text);
    else if (!isOwn) ignored.push(name);
  }
  return {
    words: first('q'),
    className: first('class'),
    view: own('view'),
    sort: own('sort'),
    values: Object.fromEntries(values),
    ignored,
  };
}

/** For a filter in the configuration. What a page would pass over is refused, because nobody would see that it was. */
export function readSettingsQuery(rules: Rules, text: string): Filter & Pick<AskedFilter, 'values'> {
  const { words, className, view, values, ignored } = filterInQuery(rules, new URLSearchParams(text));
  if (ignored[0] !== undefined) throw unknownFilter(rules, ignored[0]);
  // An address that is copied from a list has the empty fields of its form.
  const bare = text.split('&').find((part) => part && !/^[^=]+=[^=]*$/.test(part));
  if (bare !== undefined || !(words ?? className ?? view ?? Object.keys(values)[0]))
    throw invalid(
      verbatim(`the filter ${quoted(bare ?? text)}`),
      verbatim('Write it as in the address of a list, such as "priority=urgent&status=-resolved".'),
    );
  return { words, className, view, values };
}
