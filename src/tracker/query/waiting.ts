/** Whether an item waits for staff, and since when. Nothing of it is stored, because grants decide who is staff. */

import type { Rules } from '../tracker.js';
import { type Bind, staffCondition } from './access-condition.js';

/** On `journal`: a message that is no note and no reaction. */
export const IS_WORD = 'journal.text is not null and not journal.internal and not journal.quiet';

/** On `journal`: an entry that asks for an answer or is one. A title alone asks too, unless it is imported history. */
const IS_TURN = `(${IS_WORD} or journal.id = journal.item and journal.via <> 'roundup')`;

/** On `journal` and its row of `items`: the entry is an answer by staff, and is not known to have missed its customer. */
function isAnswer(rules: Rules, bind: Bind): string {
  return `(${IS_WORD} and not journal.undelivered and (select ${staffCondition(rules, bind)} from users where username = journal.author) is true)`;
}

const latest = (columns: string, condition: string): string =>
  `(select ${columns} from journal where journal.item = items.key and ${condition} order by position desc limit 1)`;

/** SQL for the latest message on `items` that was no note and no reaction, as a row of `journal`. */
export const lastWord = (columns: string): string => latest(columns, IS_WORD);

/** On `items`: no answer follows its latest turn. */
export function isUnanswered(rules: Rules, bind: Bind): string {
  return `${latest(isAnswer(rules, bind), IS_TURN)} is false`;
}

/**
 * SQL for the time of the first turn on `items` that no answer follows, or null. Turns after the item was last closed
 * come first, or a "thank you" would put the customer's question of a year later at the head of the queue.
 */
export function unansweredSince(rules: Rules, bind: Bind): string {
  const closings = [...rules.classes.values()].map(({ name, workflow }) => {
    const changes = workflow.closed.map((to) => JSON.stringify([{ property: 'status', to }]));
    return `items.class = ${bind(name)} and changes @> any (${bind(changes)}::jsonb[])`;
  });
  return `(
    select at from (
      select at, ${IS_TURN} as is_turn, bool_or(${closings.join(' or ')}) over (order by position desc) as is_settled
      from journal
      where journal.item = items.key and position > coalesce(${latest('position', isAnswer(rules, bind))}, 0)) as unanswered
    where is_turn order by is_settled, at limit 1)`;
}
