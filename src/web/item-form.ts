import type { Property } from '../config/policy.js';
import type { Request } from '../gateway/change-directly.js';
import {
  actingLinesOf,
  hasNoteMark,
  isForLine,
  mergeTargetOf,
  MOST_ASSIGNMENTS,
  parseAssignments,
  setLinesOf,
  tooManyCommands,
  withoutCommands,
} from '../gateway/syntax/assignments.js';
import { findStrayCommand } from '../gateway/syntax/stray-commands.js';
import { apparentCommands } from '../mail/reply/commands.js';
import { trimLines } from '../mail/strings.js';
import type { Actor, Node, Value } from '../security/grant.js';
import { higherTrust, type Trust } from '../security/trust.js';
import type { Assignment } from '../tracker/change/change.js';
import type { Classes, ItemClass } from '../tracker/classes.js';
import { maySee, NOTES, notesOn } from '../tracker/permissions.js';
import { readersOf } from '../tracker/readership.js';
import { Refused } from '../tracker/refusals.js';
import type { Rules } from '../tracker/tracker.js';
import { showValue } from '../tracker/values.js';
import type { Form } from './form/form.js';

/** Past this many, the assignee is typed. */
const MOST_OFFERED = 200;

/** A property as a form shows it. */
export interface Field {
  property: string;
  name: string;
  type: Property['type'];
  multiple: boolean;
  /** Null where the value is typed. */
  choices: string[] | null;
  value: string;
  /** The person may change it, but not see it. */
  hidden: boolean;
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
  rules: Rules,
  actor: Actor,
  itemClass: ItemClass,
  node: Node,
  assignable: string[],
  sent?: Form,
): Field[] {
  return [...itemClass.properties]
    .filter(([property]) => rules.security.hasNodePermission(actor, 'Edit', node, property))
    .map(([property, { type, multiple, values }]) => {
      const name = fieldName(property);
      const hidden = !maySee(rules, actor, node, property);
      const stored = hidden ? '' : writtenValue(node.values[property]);
      const value = sent?.text(name) ?? stored;
      const offered =
        type === 'boolean'
          ? ['yes', 'no']
          : property === 'assignedto'
            ? assignable.length <= MOST_OFFERED
              ? assignable
              : undefined
            : values;
      const choices = offered && !multiple ? [...new Set(['', ...offered, value])] : null;
      return {
        property,
        name,
        type,
        multiple,
        choices,
        value,
        hidden,
        was: sent?.text(`was.${name}`) ?? stored,
      };
    });
}

/** What the actor could change with more trust than the session has, and the trust that all of it takes. */
export function lockedFor(
  { security }: Rules,
  actor: Actor,
  itemClass: ItemClass,
  node: Node,
): { names: string[]; needs: Trust } | null {
  const rulings = [
    ...['messages', 'files', ...itemClass.properties.keys()].map((name) => ({
      name,
      ...security.ruleOnNode(actor, 'Edit', node, name),
    })),
    { name: 'notes', ...security.ruleOnNode(actor, 'Edit', notesOn(node)) },
    { name: 'moderation', ...security.ruleOnNode(actor, 'Moderate', node) },
  ];
  const locked = rulings.flatMap((ruling) =>
    !ruling.allowed && ruling.needs ? { name: ruling.name, needs: ruling.needs } : [],
  );
  if (locked.length === 0) return null;
  return {
    names: locked.map(({ name }) => name),
    needs: locked.map(({ needs }) => needs).reduce(higherTrust),
  };
}

/** What the form asks for. `/set` and `/note` work in its message as they do in a mail. */
export function wishOf(
  classes: Classes,
  form: Form,
  itemClass: ItemClass,
): Omit<Request, 'actor' | 'via' | 'target'> {
  const fullText = trimLines(form.text('message') ?? '');
  const lines = actingLinesOf(apparentCommands(fullText), classes);
  const text = withoutCommands(fullText, lines);
  const hasMessage = text !== '' || form.files.length > 0;
  return {
    assignments: [
      ...[...itemClass.properties].flatMap(([name, property]) => assignmentOf(form, name, property) ?? []),
      ...commandsIn(setLinesOf(lines, classes)),
    ],
    mergeInto: lines.map((line) => mergeTargetOf(line, classes, itemClass.name)).find(Boolean),
    message: hasMessage ? { text, fullText } : null,
    files: form.files,
    internal: hasMessage && (form.text('internal') !== undefined || hasNoteMark(fullText)),
    subscribe: hasMessage,
  };
}

function commandsIn(lines: string[]): Assignment[] {
  const commands = lines.slice(0, MOST_ASSIGNMENTS + 1).flatMap((line) => {
    const { assignments, fault } = parseAssignments(line.slice('/set'.length));
    if (fault) throw new Refused(fault);
    return assignments;
  });
  if (commands.length > MOST_ASSIGNMENTS) throw new Refused(tooManyCommands);
  return commands;
}

/** A line that would go to a customer although it looks like a command, unless the author has confirmed it. */
export function unconfirmedLine(rules: Rules, actor: Actor, item: Node, form: Form): string | null {
  const text = form.text('message') ?? '';
  const isNote = form.text('internal') !== undefined || hasNoteMark(text);
  if (isNote || !readersOf(rules, item).includes(actor, NOTES)) return null;
  // The form has a field for whom an item is opened, and takes no `/for` line.
  const line = findStrayCommand(text, rules.classes) ?? apparentCommands(text).find(isForLine) ?? null;
  return line === form.text('as.text') ? null : line;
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
