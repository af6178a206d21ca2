/** The hidden fields by which a form says what its author saw. */

import type { Shown } from '../acts/meanwhile.js';
import type { ItemClass } from '../tracker/classes.js';
import type { ItemRow } from '../tracker/query/item-pages.js';
import { writtenValue } from '../tracker/values.js';
import type { Form } from './form/form.js';
import { isTouched, shownIn, typedIn } from './item-form.js';

/** It holds the id of the latest entry on the page. */
export const SEEN_FIELD = 'was.latest.entry';
const MORE_LINKED_FIELD = 'was.more.linked';
const ROW_FIELD = /^was\.row\.(\w+)$/;

/** The item of the page, and then the linked ones. Empty for a form that does not say, such as a program's. */
export function shownOnItem(form: Form, id: string, itemClass?: ItemClass): Shown[] {
  const values = new Map<string, string>();
  for (const property of itemClass?.properties.keys() ?? []) {
    const was = shownIn(form, property);
    if (was !== undefined) values.set(property, was.trim());
  }
  const [entry, more] = [form.text(SEEN_FIELD), form.text(MORE_LINKED_FIELD)];
  if (values.size === 0 && entry === undefined) return [];
  const keepsStatus = typedIn(form, 'status') !== undefined && !isTouched(form, 'status');
  return [
    { id, entry, values, keepsStatus, moreLinked: more === undefined ? more : Number(more) },
    ...shownRows(form),
  ];
}

/** An item that a page only lists takes one field, because a form has only so many. */
export function rowField(
  { id, key, values, lastWord }: ItemRow,
  properties: string[],
): { name: string; value: string } {
  const shown = properties.map((name): [string, string] => [name, writtenValue(values[name])]);
  return {
    name: `was.row.${id}`,
    value: new URLSearchParams([[SEEN_FIELD, lastWord?.id ?? key], ...shown]).toString(),
  };
}

export function shownRows(form: Form): Shown[] {
  return form.names.flatMap((name) => {
    const id = ROW_FIELD.exec(name)?.[1];
    const values = id && new Map(new URLSearchParams(form.text(name)));
    return values ? { id, entry: values.get(SEEN_FIELD), values } : [];
  });
}
