import type { Assignment } from '../tracker/change.js';
import type { Classes } from '../tracker/classes.js';
import { quoted, type Refusal } from '../tracker/refusals.js';

/** Naming one of these is a command too, if only to be told that it cannot be set. */
const readOnly = ['creator', 'creation', 'activity', 'messages', 'files'];

/** Reads `status=resolved; nosy=+bob,-eve`. */
export function parseAssignments(text: string): { assignments: Assignment[]; fault: Refusal | null } {
  const assignments: Assignment[] = [];
  for (const piece of text.split(';').filter((each) => each.trim())) {
    const equals = piece.indexOf('=');
    const property = piece.slice(0, Math.max(equals, 0)).trim().toLowerCase();
    if (!property) {
      const advice = 'Write commands as property=value, such as status=resolved; priority=bug.';
      return {
        assignments,
        fault: { reason: 'bad-value', quote: `the command ${quoted(piece.trim())}`, advice },
      };
    }
    assignments.push({ property, text: piece.slice(equals + 1).trim() });
  }
  return { assignments, fault: null };
}

export function namesProperty(text: string, classes: Classes): boolean {
  const names = text.split(';').map((piece) => piece.split('=', 1).join('').trim().toLowerCase());
  return names.some(
    (name) => readOnly.includes(name) || [...classes.values()].some(({ properties }) => properties.has(name)),
  );
}

export interface CommandLine {
  /** Trimmed. */
  line: string;
  verb: 'set' | 'note';
  rest: string;
}

/** The `/set` and `/note` lines among the author's own. Code, indented or fenced, is only text. */
export function findCommandLines(authored: string, classes: Classes): CommandLine[] {
  if (!/\/(?:set|note)/i.test(authored)) return [];
  const commands: CommandLine[] = [];
  let isFenced = false;
  for (const line of authored.split('\n')) {
    if (line.trimStart().startsWith('```')) isFenced = !isFenced;
    const [, word, rest = ''] = /^ {0,3}\/(set|note)(?:\s(.*))?$/is.exec(line) ?? [];
    if (!word || isFenced) continue;
    const verb = word.toLowerCase() === 'set' ? 'set' : 'note';
    // "/set autolog on" is someone's chat client, and no slip in a command of ours.
    const isOurs =
      verb === 'note' || rest.includes('=') || namesProperty(rest.trim().split(/[\s:]/, 1).join(''), classes);
    if (isOurs) commands.push({ line: line.trim(), verb, rest: rest.trim() });
  }
  return commands;
}

/** Commands are kept out of the stored text, so that no reply to a notification can repeat them. */
export function withoutCommands(text: string, commands: CommandLine[]): string {
  const remainders = new Map(
    commands.map(({ line, verb, rest }) => [line, verb === 'note' && rest ? [rest] : []]),
  );
  const kept =
    remainders.size === 0
      ? text
      : text
          .split('\n')
          .flatMap((line) => remainders.get(line.trim()) ?? line)
          .join('\n');
  return withoutBlankEdges(kept);
}

/** The first line keeps its indentation, as it may be code. */
export function withoutBlankEdges(text: string): string {
  const blank = text.length - text.trimStart().length;
  return text.slice(text.lastIndexOf('\n', blank) + 1).trimEnd();
}

export function sameAssignment(one: Assignment, other: Assignment): boolean {
  const squeezed = ({ text }: Assignment): string => text.replace(/\s/g, '').toLowerCase();
  return one.property === other.property && squeezed(one) === squeezed(other);
}
