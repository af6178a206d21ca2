/** Standard answers on the pages, by command and through the API. */

import { readCustomer } from '../gateway/delegation.js';
import { expandAnswers, isShutOut, mayUseAnswers, meansAnswers } from '../gateway/standard-answers/expand.js';
import { standardAnswersOf } from '../gateway/standard-answers/load.js';
import {
  type Expansion,
  type Expansions,
  isAnswerLine,
  resemblesAnswerLine,
} from '../gateway/syntax/answer-lines.js';
import { say } from '../language/words.js';
import type { Mailbox } from '../mail/message.js';
import { linesOutsideCode } from '../mail/reply/commands.js';
import { oneLine } from '../mail/strings.js';
import type { Node } from '../security/grant.js';
import type { Facts } from '../store/lookups.js';
import type { Assignment } from '../tracker/change/change.js';
import { designate } from '../tracker/classes.js';
import { type SeenItem, toJudge } from '../tracker/query/sight.js';
import { excerpt, orThrow, refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { channels } from './caller.js';
import { type Intent, naming } from './carry-out.js';
import { assignmentsIn, type Edit, isNote, type Wish, wishOf } from './edit.js';
import { keptByLinked } from './linked.js';

export { standardAnswersOf } from '../gateway/standard-answers/load.js';

const nodeOf = (target: SeenItem | Node): Node => ('id' in target ? toJudge(target) : target);

export const answerLine = (name: string): string => `/answer ${oneLine(name)}`.trim();

export function answersOffered({ tracker, actor }: Caller, target: SeenItem | Node): string[] {
  return mayUseAnswers(tracker, actor, nodeOf(target)) ? standardAnswersOf(tracker).names : [];
}

/** What an answer would add to this edit, for a form in which it can still be changed. */
export async function draftAnswer(
  caller: Caller,
  target: SeenItem | Node,
  name: string,
  edit: Edit,
  customer?: string,
): Promise<{ text: string; set: Assignment[] }> {
  const mailbox = customer === undefined ? undefined : readCustomer(customer);
  const answers = await expand(
    caller,
    caller.tracker.db.facts,
    nodeOf(target),
    edit,
    [answerLine(name)],
    mailbox,
  );
  const [{ text, setLines }] = [...answers.values()] as [Expansion];
  return { text, set: assignmentsIn(setLines) };
}

/** The wish of an edit, with its standard answers written out for this item. */
export async function answeredWish(
  caller: Caller,
  facts: Facts,
  item: Node,
  edit: Edit,
  customer?: Mailbox,
): Promise<Wish> {
  const { tracker, actor, via } = caller;
  const typed = meansAnswers(tracker, actor, item) ? answerLinesIn(caller, edit) : [];
  if (typed[0] && !channels[via].runsCommands)
    throw refused('unconfirmed-line', say('answer-line-inert', { line: excerpt(typed[0]) }));
  const named = edit.answer === undefined ? [] : [answerLine(edit.answer)];
  const whole = { ...edit, message: [edit.message?.trimEnd() ?? '', ...named].join('\n\n') };
  const lines = isShutOut(tracker, actor, item) ? [] : [...typed, ...named];
  return wishOf(caller, item, whole, await expand(caller, facts, item, edit, lines, customer));
}

/** A linked item has its own customer and title, and so gets its own rendering. */
export async function withOwnAnswers(
  caller: Caller,
  facts: Facts,
  copy: Intent,
  edit: Edit,
): Promise<Intent> {
  const { item } = copy;
  if (!item || (edit.answer === undefined && answerLinesIn(caller, edit).length === 0)) return copy;
  const { message, internal, subscribe, assignments } = await naming(
    designate(item),
    answeredWish(caller, facts, item, edit),
  );
  const own = keptByLinked(caller.tracker, item);
  // Only the named item's assignee has been judged for what they would gain by joining this one.
  const assignee = copy.assignments.findLast(({ property }) => property === 'assignedto')?.text;
  const isKept = ({ property, text }: Assignment): boolean =>
    own.includes(property) || (property === 'assignedto' && text !== assignee);
  const kept = assignments.filter(isKept).map(({ property }) => property);
  return {
    ...copy,
    message,
    internal,
    subscribe,
    kept,
    assignments: assignments.filter((each) => !isKept(each)),
  };
}

/** A page asks about a line that only resembles one. Elsewhere nobody can be asked, so that counts too. */
function answerLinesIn({ via }: Caller, { message = '' }: Edit): string[] {
  if (!/\/answer/i.test(message)) return [];
  const counts = channels[via].asksAboutStrayCommands ? isAnswerLine : resemblesAnswerLine;
  const lines = linesOutsideCode(message.split('\n')).filter(counts);
  return [...new Set(lines.map((line) => line.trim()))];
}

async function expand(
  { tracker, actor }: Caller,
  facts: Facts,
  target: Node,
  edit: Edit,
  lines: string[],
  customer?: Mailbox,
): Promise<Expansions> {
  const title = edit.set.findLast(({ property }) => property === 'title')?.text ?? null;
  const item = target.isNew ? { ...target, values: { creator: actor.username, title } } : target;
  const occasion = { rules: tracker, facts, actor, item, isNote: isNote(edit), customer };
  return orThrow(await expandAnswers(occasion, lines));
}
