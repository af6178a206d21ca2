/** Items and their values as a person reads them on a page. */

import { Liquid } from 'liquidjs';
import type { Property } from '../config/policy.js';
import { withMarksIn } from '../language/marks.js';
import type { Voice } from '../language/voice.js';
import { choiceLabel, itemName, say } from '../language/words.js';
import type { Classes } from '../tracker/classes.js';
import type { SeenItem } from '../tracker/query/sight.js';
import { typeToShow } from '../tracker/values.js';
import { itemVariable } from './load.js';

export function namedItem(voice: Voice, item: SeenItem): object {
  const { title } = item.values;
  return { ...itemVariable(item), ...(typeof title === 'string' && { title: withMarksIn(voice, title) }), shownId: voice.say(itemName(item.id)) };
}

/** For a value whose class is not known: in a report, or from before its item was moved. */
export function typeInAnyClass(classes: Classes, property: string): Property['type'] | undefined {
  return [...classes.values()].flatMap(({ properties }) => properties.get(property)?.type ?? [])[0];
}

/** One value, or one member of a list, as `writtenValue` gives it. One that does not fit its type shows as it is. */
export function valueLabel(voice: Voice, property: string, type: Property['type'], text: string): string {
  if (text === '') return text;
  switch (typeToShow(type, text)) {
    case 'choice':
      return voice.say(choiceLabel(property, text));
    case 'item':
      return voice.say(itemName(text));
    case 'date':
      return writtenDay(voice, text);
    case 'boolean':
      return text === 'yes' || text === 'no' ? voice.say(say(text === 'yes' ? 'yes' : 'no')) : text;
    case 'number':
      // It may be a year or a serial number, so it gets no separators.
      return /^-?\d+\.\d+$/.test(text) ? text.replace('.', (0.5).toLocaleString(voice.tag).charAt(1)) : text;
    default:
      return withMarksIn(voice, text);
  }
}

let dates: Liquid | undefined;

/** A day such as `2027-03-01` is the same in every time zone. */
export function writtenDay(voice: Voice, day: string): string {
  dates ??= new Liquid({ timezoneOffset: 0 });
  return String(dates.evalValueSync('day | date: format', { day, format: voice.say(say('format-day')) }));
}

