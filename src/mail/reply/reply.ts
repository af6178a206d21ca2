import type { Body } from '../body/body.js';
import { trimLines } from '../strings.js';
import { hasBuriedAnswer } from './buried-answer.js';
import { ownCommands } from './commands.js';
import type { Intent } from './intent.js';
import { classifyLines, type Kind } from './lines.js';
import { trailingStart } from './trailing.js';

export interface Reply {
  reply: string;
  authored: string;
  commands: string[];
  quotes: boolean;
}

/** Lines beyond this many are kept, but not examined. Such a text is a pasted log, and not a conversation. */
const MAX_LINES = 20_000;

/** Separates what the author wrote from what their client added. When in doubt, the text is kept. */
export function readReply(
  body: Body,
  htmlVersion: () => Body | null,
  intent: Intent,
  authorName = '',
  subject = '',
): Reply {
  const plain = trim(body, intent, subject, authorName);
  // Some clients mark the quotation only in HTML. That matters only to a reply, or to a command.
  const unmarked = mayBeReply(intent) && !plain.quotes;
  const version = unmarked || /^[^\S\n]{0,80}\//m.test(plain.authored) ? htmlVersion() : null;
  const html = version && trim(version, intent, subject, authorName);
  if (!html) return plain;
  if (unmarked && html.quotes && html.trimmed && html.reply.length < plain.reply.length) return html;
  const isMarked = html.quotes || [...version.marks.values()].includes('inset');
  if (!isMarked) return plain;
  return {
    reply: plain.reply,
    authored: trimLines(confirmedBy(html.authored.split('\n'), plain.authored.split('\n')).join('\n')),
    commands: confirmedBy(html.commands, plain.commands),
    quotes: true,
  };
}

function mayBeReply(intent: Intent): boolean {
  return intent === 'reply' || intent === 'unknown';
}

/** Drops each would-be command that the HTML version does not show as the author's. */
function confirmedBy(html: string[], plain: string[]): string[] {
  const opening = (line: string): string => line.replace(/\s/g, '').slice(0, 40);
  const confirmed = new Set(html.map(opening));
  return plain.filter((line) => !line.trimStart().startsWith('/') || confirmed.has(opening(line)));
}

function trim(
  { text, marks }: Body,
  intent: Intent,
  subject: string,
  authorName: string,
): Reply & { trimmed: boolean } {
  const lines = text.split('\n', MAX_LINES);
  const kinds = classifyLines(lines, marks, mayBeReply(intent), subject);
  const end = trailingStart(lines, kinds, marks, mayBeReply(intent), subject);
  const own = lines.filter((_, index) => index < end && (kinds[index] === 'own' || kinds[index] === 'empty'));
  const quotes = kinds.some((kind) => kind !== 'own' && kind !== 'empty');
  // In a forward that does not show where the forwarded mail starts, any line may be part of it.
  const isUnmarkedForward = intent === 'forward' && !quotes;
  const authored = isUnmarkedForward ? '' : trimLines(own.join('\n'));
  const commands = isUnmarkedForward ? [] : ownCommands({ lines, kinds, marks, end }, intent !== 'fresh');
  const keepsAll =
    lines.length === MAX_LINES ||
    (quotes && !quotesHistory(intent, lines, kinds)) ||
    (quotes && hasBuriedAnswer({ lines, kinds, marks, end, authored }, authorName));
  const reply = (keepsAll ? '' : trimLines(lines.slice(0, end).join('\n'))) || text;
  return { reply, authored, commands, quotes, trimmed: reply !== text };
}

function quotesHistory(intent: Intent, lines: string[], kinds: Kind[]): boolean {
  if (intent === 'unknown') return kinds.includes('attribution') || kinds.includes('history');
  // An attribution with a time of day shows a reply whose subject and threading were lost.
  if (intent === 'fresh')
    return lines.some((line, index) => kinds[index] === 'attribution' && /\d:\d\d/.test(line));
  return intent === 'reply';
}
