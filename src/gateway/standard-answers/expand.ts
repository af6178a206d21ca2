/** The one place where `/answer` lines are turned into text, for mail and for acts. */
import { firstOf, say, sentences, type Words } from '../../language/words.js';
import type { Node, ProvedActor } from '../../security/grant.js';
import { maySee } from '../../tracker/permissions.js';
import { hasStaffRole, readersOf } from '../../tracker/readership.js';
import { excerpt, type Refusal } from '../../tracker/refusals.js';
import { nearMiss } from '../../tracker/spelling.js';
import type { Rules } from '../../tracker/tracker.js';
import { answerNameIn, type Expansion, type Expansions } from '../syntax/answer-lines.js';
import { standardAnswersOf } from './load.js';
import { customersVoice, defused, type Occasion, variablesOf } from './variables.js';

const MOST_ANSWERS = 10;
const MOST_LISTED = 20;

/** Whether the door will refuse any message of the actor. It does so in words that reveal nothing. */
export function isShutOut(rules: Rules, actor: ProvedActor, item: Node): boolean {
  if (item.isNew) return false;
  return !maySee(rules, actor, item) || !rules.security.hasNodePermission(actor, 'Edit', item, 'messages');
}

/** A customer's `/answer` line is only text. That of anyone's staff is never sent as it stands. */
export function meansAnswers(rules: Rules, actor: ProvedActor, item: Node): boolean {
  return hasStaffRole(rules, actor) && !isShutOut(rules, actor, item);
}

/** Only an item's staff use answers, or learn their names. A new item's values are not known yet, so its class decides. */
export function mayUseAnswers(rules: Rules, actor: ProvedActor, item: Node): boolean {
  const isStaff =
    readersOf(rules, item).isStaff(actor) ||
    (item.isNew === true && rules.security.grantsOn(actor, 'Assign', item.class).length > 0);
  return isStaff && !isShutOut(rules, actor, item);
}

/** `mayList` is false where a refusal could reach someone who only poses as staff. */
export async function expandAnswers(
  occasion: Occasion,
  lines: string[],
  mayList = true,
): Promise<Expansions | Refusal> {
  const { rules, actor, item } = occasion;
  const expansions = new Map<string, Expansion>();
  if (lines.length === 0) return expansions;
  if (!mayUseAnswers(rules, actor, item))
    return {
      reason: 'not-permitted',
      advice: say('answers-for-staff'),
      field: 'answer',
    };
  if (lines.length > MOST_ANSWERS)
    return { reason: 'bad-value', advice: say('answers-too-many', { most: MOST_ANSWERS }) };

  const answers = standardAnswersOf(rules);
  const [variables, voice] = await Promise.all([variablesOf(occasion), customersVoice(occasion)]);
  for (const line of lines) {
    const written = answerNameIn(line);
    const name =
      answers.names.find((each) => each === written) ??
      answers.names.find((each) => folded(each) === folded(written));
    if (name === undefined) return badAnswer(written, mayList ? adviceOn(written, answers.names) : undefined);
    const { text, setLines } = answers.render(name, variables, voice);
    if (text === '' && setLines.length === 0) return badAnswer(name, say('answer-empty'));
    expansions.set(line, { text: defused(text), setLines });
  }
  return expansions;
}

/** macOS stores file names decomposed, and phones capitalise what is typed. */
const folded = (name: string): string => name.normalize().toLowerCase();

function badAnswer(name: string, advice?: Words): Refusal {
  return { reason: 'bad-value', quote: say('the-answer', { name: excerpt(name) }), advice, field: 'answer' };
}

function adviceOn(written: string, names: string[]): Words {
  if (names.length === 0) return say('answers-none');
  const meant = nearMiss(folded(written), names.map(folded));
  return sentences(
    meant ? say('did-you-mean', { meant }) : null,
    say('answers-known', { names: firstOf(names, MOST_LISTED) }),
  );
}
