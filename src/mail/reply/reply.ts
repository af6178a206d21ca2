import type { Body } from '../body/body.js';
import { trimLines } from '../strings.js';
import type { Intent } from './intent.js';
import { classifyLines, type Kind } from './lines.js';
import { trailingStart } from './trailing.js';

export interface Reply {
  reply: string;
  authored: string;
}

/** What lies beyond is a pasted log, not correspondence. It is kept, unread. */
const MAX_LINES = 20_000;

/** Outlook's users type their answers into the history, where nothing marks them. */
const ANSWERS_IN_HISTORY = new RegExp(
  [
    String.raw`\b(?:answers?|comments?|responses?|repl(?:y|ies|ied)|notes|remarks|answered|responded|see)\b[^.\n]{0,30}\b(?:in-?line|in line|in (?:red|blue|green|bold|caps))\b`,
    String.raw`\b(?:answers|comments|responses|replies|answered|my (?:answer|response|reply|notes))\b[^.\n]{0,30}\bbelow\b`,
    String.raw`(?:antworten|kommentare|anmerkungen)[^.\n]{0,30}(?:unten|im text|inline|in rot)`,
    String.raw`(?:réponses|commentaires)[^.\n]{0,30}(?:ci-dessous|en rouge|dans le texte)`,
    String.raw`(?:respuestas|comentarios|respostas|risposte|antwoorden)[^.\n]{0,30}(?:abajo|entre líneas|en rojo|abaixo|sotto|hieronder)`,
    String.raw`ответы[^.\n]{0,30}(?:ниже|в тексте)|インラインで`,
  ].join('|'),
  'i',
);

/** Separates what the author wrote from what their client added. When in doubt, it keeps. */
export function readReply(body: Body, htmlVersion: () => Body | null, intent: Intent): Reply {
  const plain = trim(body, intent);
  // Some clients mark the quotation only in HTML. That matters only to a reply, or to a command.
  const unmarked = intent === 'reply' && !plain.quotes;
  const version = unmarked || /^[^\S\n]{0,80}\//m.test(plain.authored) ? htmlVersion() : null;
  const html = version && trim(version, intent);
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

function trim({ text, marks }: Body, intent: Intent): Reply & { quotes: boolean; trimmed: boolean } {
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
    (kinds.includes('history') && ANSWERS_IN_HISTORY.test(authored));
  const reply = (keepsAll ? '' : trimLines(lines.slice(0, end).join('\n'))) || text;
  return { reply, authored, quotes, trimmed: reply !== text };
}

/** An attribution with a time of day shows a reply whose subject and threading were lost. */
function isClientsQuotation(lines: string[], kinds: Kind[]): boolean {
  return lines.some((line, index) => kinds[index] === 'attribution' && /\d:\d\d/.test(line));
}
