import { trustOf } from '../../identity/proof.js';
import { say } from '../../language/words.js';
import { squeezed } from '../../mail/compare.js';
import { withoutGatewayTags } from '../../mail/gateway-tags.js';
import { apparentCommands, struckCommands } from '../../mail/reply/commands.js';
import { withoutStrikes } from '../../mail/reply/struck-commands.js';
import type { Trust } from '../../security/trust.js';
import type { Assignment, MoveWish } from '../../tracker/change/change.js';
import type { Designator } from '../../tracker/classes.js';
import type { Item } from '../../tracker/items.js';
import { maySee } from '../../tracker/permissions.js';
import { readersOf } from '../../tracker/readership.js';
import { isRefusal, type Refusal } from '../../tracker/refusals.js';
import { showValue } from '../../tracker/values.js';
import { actorOf, type Sender } from '../identify.js';
import type { ProvedMail } from '../mail.js';
import type { Target } from '../route.js';
import { findAnswers, NO_ANSWERS } from '../standard-answers/in-mail.js';
import { type Expansions, isAnswerLine, withSetLines } from './answer-lines.js';
import {
  actingLinesOf,
  essenceOf,
  isForLine,
  mergeTargetOf,
  MOST_ASSIGNMENTS,
  moveWishIn,
  parseAssignments,
  setLinesOf,
  tooManyCommands,
} from './assignments.js';
import { borrowedLines } from './borrowed-lines.js';

const SEARCHED_CHARACTERS = 100_000;

/** The commands that the sender means, from subject and text, each with the trust that covers it. */
export interface OwnCommands {
  assignments: Assignment[];
  mergeInto: Designator | null;
  moveTo: MoveWish | null;
  /** The `/set`, `/merge` and `/move` lines of the text that act. */
  lines: string[];
  /** The lines that were commands until the sender struck them out. */
  struck: string[];
  answers: Expansions;
  /** What reads as a command, but may be someone else's. */
  leftOut: { inSubject: string[]; inText: string[] };
}

const NO_COMMANDS: OwnCommands = {
  assignments: [],
  mergeInto: null,
  moveTo: null,
  lines: [],
  struck: [],
  answers: NO_ANSWERS.expansions,
  leftOut: { inSubject: [], inText: [] },
};

/** `target` is a refusal if the mail names an item that does not exist. */
export async function findOwnCommands(
  mail: ProvedMail,
  sender: Sender,
  target: Target | Refusal,
): Promise<OwnCommands | Refusal> {
  const { rules, subject, message } = mail;
  if (sender.isSentCopy || mail.marks.isAlert) return NO_COMMANDS;
  const actor = actorOf(sender);
  // A bad command must get the same refusal for a hidden item as for a missing one.
  const isBlind = isRefusal(target) || (target.item !== null && !maySee(rules, actor, target.item));
  const typed = actingLinesOf(message.commands, rules.classes);
  if (Math.max(typed.length, subject.assignments.length) > MOST_ASSIGNMENTS) return tooManyCommands;

  const lines = isBlind ? typed : await ownLines(mail, sender, target, typed);
  const answers = isBlind
    ? NO_ANSWERS
    : await findAnswers(mail, sender, target, (some) => ownLines(mail, sender, target, some));
  if (isRefusal(answers)) return answers;
  const acting = new Set([...setLinesOf(lines, rules.classes), ...answers.acting]);
  const setting = message.commands.filter((line) => acting.has(line));
  const inText: Assignment[] = [];
  for (const [line, trust] of withTrust(mail, sender, setting, answers.expansions)) {
    const { assignments, fault } = parseAssignments(line.slice('/set'.length));
    if (fault) return fault;
    inText.push(...assignments.map((assignment) => ({ ...assignment, trust })));
  }
  if (inText.length + subject.assignments.length > MOST_ASSIGNMENTS) return tooManyCommands;
  if (subject.fault && (isBlind || target.parent.kind !== 'foreign')) return subject.fault;
  const misspelt = ownMisspelling(mail, isBlind ? null : target.item);
  if (misspelt && (isBlind || !target.item || target.parent.kind !== 'foreign')) return misspelt;

  const repeated = new Set(inText.map(essenceOf));
  const inSubject = subject.assignments.filter((assignment) => !repeated.has(essenceOf(assignment)));
  const own = inSubject.filter((each) => !isRefusal(target) && !isInherited(mail, target, each));
  const inherited = inSubject.filter((each) => !own.includes(each));
  const trust = trustOf(sender.proof, 'subject');
  const impliedClass = isRefusal(target) ? rules.config.tracker.default_class : target.itemClass.name;
  const [mergeInto = null, ...further] = lines.flatMap(
    (line) => mergeTargetOf(line, rules.classes, impliedClass) ?? [],
  );
  if (further.length > 0) return { reason: 'bad-value', advice: say('one-merge-only') };
  const moveTo = moveWishIn(lines);
  if (isRefusal(moveTo)) return moveTo;
  const struck = struckLines(mail);
  return {
    lines,
    struck: [...struck, ...answers.struck],
    answers: answers.expansions,
    mergeInto,
    moveTo,
    assignments: [...own.map((assignment) => ({ ...assignment, trust })), ...inText],
    leftOut: {
      inSubject:
        (subject.fault ?? misspelt)
          ? ['[...]']
          : inherited.map(({ property, text }) => `[${property}=${text}]`),
      inText: [...leftOutLines(mail, [...lines, ...struck]), ...answers.leftOut],
    },
  };
}

