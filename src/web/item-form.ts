import type { Edit } from '../acts/edit.js';
import type { Field } from '../acts/offer.js';
import type { Property } from '../config/policy.js';
import type { Voice } from '../language/voice.js';
import { choiceLabel, propertyLabel, say } from '../language/words.js';
import { valueLabel } from '../templates/values.js';
import type { Assignment } from '../tracker/change/change.js';
import type { ItemClass } from '../tracker/classes.js';
import { excerpt, refused } from '../tracker/refusals.js';
import { splitList, typeToShow } from '../tracker/values.js';
import type { Form } from './form/form.js';

/** The name of a property's input. It must not clash with the form's own fields, such as `message`. */
export function fieldName(property: string): string {
  return ['message', 'internal'].includes(property) ? `property.${property}` : property;
}

/** Two properties have a second control: the button "Send as …", and the menu at the side. */
function besideIn(form: Form, property: string): string | undefined {
  if (property === 'status') return form.text('then.status');
  const chosen = property === 'assignedto' ? form.text('assign.to') : undefined;
  return chosen === form.text('assign.was') ? undefined : chosen;
}

export const typedIn = (form: Form, property: string): string | undefined =>
  (isChanged(form, property, form.text(fieldName(property))) ? undefined : besideIn(form, property)) ??
  form.text(fieldName(property));

export const shownIn = (form: Form, property: string): string | undefined =>
  form.text(`was.${fieldName(property)}`);

const isChanged = (form: Form, property: string, text: string | undefined): boolean =>
  text !== undefined && text.trim() !== shownIn(form, property)?.trim();

export const isTouched = (form: Form, property: string): boolean =>
  isChanged(form, property, typedIn(form, property));

/**
 * `was` is the value that the person saw. It is sent back, so that only what they changed is changed. A form that is
 * shown again keeps those changes, and has today's values in its other fields. Once the person `isTold` what has
 * changed meanwhile, they have seen today's value of every field.
 */
export function inputOf(voice: Voice, field: Field, sent?: Form, isTold = false): object {
  const { property, multiple } = field;
  const own = sent && isTouched(sent, property) && typedIn(sent, property) !== field.value ? sent : undefined;
  const value = (own && typedIn(own, property)) ?? field.value;
  const was = (own && (multiple || !isTold) ? shownIn(own, property) : undefined) ?? field.value;
  const choices = field.choices && [...new Set(['', ...field.choices, value])];
  // A date field would drop a value such as `+2d`.
  const type = field.type === 'date' ? typeToShow(field.type, value) : field.type;
  const labels = choices?.map((choice) => valueLabel(voice, property, type, choice));
  return { ...field, type, name: fieldName(property), choices, labels, value, was };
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
  const beside = besideIn(form, property);
  if (beside !== undefined && beside !== typed)
    throw refused(
      'bad-value',
      say('page-two-values', {
        one: choiceLabel(property, excerpt(typed)),
        other: choiceLabel(property, excerpt(beside)),
        property: propertyLabel(property),
      }),
    );
  if (!multiple || was === undefined) return { property, text: typed };
  const text = adjustments(wordsOf(was), wordsOf(typed)).join(',');
  return text ? { property, text } : null;
}

const wordsOf = (list: string): Set<string> => new Set(splitList(list));

/** A list is applied as its difference, so that members whom others have added meanwhile stay. */
function adjustments(before: Set<string>, after: Set<string>): string[] {
  const isSigned = (word: string): boolean => /^[+-]/.test(word);
  const added = [...after].filter((word) => !before.has(word));
  // As in a mail, a list with a sign in it adjusts and does not replace.
  const removed = added.some(isSigned) ? [] : [...before].filter((word) => !after.has(word));
  return [...removed.map((word) => `-${word}`), ...added.map((word) => (isSigned(word) ? word : `+${word}`))];
}
