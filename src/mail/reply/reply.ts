import type { Body } from '../body/body.js';
import { trimLines } from '../strings.js';
import { hasBuriedAnswer } from './buried-answer.js';
import type { Intent } from './intent.js';
import { classifyLines, type Kind } from './lines.js';
import { trailingStart } from './trailing.js';

export interface Reply {
  reply: string;
  authored: string;
}

/** What lies beyond is a pasted log, not correspondence. It is kept, unread. */
const MAX_LINES = 20_000;

/** Separates what the author wrote from what their client added. When in doubt, it keeps. */
export function readReply(
  body: Body,
  htmlVersion: () => Body | null,
  intent: Intent,
  authorName = '',
): Reply {
  const plain = trim(body, intent, authorName);
  // Some clients mark the quotation only in HTML. That matters only to a reply, or to a command.
  const unmarked = intent === 'reply' && !plain.quotes;
  const version = unmarked || /^[^\S\n]{0,80}\//m.test(plain.authored) ? htmlVersion() : null;
  const html = version && trim(version, intent, authorName);
  if (!html?.quotes) return plain;
  if (unmarked && html.trimmed && html.reply.length < plain.reply.length) return html;
  return { reply: plain.reply, authored: trimLines(confirmedBy(html.authored, plain.authored)) };
}

/** Drops each would-be command that the HTML version does not show as the author's. */
function confirmedBy(html: string, plain: string): string {
  const opening = (line: string): string => line.replace(/\s/g, '').slice(0, 16);
  const confirmed = new Set(html.split('\n').map(opening));
  return plain
    .split('\n')
    .filter((line) => !line.trimStart().startsWith('/') || confirmed.has(opening(line)))
    .join('\n');
}

function trim(
  { text, marks }: Body,
  intent: Intent,
  authorName: string,
): Reply & { quotes: boolean; trimmed: boolean } {
  const lines = text.split('\n', MAX_LINES);
  const kinds = classifyLines(lines, marks, intent === 'reply');
  const end = trailingStart(lines, kinds, marks, intent === 'reply');
  const own = lines.filter((_, index) => index < end && (kinds[index] === 'own' || kinds[index] === 'empty'));
  const quotes = kinds.some((kind) => kind !== 'own' && kind !== 'empty');
  // In a forward that does not show where the forwarded mail starts, any line may be part of it.
  const authored = intent === 'forward' && !quotes ? '' : trimLines(own.join('\n'));
  const keepsAll =
    lines.length === MAX_LINES ||
    (intent !== 'reply' && quotes && !(intent === 'fresh' && isClientsQuotation(lines, kinds))) ||
    (quotes && hasBuriedAnswer({ lines, kinds, marks, end, authored }, authorName));
  const reply = (keepsAll ? '' : trimLines(lines.slice(0, end).join('\n'))) || text;
  return { reply, authored, quotes, trimmed: reply !== text };
}

/** An attribution with a time of day shows a reply whose subject and threading were lost. */
function isClientsQuotation(lines: string[], kinds: Kind[]): boolean {
  return lines.some((line, index) => kinds[index] === 'attribution' && /\d:\d\d/.test(line));
}
