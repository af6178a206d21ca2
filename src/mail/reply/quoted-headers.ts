import { LANGUAGES } from './languages.js';

type Field = 'from' | 'date' | 'to' | 'subject' | 'transport';

/** A block of From, Sent, To and Subject lines, as Outlook puts it above the mail that it quotes. */
export interface QuotedHeaders {
  /** False if it may be something else, or raw headers that the author pasted. */
  certain: boolean;
}

const MAX_LINES = 16;
const LABEL = /^[\s*\u200e\u200f]{0,12}([^:：*]{1,24})\*?[:：]/;
const OUTLOOK_RULE = '_'.repeat(32);
const TRANSPORT = ['received', 'return-path', 'message-id', 'content-type', 'dkim-signature', 'delivered-to'];

const FIELDS = new Map<string, Field>(TRANSPORT.map((name) => [name, 'transport']));
for (const language of Object.values(LANGUAGES)) {
  for (const field of ['to', 'subject', 'date', 'from'] as const) {
    for (const name of language[field].split('|')) FIELDS.set(name, field);
  }
}

function fieldOf(line: string): Field | undefined {
  const label = LABEL.exec(line)?.[1]?.trim().toLowerCase();
  // Chinese clients pad short names with spaces.
  return label === undefined ? undefined : (FIELDS.get(label) ?? FIELDS.get(label.replace(/\s/g, '')));
}

export function findQuotedHeaders(lines: string[], start: number): QuotedHeaders | null {
  if (fieldOf(lines[start] ?? '') === undefined) return findByShape(lines, start);
  const found = new Map<Field, string>();
  let gap = 0;
  for (const line of lines.slice(start, start + MAX_LINES)) {
    const field = fieldOf(line);
    if (field === 'from' && found.has(field)) return null;
    // Values wrap, and some clients leave an empty line after each.
    gap = field ? 0 : gap + (line.trim() === '' ? 2 : 1);
    if (gap > 3 || (gap > 2 && line.trim() === '' && found.size > 2)) break;
    if (field && !found.has(field)) found.set(field, line);
    // Until From is found, these may be the author's own lines above a block.
    if (!field && !found.has('from') && line.trim() === '') return null;
  }
  const from = found.get('from');
  if (from === undefined || found.size < 2) return findByShape(lines, start);
  const dated = /\d/.test(found.get('date') ?? '');
  const addressed = from.includes('@');
  if (!addressed && !found.has('subject') && !/\d:\d\d/.test(found.get('date') ?? '')) return null;
  const complete = found.has('subject')
    ? dated || (addressed && found.has('to'))
    : dated && addressed && found.has('to');
  const raw =
    found.has('transport') ||
    lines.slice(Math.max(0, start - 4), start).some((line) => fieldOf(line) === 'transport');
  return { certain: complete && !raw };
}

/** In a language that is not listed: a field with an address, one with a date, and one more. */
function findByShape(lines: string[], start: number): QuotedHeaders | null {
  if (!lines[start]?.includes('@')) return null;
  const block = lines.slice(start, start + 3);
  if (
    block.length < 3 ||
    !block.every((line) => LABEL.test(line)) ||
    !/20\d\d.{1,12}\d[:.]\d\d/.test(block[1] ?? '')
  )
    return null;
  return { certain: lines[start - 1]?.trim() === OUTLOOK_RULE };
}
