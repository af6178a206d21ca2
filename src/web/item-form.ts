import type { Property } from '../config/policy.js';
import type { Request } from '../gateway/change-directly.js';
import { trimLines } from '../mail/strings.js';
import type { Actor, Node, Value } from '../security/grant.js';
import type { Assignment } from '../tracker/change/change.js';
import type { ItemClass } from '../tracker/classes.js';
import type { Rules } from '../tracker/tracker.js';
import { showValue } from '../tracker/values.js';
import type { Form } from './form.js';

/** A property as a form shows it. */
export interface Field {
  property: string;
  name: string;
  type: Property['type'];
  multiple: boolean;
  /** Null where the value is typed. */
  choices: string[] | null;
  value: string;
  /** The value when the page was made. It is sent back, so that only what the person changed is changed. */
  was: string;
}

/** The name of a property's input. It must not clash with the form's own fields, such as `message`. */
function fieldName(property: string): string {
  return ['message', 'internal'].includes(property) ? `property.${property}` : property;
}

export function writtenValue(value: Value | undefined): string {
  return typeof value === 'boolean' ? (value ? 'yes' : 'no') : showValue(value);
}

/** The properties that the actor may change, with what a refused form held. */
export function fieldsFor(
  { security }: Rules,
  actor: Actor,
  itemClass: ItemClass,
  node: Node,
  sent?: Form,
): Field[] {
  return [...itemClass.properties]
    .filter(([property]) => security.hasNodePermission(actor, 'Edit', node, property))
    .map(([property, { type, multiple, values }]) => {
      const name = fieldName(property);
      const stored = writtenValue(node.values[property]);
      const value = sent?.text(name) ?? stored;
      const offered = type === 'boolean' ? ['yes', 'no'] : values;
      const choices = offered && !multiple ? [...new Set(['', ...offered, value])] : null;
      return { property, name, type, multiple, choices, value, was: sent?.text(`was.${name}`) ?? stored };
    });
}

/** What the form asks for. */
export function wishOf(form: Form, itemClass: ItemClass): Omit<Request, 'actor' | 'via' | 'target'> {
  const text = trimLines(form.text('message') ?? '');
  const hasMessage = text !== '' || form.files.length > 0;
  return {
    assignments: [...itemClass.properties].flatMap(
      ([name, property]) => assignmentOf(form, name, property) ?? [],
    ),
    message: hasMessage ? { text, fullText: text } : null,
    files: form.files,
    internal: hasMessage && form.text('internal') !== undefined,
    subscribe: hasMessage,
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

/** A list is sent as its difference, which leaves alone whom others have added meanwhile. */
function adjustments(before: Set<string>, after: Set<string>): string[] {
  const isSigned = (word: string): boolean => /^[+-]/.test(word);
  const added = [...after].filter((word) => !before.has(word));
  // As in a mail, a list with a sign in it adjusts and does not replace.
  const removed = added.some(isSigned) ? [] : [...before].filter((word) => !after.has(word));
  return [...removed.map((word) => `-${word}`), ...added.map((word) => (isSigned(word) ? word : `+${word}`))];
}

/** The item that the actor would create, as far as it is known before the form is filled in. */
export function blankItem({ name, properties }: ItemClass, { username }: Actor): Node {
  const defaults = [...properties].map(([property, { default: text }]) => [property, text ?? null] as const);
  return { class: name, values: { ...Object.fromEntries(defaults), creator: username }, isNew: true };
}
