import type { Edit } from '../acts/edit.js';
import type { Field } from '../acts/offer.js';
import type { Property } from '../config/policy.js';
import type { Assignment } from '../tracker/change/change.js';
import type { ItemClass } from '../tracker/classes.js';
import type { Form } from './form/form.js';

/** The name of a property's input. It must not clash with the form's own fields, such as `message`. */
function fieldName(property: string): string {
  return ['message', 'internal'].includes(property) ? `property.${property}` : property;
}

/** `was` is the value when the page was made. It is sent back, so that only what the person changed is changed. */
export function inputOf(field: Field, sent?: Form): object {
  const name = fieldName(field.property);
  const value = sent?.text(name) ?? field.value;
  const choices = field.choices && [...new Set(['', ...field.choices, value])];
  return { ...field, name, choices, value, was: sent?.text(`was.${name}`) ?? field.value };
}

export function editOf(form: Form, itemClass: ItemClass | undefined): Edit {
  return {
    set: [...(itemClass?.properties ?? [])].flatMap(
      ([name, property]) => assignmentOf(form, name, property) ?? [],
    ),
    message: form.text('message'),
    note: form.text('internal') !== undefined,
    confirmedLine: form.text('as.text'),
    files: form.files,
  };
}

function assignmentOf(form: Form, property: string, { multiple }: Property): Assignment | null {
  const typed = form.text(fieldName(property))?.trim();
  const was = form.text(`was.${fieldName(property)}`)?.trim();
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
