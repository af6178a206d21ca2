/** The `/answer` lines of a mail. Whose they are is judged as for `/set` lines, in `own-commands.ts`. */
import { say } from '../../language/words.js';
import { squeezed } from '../../mail/compare.js';
import { apparentCommands, struckCommands } from '../../mail/reply/commands.js';
import { withoutStrikes } from '../../mail/reply/struck-commands.js';
import type { Node } from '../../security/grant.js';
import { wouldBeItem } from '../../tracker/permissions.js';
import { readersOf } from '../../tracker/readership.js';
import { isRefusal, type Refusal } from '../../tracker/refusals.js';
import { actorOf, type Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import type { Target } from '../route.js';
import { type Expansion, type Expansions, isAnswerLine } from '../syntax/answer-lines.js';
import { expandAnswers, meansAnswers } from './expand.js';

export interface MailAnswers {
  /** A line that is left out stands for nothing here, so that the customer is not mailed it. */
  expansions: Expansions;
  acting: string[];
  leftOut: string[];
  struck: string[];
}

export const NO_ANSWERS: MailAnswers = { expansions: new Map(), acting: [], leftOut: [], struck: [] };

const NOTHING: Expansion = { text: '', setLines: [] };

const BESIDE_FORWARD: Refusal = {
  reason: 'bad-value',
  quote: say('the-answer-line'),
  advice: say('answer-beside-forward'),
};

/** `keepOwn` picks the lines that the sender surely typed. */
export async function findAnswers(
  mail: ProvedMail,
  sender: Sender,
  target: Target,
  keepOwn: (lines: string[]) => Promise<string[]>,
): Promise<MailAnswers | Refusal> {
  const { rules, facts, message } = mail;
  const [actor, item] = [actorOf(sender), target.item ?? itemToOpen(mail, sender, target)];
  if (!meansAnswers(rules, actor, item)) return NO_ANSWERS;
  const lines = await keepOwn([...new Set(message.commands.filter(isAnswerLine))]);
  if (lines.length > 0 && target.forLine?.forward) return BESIDE_FORWARD;

  const occasion = { rules, facts, actor, item, isNote: target.internal, customer: target.forLine?.customer };
  const mayList = actor.trust !== 'address' || readersOf(rules, item).isPublic();
  const written = await expandAnswers(occasion, lines, mayList);
  if (isRefusal(written)) return written;
  const struck = struckCommands(message.reply).filter((line) => isAnswerLine(withoutStrikes(line)));
  const known = new Set([...lines, ...struck].map(squeezed));
  const apparent = /\/answer/i.test(message.text) ? apparentCommands(message.text).filter(isAnswerLine) : [];
  const leftOut = apparent.filter((line) => !known.has(squeezed(line)));
  return {
    expansions: new Map([...written, ...leftOut.map((line) => [line, NOTHING] as const)]),
    acting: lines,
    leftOut,
    struck,
  };
}

function itemToOpen({ subject }: ProvedMail, { user }: Sender, { itemClass }: Target): Node {
  const item = wouldBeItem(itemClass.name, user.username);
  return { ...item, values: { creator: user.username, title: subject.title } };
}
