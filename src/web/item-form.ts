import type { Edit } from '../acts/edit.js';
import type { Shown } from '../acts/meanwhile.js';
import type { Field } from '../acts/offer.js';
import type { Property } from '../config/policy.js';
import type { Assignment } from '../tracker/change/change.js';
import type { ItemClass } from '../tracker/classes.js';
import type { ItemRow } from '../tracker/query/item-pages.js';
import { writtenValue } from '../tracker/values.js';
import type { Form } from './form/form.js';

/** The name of a property's input. It must not clash with the form's own fields, such as `message`. */
function fieldName(property: string): string {
  return ['message', 'internal'].includes(property) ? `property.${property}` : property;
}

/** The field of the button that sends a message and moves the status. No property can have this name. */
const MOVE_FIELD = 'then.status';

function typedIn(form: Form, property: string): string | undefined {
  return (property === 'status' ? form.text(MOVE_FIELD) : undefined) ?? form.text(fieldName(property));
}

const shownIn = (form: Form, property: string): string | undefined => form.text(`was.${fieldName(property)}`);

const isTouched = (form: Form, property: string): boolean =>
  ![undefined, shownIn(form, property)?.trim()].includes(typedIn(form, property)?.trim());

/**
 * `was` is the value that the person saw. It is sent back, so that only what they changed is changed. A form that is
 * shown again keeps those changes, and has today's values in its other fields. Once the person `isTold` what has
 * changed meanwhile, they have seen today's value of every field.
 */
export function inputOf(field: Field, sent?: Form, isTold = false): object {
  const { property, multiple } = field;
  const own = sent && isTouched(sent, property) ? sent : undefined;
  const value = (own && typedIn(own, property)) ?? field.value;
  const was = (own && (multiple || !isTold) ? shownIn(own, property) : undefined) ?? field.value;
  const choices = field.choices && [...new Set(['', ...field.choices, value])];
  return { ...field, name: fieldName(property), choices, value, was, current: field.value };
}

/** The hidden field with the id of the latest entry on the page. */
export const SEEN_FIELD = 'was.latest.entry';

/** Null for a form that does not say what its author saw, such as a program's. */
export function shownOf(form: Form, id: string, { properties }: ItemClass): Shown | null {
  const values = new Map<string, string>();
  for (const property of properties.keys()) {
    const was = shownIn(form, property);
    if (was !== undefined) values.set(property, was.trim());
  }
  const entry = form.text(SEEN_FIELD);
  const keepsStatus = typedIn(form, 'status') !== undefined && !isTouched(form, 'status');
  return values.size > 0 || entry !== undefined ? { id, entry, values, keepsStatus } : null;
}

/** The same for a row of a list, in one hidden field, because a form has only so many. */
export function writeShownRow({ key, values, lastWord }: ItemRow, properties: string[]): string {
  const shown = properties.map((name) => [name, writtenValue(values[name])]);
  return new URLSearchParams([[SEEN_FIELD, lastWord?.id ?? key], ...shown] as [string, string][]).toString();
}

export function shownRowOf(form: Form, id: string): Shown | null {
  const written = form.text(`was.${id}`);
  if (written === undefined) return null;
  const values = new Map(new URLSearchParams(written));
  return { id, entry: values.get(SEEN_FIELD), values };
}

export function editOf(form: Form, itemClass: ItemClass | undefined): Edit {
  return {
    set: [...(itemClass?.properties ?? [])].flatMap(
      ([name, property]) => assignmentOf(form, name, property) ?? [],
    ),
    message: form.text('message'),
    note: form.text('internal') !== undefined,
    confirmedLine: form.text('as.text'),
    asksAboutLargeFiles: form.text('files.large') === 'ask',
  };
}

function assignmentOf(form: Form, property: string, { multiple }: Property): Assignment | null {
  const typed = typedIn(form, property)?.trim();
  const was = shownIn(form, property)?.trim();
  if (typed === undefined || typed === was) return null;
  if (!multiple || was === undefined) return { property, text: typed };
  const text = adjustments(wordsOf(was), wordsOf(typed)).join(',');
  return text ? { property, text } : null;
}

const wordsOf = (list: string): Set<string> => new Set(list.split(',').flatMap((word) => word.trim() || []));

/** A list is applied as its difference, so that members whom others have added meanwhile stay. */
function adjustments(before: Set<string>, after: Set<string>): string[] {
  const isSigned = (word: string): boolean => /^[+-]/.test(word);
  const added = [...after].filter((word) => !before.has(word));
  // As in a mail, a list with a sign in it adjusts and does not replace.
  const removed = added.some(isSigned) ? [] : [...before].filter((word) => !after.has(word));
  return [...removed.map((word) => `-${word}`), ...added.map((word) => (isSigned(word) ? word : `+${word}`))];
}
