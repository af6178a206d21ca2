/** The list of standard answers on an item's form. Its button sends nothing: the form comes back with the answer in it. */

import { offerFor } from '../acts/offer.js';
import { answerLine, draftAnswer } from '../acts/standard-answers.js';
import { propertyLabel, say } from '../language/words.js';
import type { Node } from '../security/grant.js';
import type { SeenItem } from '../tracker/query/sight.js';
import { excerpt, refused } from '../tracker/refusals.js';
import { adjustsList } from '../tracker/values.js';
import { editOf, fieldName, isTouched, typedIn } from './item-form.js';
import { asked, type Visit } from './visit.js';

/** No property can have these names. */
export const ANSWER_FIELD = 'answer.name';
/** Marks the form that `insertAnswer` has made. */
export const INSERTED_FIELD = 'answer.inserted';

/** An answer that is chosen and not yet inserted must neither be passed over nor be sent unseen. */
export const asksForAnswer = (visit: Visit): boolean =>
  asked(visit, 'insert') === 'answer' || Boolean(visit.var.form.text(ANSWER_FIELD));

/** Replaces the visit's form by one that also holds the chosen answer. */
export async function insertAnswer(
  visit: Visit,
  target: SeenItem | Node,
  { linked = false, customer }: { linked?: boolean; customer?: string | undefined },
): Promise<void> {
  const { caller, form } = visit.var;
  const name = form.text(ANSWER_FIELD);
  if (!name) throw refused('bad-value', say('page-choose-answer'));
  const itemClass = caller.tracker.classes.get('id' in target ? target.className : target.class);
  const drafted = await draftAnswer(caller, target, name, editOf(form, itemClass), customer);
  // One text for several items would show each customer the name and the title of the first.
  const { text, set } = linked ? { text: answerLine(name), set: [] } : drafted;

  const { fields } = await offerFor(caller, target);
  const filled = new Map<string, string>();
  const withoutField: string[] = [];
  for (const { property, text: value } of set) {
    const field = fields.find((each) => each.property === property);
    const before = filled.get(fieldName(property)) ?? typedIn(form, property);
    if (!field || before === undefined) withoutField.push(`/set ${property}=${value}`);
    else if (field.multiple && adjustsList(value))
      filled.set(fieldName(property), joined([before, value], ', '));
    else if (!isTouched(form, property)) {
      const meant = field.type === 'user' && value === 'me' ? caller.actor.username : value;
      const choice = field.choices?.find((each) => each.toLowerCase() === meant.toLowerCase());
      if (field.type === 'choice' && !field.multiple && !choice && !['', '-1'].includes(meant))
        throw refused(
          'bad-value',
          say('page-answer-unfit', { property: propertyLabel(property), value: excerpt(meant) }),
        );
      filled.set(fieldName(property), choice ?? meant);
    }
  }
  filled.set(
    'message',
    joined([form.text('message')?.trimEnd(), joined([...withoutField, text], '\n')], '\n\n'),
  );
  filled.set(ANSWER_FIELD, '').set(INSERTED_FIELD, 'yes');
  visit.set('form', { ...form, text: (field) => filled.get(field) ?? form.text(field) });
  visit.set('hasChangedNothing', true);
}

const joined = (parts: (string | undefined)[], between: string): string =>
  parts.filter(Boolean).join(between);
