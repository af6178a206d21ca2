import { say } from '../../language/words.js';
import { withoutMailLinks } from '../../mail/people/addresses.js';
import { trimLines } from '../../mail/strings.js';
import type { Assignment, MoveWish } from '../../tracker/change/change.js';
import { type Classes, type Designator, parseDesignator } from '../../tracker/classes.js';
import { excerpt, type Refusal } from '../../tracker/refusals.js';
import { nearMiss } from '../../tracker/spelling.js';

/** These cannot be set. Naming one still counts as a command, so that the sender is told that. */
const readOnly = ['creator', 'creation', 'activity', 'messages', 'files'];

export const MOST_ASSIGNMENTS = 100;
const LONGEST_COMMAND = 20_000;

export const tooManyCommands: Refusal = {
  reason: 'too-complex',
  advice: say('limit-commands', { commands: MOST_ASSIGNMENTS, characters: LONGEST_COMMAND }),
};

/** Reads `status=resolved; nosy=+bob,-eve`. */
export function parseAssignments(text: string): { assignments: Assignment[]; fault: Refusal | null } {
  const assignments: Assignment[] = [];
  if (text.length > LONGEST_COMMAND) return { assignments, fault: tooManyCommands };
  for (const piece of withoutMailLinks(text)
    .split(';')
    .filter((each) => each.trim())) {
    const equals = piece.indexOf('=');
    const property = piece.slice(0, Math.max(equals, 0)).trim().toLowerCase();
    if (!property) {
      const advice = say('write-commands');
      return {
        assignments,
        fault: { reason: 'bad-value', quote: say('the-command', { command: excerpt(piece.trim()) }), advice },
      };
    }
    assignments.push({ property, text: piece.slice(equals + 1).trim() });
  }
  return { assignments, fault: null };
}

export function namesProperty(text: string, classes: Classes): boolean {
  const names = text
    .split(';', MOST_ASSIGNMENTS)
    .map((piece) => piece.split('=', 1).join('').trim().toLowerCase());
  return names.some(
    (name) => readOnly.includes(name) || [...classes.values()].some(({ properties }) => properties.has(name)),
  );
}

/** The refusal for `stauts=resolved`, which would otherwise pass as a part of the title and do nothing. */
export function misspellingIn(text: string, classes: Classes): Refusal | null {
  const known = [...classes.values()].flatMap(({ properties }) => [...properties.keys()]);
  for (const piece of text.split(';', MOST_ASSIGNMENTS)) {
    const name = /^\s*(\w{1,40})\s*=/.exec(piece)?.[1]?.toLowerCase();
    const meant = name && nearMiss(name, known);
    if (!meant) continue;
    const advice = say('property-or-title', { meant });
    return { reason: 'bad-value', quote: say('the-property', { name: excerpt(name) }), advice };
  }
  return null;
}

export function setLinesOf(commands: string[], classes: Classes): string[] {
  return commands.filter((line) => {
    const word = /^\/set\s+([^\s:]*)/i.exec(line)?.[1];
    // A pasted line such as "/set autolog on" from a chat client is text, and not a mistyped command of ours.
    return word !== undefined && (line.includes('=') || namesProperty(word, classes));
  });
}

/** `/for` is followed by nothing, one word or an address. "/for example, this" is text. */
export const FOR_LINE = /^\/for:?(?:\s+(\S+|.*@.*))?$/i;

export function isForLine(line: string): boolean {
  return FOR_LINE.test(line);
}

/** What a `/merge issue1` line names. "/merge these two" is text. */
export function mergeTargetOf(line: string, classes: Classes, impliedClass?: string): Designator | null {
  const [, written] = /^\/merge:?\s+(?:into\s+)?\[?([a-z_]* ?\d+)\]?\.?$/i.exec(line) ?? [];
  return written ? parseDesignator(classes, written, impliedClass ?? classes.keys().next().value) : null;
}

/**
 * What a `/move security` line asks for. "/move these two" is text. One unknown word is a command all the same, so that
 * a typing error is refused, and does not leave the message on an item that was to be hidden.
 */
export function moveWishOf(line: string): MoveWish | null {
  if (!/^\/move/i.test(line) || line.length > LONGEST_COMMAND) return null;
  const [, target, confirm] =
    /^\/move:?\s+(?:(?:in)?to\s+)?[[<]?([^\s<>[\]]*[^\s<>[\].])[\]>]?(\s+confirm)?\.?$/i.exec(
      withoutMailLinks(line),
    ) ?? [];
  return target ? { target, isConfirmed: confirm !== undefined } : null;
}

export function moveWishIn(lines: string[]): MoveWish | Refusal | null {
  const [wish = null, ...further] = lines.flatMap((line) => moveWishOf(line) ?? []);
  return further.length > 0 ? { reason: 'bad-value', advice: say('one-move-only') } : wish;
}

/** Invisible characters do not hide the mark. Nor does any indent at the start of the text, as scripts leave one. */
const noteMark =
  /^(?:[\p{Zs}\p{Cf}]{0,3}|(?<![^])[\s\p{Cf}]{1,80})\/note\p{Cf}{0,3}(?::[^\S\n]*|[^\S\n]+|$)\n?/gimu;

/** Searches the whole text, quotations included. A note that is not recognised would be mailed to the customer. */
export function hasNoteMark(text: string): boolean {
  return text.search(noteMark) >= 0;
}

/** Commands are kept out of the stored text, so that no reply to a notification can repeat them. */
export function withoutCommands(text: string, lines: string[]): string {
  const commands = new Set(lines);
  const kept = text.replace(/^ {0,3}(?:~~)?\/[^\n]*\n?/gm, (line) => (commands.has(line.trim()) ? '' : line));
  return trimLines(kept.replace(noteMark, ''));
}

export function essenceOf({ property, text }: Assignment): string {
  return `${property}=${text.replace(/\s/g, '').toLowerCase()}`;
}

export function actingLinesOf(commands: string[], classes: Classes): string[] {
  return [
    ...setLinesOf(commands, classes),
    ...commands.filter((line) => mergeTargetOf(line, classes) ?? moveWishOf(line)),
  ];
}
