/** The filters by which a template takes its words from the reader's catalogue. */

import { type Context, type Liquid, toValue } from 'liquidjs';
import type { Medium } from '../language/catalogue.js';
import type { Voice } from '../language/voice.js';
import { choiceLabel, classLabel, type Fill, propertyLabel, series } from '../language/words.js';
import { escapeHtml, Markup } from './escaping.js';
import { type Audience, AUDIENCE } from './require-tag.js';

interface Call {
  context: Context;
}

/** A message may hold these tags, without attributes. All else in it is text. */
const ALLOWED_TAG = /&lt;(\/?(?:a|b|code|em))&gt;/g;

const HTML: Medium = {
  text: (text) => escapeHtml(text).replace(ALLOWED_TAG, '<$1>'),
  // Values are escaped before they get here, because only then is it known which are markup already.
  value: (value) => value,
};

const voiceOf = ({ context }: Call): Voice => (context.globals as { [AUDIENCE]: Audience })[AUDIENCE].voice;

const textOf = (value: unknown): string => String((toValue(value) as string | number | null | undefined) ?? '');

export function registerWording(liquid: Liquid, isHtml: boolean): void {
  function fillOf(value: unknown): Fill {
    if (typeof value === 'number') return value;
    if (Array.isArray(value)) return series('commas', value.map(fillOf));
    return isHtml ? escapeHtml(value) : textOf(value);
  }

  // {{ 'list-count' | t: count: 3 }}. On a page, `href` is where the message's <a> leads.
  liquid.registerFilter('t', function (this: Call, key: unknown, ...pairs: unknown[]) {
    const given = pairs.filter((pair): pair is [string, unknown] => Array.isArray(pair));
    const values = Object.fromEntries(given.map(([name, value]) => [name, fillOf(value)]));
    if (!isHtml) return voiceOf(this).say({ messageKey: textOf(key), values });
    const html = voiceOf(this).say({ messageKey: escapeHtml(key), values }, HTML);
    const { href } = values;
    return new Markup(typeof href === 'string' ? html.replaceAll('<a>', () => `<a href="${href}">`) : html);
  });

  // {{ 'status' | label }} names a property, and {{ item.status | labelKey: 'status' }} its value.
  liquid.registerFilter('label', function (this: Call, value: unknown, property?: unknown) {
    const name = textOf(property);
    const labels = [toValue(value) as unknown]
      .flat()
      .map((each) => (name ? choiceLabel(name, textOf(each)) : propertyLabel(textOf(each))));
    return voiceOf(this).say(series('commas', labels));
  });

  liquid.registerFilter('class_label', function (this: Call, className: unknown) {
    return voiceOf(this).say(classLabel(textOf(className)));
  });

  liquid.registerFilter('number', function (this: Call, value: unknown) {
    return typeof value === 'number' ? voiceOf(this).say(value) : value;
  });
}
