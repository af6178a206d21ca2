import type { Config } from '../config/load.js';
import { isShutOut } from '../gateway/standard-answers/expand.js';
import { type Expansions, withAnswers, withSetLines } from '../gateway/syntax/answer-lines.js';
import {
  actingLinesOf,
  hasNoteMark,
  isForLine,
  mergeTargetOf,
  MOST_ASSIGNMENTS,
  moveWishIn,
  moveWishOf,
  parseAssignments,
  setLinesOf,
  tooManyCommands,
  withoutCommands,
} from '../gateway/syntax/assignments.js';
import { findStrayCommand } from '../gateway/syntax/stray-commands.js';
import { say } from '../language/words.js';
import { apparentCommands } from '../mail/reply/commands.js';
import { trimLines } from '../mail/strings.js';
import type { Actor, Node } from '../security/grant.js';
import type { Assignment, Draft, MoveWish, NewFile } from '../tracker/change/change.js';
import type { Classes, ItemClass } from '../tracker/classes.js';
import { NOTES } from '../tracker/permissions.js';
import { hasStaffRole, readersOf } from '../tracker/readership.js';
import { excerpt, orThrow, refused, Refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { sizeText } from '../views/entries.js';
import { channels } from './caller.js';

export interface Edit {
  set: Assignment[];
  /** As it was typed, with any `/note` and `/set` lines. */
  message?: string | undefined;
  note?: boolean | undefined;
  /** The name of a standard answer, whose text follows the message. */
  answer?: string | undefined;
  /** A line of the message that looks like a command, and that its author has said to be text. */
  confirmedLine?: string | undefined;
  files?: NewFile[] | undefined;
  /** Refuse the change if a customer cannot be mailed one of its files. Otherwise that is only remarked on. */
  asksAboutLargeFiles?: boolean | undefined;
  quiet?: boolean | undefined;
  /** Its author has been told who could read the item after its `/move` line, and agrees. */
  confirmsMove?: boolean | undefined;
}

export type Wish = Pick<
  Draft,
  'assignments' | 'message' | 'files' | 'internal' | 'subscribe' | 'mergeInto' | 'moveTo' | 'quiet'
> &
  Pick<Edit, 'asksAboutLargeFiles'> & {
    /** A `/note` line has made a note of what a program said to be none. */
    isNoteUnasked?: boolean;
  };

/** `item` is the stored one, or the blank one that would be opened. `answers` are for its `/answer` lines. */
export function wishOf(caller: Caller, item: Node, edit: Edit, answers: Expansions = new Map()): Wish {
  const { classes, config } = caller.tracker;
  const { runsCommands, authorJoins, asksAboutStrayCommands } = channels[caller.via];
  const { message = '', files = [], quiet, asksAboutLargeFiles } = edit;
  checkFiles(config, files);
  const stray = unconfirmedLine(caller, item, edit);
  if (stray)
    throw refused(
      'unconfirmed-line',
      say(asksAboutStrayCommands ? 'stray-line-confirm' : 'stray-line-indent', { line: excerpt(stray) }),
    );

  const typed = trimLines(message);
  if (!runsCommands) refuseMoveLine(caller, item, typed);
  const apparent = runsCommands ? apparentCommands(typed) : [...answers.keys()];
  const commands = actingLinesOf(apparent, classes);
  const [text, fullText] = [
    withAnswers(withoutCommands(typed, commands), answers),
    withAnswers(typed, answers),
  ];
  const hasMessage = text !== '' || files.length > 0;
  const move = orThrow<MoveWish | null>(moveWishIn(commands));
  return {
    assignments: assignmentsOf(edit, apparent, answers, classes),
    mergeInto: commands.map((line) => mergeTargetOf(line, classes, item.class)).find(Boolean),
    moveTo: move && { ...move, isConfirmed: move.isConfirmed || edit.confirmsMove === true },
    message: hasMessage ? { text, fullText } : null,
    files,
    internal: hasMessage && isNote(edit),
    subscribe: hasMessage && authorJoins,
    quiet,
    asksAboutLargeFiles,
    isNoteUnasked: !runsCommands && edit.note === false && hasNoteMark(message),
  };
}

/** From a program the line would not act, and would leave its message on an item that was to be hidden. */
function refuseMoveLine({ tracker, actor, via }: Caller, item: Node, message: string): void {
  const line = channels[via].isUser && apparentCommands(message).find((each) => moveWishOf(each));
  if (!line || isShutOut(tracker, actor, item)) return;
  if (hasStaffRole(tracker, actor) || tracker.security.hasNodePermission(actor, 'Moderate', item))
    throw refused('unconfirmed-line', say('move-line-inert', { line: excerpt(line) }));
}

/** Lines override fields, and later lines earlier ones. But a standard answer never overrides a field. */
function assignmentsOf({ set }: Edit, lines: string[], answers: Expansions, classes: Classes): Assignment[] {
  const fields = new Set(set.map(({ property }) => property));
  const hasField = ({ property }: Assignment): boolean => fields.has(property);
  const own = assignmentsIn(setLinesOf(lines, classes));
  const all = assignmentsIn(setLinesOf(withSetLines(lines, answers), classes));
  const answered = assignmentsIn(withSetLines([...answers.keys()], answers));
  return [
    ...answered.filter(hasField),
    ...set,
    ...own.filter(hasField),
    ...all.filter((each) => !hasField(each)),
  ];
}

export const isNote = ({ note, message = '' }: Edit): boolean => note === true || hasNoteMark(message);

function checkFiles({ limits }: Config, files: NewFile[]): void {
  const bytes = files.reduce((sum, { content }) => sum + content.length, 0);
  if (files.length > limits.mime_parts || bytes > limits.message_bytes)
    throw refused(
      'too-large',
      say('files-too-many', { count: limits.mime_parts, size: sizeText(limits.message_bytes) }),
    );
}

export function assignmentsIn(lines: string[]): Assignment[] {
  const commands = lines.slice(0, MOST_ASSIGNMENTS + 1).flatMap((line) => {
    const { assignments, fault } = parseAssignments(line.slice('/set'.length));
    if (fault) throw new Refused(fault);
    return assignments;
  });
  if (commands.length > MOST_ASSIGNMENTS) throw new Refused(tooManyCommands);
  return commands;
}

const LONE_FIRST_WORD = /^ {0,3}[^\w\s][a-z]+(?=[^\S\n]*(?:\n|$))/i;

/** A line that would go to a customer although it looks like a command, unless the author has confirmed it. */
export function unconfirmedLine({ tracker, actor, via }: Caller, item: Node, edit: Edit): string | null {
  if (isNote(edit) || !readersOf(tracker, item).includes(actor, NOTES)) return null;
  const { message = '' } = edit;
  if (!channels[via].asksAboutStrayCommands)
    return findStrayCommand(LONE_FIRST_WORD.exec(trimLines(message))?.[0] ?? '', tracker.classes);
  // Whom an item is opened for is a field of its own, so a `/for` line would only be text.
  const line =
    findStrayCommand(message, tracker.classes) ?? apparentCommands(message).find(isForLine) ?? null;
  return line === edit.confirmedLine ? null : line;
}

export function blankItem({ name, properties }: ItemClass, { username }: Actor): Node {
  const defaults = [...properties].map(([property, { default: text }]) => [property, text ?? null] as const);
  return { class: name, values: { ...Object.fromEntries(defaults), creator: username }, isNew: true };
}
