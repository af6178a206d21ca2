import type { Body } from '../body/body.js';
import { trimLines } from '../strings.js';
import { findAttribution } from './attribution.js';
import type { Intent } from './intent.js';
import { classifyLines, type Kind, unquoted } from './lines.js';
import { findQuotedHeaders } from './quoted-headers.js';
import { separatorOf } from './separators.js';
import { signatureStart } from './signature.js';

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
export function readReply(body: Body, htmlVersion: (() => Body) | null, intent: Intent): Reply {
  const plain = trim(body, intent);
  // Some clients mark the quotation only in HTML. That matters only to a reply, or to a command.
  const unmarked = intent === 'reply' && !plain.quotes && body.text.includes('\n');
  if (!htmlVersion || (!unmarked && !/^\s{0,8}\//m.test(plain.authored))) return plain;
  const html = trim(htmlVersion(), intent);
  if (!html.quotes) return plain;
  if (unmarked && html.trimmed) return html;
  return { reply: plain.reply, authored: confirmedBy(html.authored, plain.authored) };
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
  const end = replyEnd(lines, kinds, marks, intent);
  const own = lines.filter((_, index) => index < end && (kinds[index] === 'own' || kinds[index] === 'empty'));
  const authored = trimLines(own.join('\n'));
  const quotes = kinds.some((kind) => kind !== 'own' && kind !== 'empty');
  const keepsAll =
    lines.length === MAX_LINES ||
    (intent === 'forward' && quotes) ||
    (kinds.includes('history') && ANSWERS_IN_HISTORY.test(authored));
  const reply = (keepsAll ? '' : trimLines(lines.slice(0, end).join('\n'))) || text;
  return { reply, authored, quotes, trimmed: reply !== text };
}

/** Peels history, quotations and signatures off the end, in whatever order the client left them. */
function replyEnd(lines: string[], kinds: Kind[], marks: Body['marks'], intent: Intent): number {
  const isContent = (kind: Kind | undefined): boolean => kind === 'own' || kind === 'doubtful';
  let end = lines.length;
  for (;;) {
    let last = end;
    while (last > 0 && !isContent(kinds[last - 1])) last--;
    const pasted = pastedQuotationEnd(lines, kinds, last, end, intent);
    if (pasted !== null) return pasted;
    let first = last;
    while (first > 0 && (kinds[first - 1] === 'own' || kinds[first - 1] === 'empty')) first--;
    end = signatureStart(lines, marks, first, last);
    // Above a signature, only a quotation may come off next.
    if (end === last || kinds.slice(first, end).includes('own')) return end;
  }
}

/** The end of a quotation after the author's last line, if the author put it there as content. */
function pastedQuotationEnd(
  lines: string[],
  kinds: Kind[],
  from: number,
  limit: number,
  intent: Intent,
): number | null {
  let start = from;
  while (start < limit && kinds[start] === 'empty') start++;
  if (start === limit || kinds[start] !== 'quoted') return null;
  let end = start;
  while (end < limit && (kinds[end] === 'quoted' || kinds[end] === 'empty')) end++;
  // Apple Mail leaves no line between the author's own quotation and the one that it adds.
  const quotation = lines.slice(start, Math.min(end, start + 200)).map(unquoted);
  const history = historyStart(quotation, lines.slice(start, start + 200));
  if (history === 0) return null;
  const announced = /[:：]$/.test((lines[from - 1] ?? '').trimEnd());
  const prompt = /^>>> |^> \S+@[\d.]+ /.test(lines[start] ?? '');
  const answeredAbove = kinds.lastIndexOf('quoted', from) >= 0 && kinds.lastIndexOf('quoted', from) < from;
  const historyBelow = end < limit && !answeredAbove;
  if (!announced && !prompt && !historyBelow && intent === 'reply') return null;
  return history === null ? end : start + history;
}

/** Where a client's own attribution stands inside a quotation: at its top, or after an empty line. */
function historyStart(quotation: string[], marked: string[]): number | null {
  let top = 0;
  for (const [index, line] of quotation.entries()) {
    if (marked[index]?.trim() === '') top = index + 1;
    const firstFilled = quotation.slice(top, index).every((above) => above.trim() === '');
    const attribution = index - top < 4 ? findAttribution(quotation, index, top) : null;
    if (attribution && attribution.certainty !== 'prose') return top;
    if (firstFilled && (separatorOf(line) === 'original' || findQuotedHeaders(quotation, index)?.certain))
      return top;
  }
  return null;
}