/** A misspelt command is not refused if it is part of the item's title, or if a machine or an archive sent it. */
function ownMisspelling(
  { subject: { misspelt }, message, run }: ProvedMail,
  item: Item | null,
): Refusal | null {
  if (!misspelt || message.automatic !== null || !run.pointsOutMistakes) return null;
  return showValue(item?.values.title).includes(misspelt.bracket) ? null : misspelt.refusal;
}

async function ownLines(
  mail: ProvedMail,
  { proof }: Sender,
  target: Target,
  typed: string[],
): Promise<string[]> {
  if (typed.length === 0 || target.isAstray) return [];
  const { subject, othersCommands } = mail;
  const isReply = target.parent.kind !== 'none' || subject.copiedBy !== null;
  // For a private item, the item is consulted only if the sender is proved. Otherwise a forger could learn
  // who takes part from which lines are left out.
  const mayKnow =
    target.item && (trustOf(proof, 'mail') !== 'address' || readersOf(mail.rules, target.item).isPublic());
  const borrowed = isReply ? await borrowedLines(mail, typed, mayKnow ? target.item : null) : [];
  return typed.filter((line) => !borrowed.includes(line) && !othersCommands.includes(line));
}

/**
 * Gives each line its trust. An attacker can add text around a part signed with OpenPGP. To keep them from dropping or
 * overriding its commands, these are applied last, and count as signed only if none is missing.
 */
function withTrust(
  { rules }: ProvedMail,
  { proof }: Sender,
  lines: string[],
  answers: Expansions,
): [string, Trust][] {
  const { signature } = proof.keys;
  const sets = (line: string): boolean => isAnswerLine(line) || setLinesOf([line], rules.classes).length > 0;
  const inPart = signature && !signature.whole ? signature.content.commands.filter(sets) : [];
  const signed = inPart.every((line) => lines.includes(line)) ? inPart : [];
  const unsigned = lines.filter((line) => !signed.includes(line));
  return [
    ...withSetLines(unsigned, answers).map((line): [string, Trust] => [line, trustOf(proof, 'mail')]),
    ...withSetLines(signed, answers).map((line): [string, Trust] => [line, trustOf(proof, 'signed text')]),
  ];
}

function struckLines({ rules, message }: ProvedMail): string[] {
  return struckCommands(message.reply).filter((line) => {
    const command = withoutStrikes(line);
    return isForLine(command) || actingLinesOf([command], rules.classes).length > 0;
  });
}

function leftOutLines({ rules, message }: ProvedMail, lines: string[]): string[] {
  if (!/\/(?:set|for|merge|move)/i.test(message.text)) return [];
  const acting = new Set([...lines, ...message.commands.filter(isForLine)].map(squeezed));
  const apparent = apparentCommands(message.text);
  return [...actingLinesOf(apparent, rules.classes), ...apparent.filter(isForLine)].filter(
    (line) => !acting.has(squeezed(line)),
  );
}

/** Whether a command in the subject may have been copied from the mail that this one answers or forwards. */
function isInherited(mail: ProvedMail, { parent, item, isAstray }: Target, assignment: Assignment): boolean {
  if (isAstray) return true;
  if (parent.kind === 'ours' || parent.kind === 'foreign') return parent.kind === 'foreign';
  if (isInQuotedSubject(mail, assignment)) return true;
  if (parent.kind === 'none' || !item) return false;
  if (parent.commands.some((command) => essenceOf(command) === essenceOf(assignment))) return true;
  // An attacker can send us a harmless mail, and send staff another with the same Message-ID and a command in its
  // subject. So a command is left out if it adds readers, or if the reply goes to the parent's author under a new
  // title.
  const readers = readersOf(mail.rules, item);
  const addsReaders = readers.dependsOn(assignment.property) && /(?:^|,)\s*[^\s-]/.test(assignment.text);
  return (addsReaders && !readers.isPublic()) || answersAnotherTitle(mail, parent.senders, item);
}

/** A forward repeats the subject in its text, or as the name of the attached mail. */
function isInQuotedSubject({ message }: ProvedMail, assignment: Assignment): boolean {
  const names = message.attachments.flatMap(({ type, name }) => (type === 'message/rfc822' ? name : []));
  const brackets = [message.quotes ? message.text.slice(0, SEARCHED_CHARACTERS) : '', ...names]
    .join('\n')
    .match(/\[[^[\]=]{1,100}=[^[\]]{0,1000}\]/g);
  return (brackets ?? []).some((bracket) => squeezed(bracket).toLowerCase().includes(essenceOf(assignment)));
}

function answersAnotherTitle(
  { message, subject, from }: ProvedMail,
  parentSenders: string[],
  item: Item,
): boolean {
  const isToAuthor = [...message.to, ...message.cc].some(
    ({ address }) => address !== from.address && parentSenders.includes(address),
  );
  const title = squeezed(withoutGatewayTags(showValue(item.values.title))).toLowerCase();
  return isToAuthor && subject.title !== '' && !squeezed(subject.title).toLowerCase().includes(title);
}
