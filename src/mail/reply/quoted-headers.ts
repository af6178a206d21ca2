import { CLOCK } from './attribution.js';
import { hasPrefix } from './intent.js';
import { LANGUAGES } from './languages.js';

type Field = 'from' | 'date' | 'to' | 'subject' | 'transport';

/** A block of From, Sent, To and Subject lines, as Outlook puts it above the mail that it quotes. */
export interface QuotedHeaders {
  /** False if it may be something else, or raw headers that the author pasted. */
  certain: boolean;
}

const MAX_LINES = 16;
const LABEL = /^[\s*\u200e\u200f]{0,12}([^:：*]{1,24})\*?[:：]/;
const DATE_AND_TIME = /20\d\d.{1,30}\d[:.]\d\d/;
const NOTES_TIME = /^\s{0,40}[\d./-]{8,10} \d\d?:\d\d(?: [AP]M)?\s{0,8}$/;
const DASHED_TITLE = /^-{3,40} ?[^-]{4,60}-{3,40}$/;
/** An mbox separator, which `git format-patch` also writes above its headers. */
const MBOX_LINE = /^From \S+ +[A-Z][a-z]{2} [A-Z][a-z]{2} /;
const OUTLOOK_RULE = '_'.repeat(32);
const TRANSPORT = ['received', 'return-path', 'message-id', 'content-type', 'dkim-signature', 'delivered-to'];

const FIELDS = new Map<string, Field>(TRANSPORT.map((name) => [name, 'transport']));
for (const language of Object.values(LANGUAGES)) {
  for (const field of ['to', 'subject', 'date', 'from'] as const) {
    for (const name of language[field].split('|')) FIELDS.set(name, field);
  }
}

export function fieldOf(line: string): Field | undefined {
  const label = LABEL.exec(line)?.[1]?.trim().toLowerCase();
  // Chinese clients pad short names with spaces.
  return label === undefined ? undefined : (FIELDS.get(label) ?? FIELDS.get(label.replace(/\s/g, '')));
}

export function isField(line: string): boolean {
  return LABEL.test(line);
}

export function valueOf(line: string): string {
  return line.replace(LABEL, '').replace(/^\*/, '').trim();
}

export function findQuotedHeaders(lines: string[], start: number): QuotedHeaders | null {
  if (fieldOf(lines[start] ?? '') === undefined)
    return findByShape(lines, start) ?? findNotesBlock(lines, start) ?? findTitledBlock(lines, start);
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
  return found.has('from') && found.size > 1
    ? judge(found, lines.slice(Math.max(0, start - 4), start))
    : findByShape(lines, start);
}

function judge(found: Map<Field, string>, above: string[]): QuotedHeaders | null {
  const date = (found.get('date') ?? '').slice(0, 200);
  const subject = found.get('subject');
  const addressed = found.get('from')?.includes('@') ?? false;
  const timed = CLOCK.test(date);
  if (!addressed && subject === undefined && !timed) return null;
  // A quoted mail's headers have an address and a date. A typed memo or a pasted filter rule lacks one of them.
  const dated = addressed && /\d/.test(date);
  const complete = subject === undefined ? dated && found.has('to') : dated || timed;
  const raw =
    found.has('transport') || above.some((line) => fieldOf(line) === 'transport' || MBOX_LINE.test(line));
  const patch =
    /^Subject: \[(?:RFC )?PATCH/.test(subject ?? '') && date.startsWith('Date:') && !found.has('to');
  return { certain: complete && !raw && !patch };
}

/** A title between dashes, in a language that is not listed, above fields with an address and a time. */
function findTitledBlock(lines: string[], start: number): QuotedHeaders | null {
  if (!DASHED_TITLE.test(lines[start] ?? '')) return null;
  const fields = lines.slice(start + 1, start + 7).filter((line) => line.length < 200 && LABEL.test(line));
  const evident =
    fields.some((line) => line.includes('@')) && fields.some((line) => DATE_AND_TIME.test(line));
  return evident ? { certain: false } : null;
}

/** In a language that is not listed: a field with an address, one with a date, and one more. */
function findByShape(lines: string[], start: number): QuotedHeaders | null {
  if (!lines[start]?.includes('@')) return null;
  const block = lines.slice(start, start + 3);
  if (block.length < 3 || !block.every((line) => LABEL.test(line)) || !DATE_AND_TIME.test(block[1] ?? ''))
    return null;
  // A filled-in form has such fields too. A quoted mail also has a rule above them, or our subject among them.
  const hasSubject = lines.slice(start + 3, start + 5).some((line) => {
    const value = valueOf(line);
    return LABEL.test(line) && (hasPrefix(value) || /^\[[a-z]+\d+\]/.test(value));
  });
  return { certain: hasSubject || lines[start - 1]?.trim() === OUTLOOK_RULE };
}

/** Lotus Notes: the author, the time, and then "To" and "Subject" on lines of their own. */
function findNotesBlock(lines: string[], start: number): QuotedHeaders | null {
  if (!NOTES_TIME.test(lines[start + 1] ?? '') || !/[@/]/.test(lines[start] ?? '')) return null;
  const fields = lines
    .slice(start + 2, start + MAX_LINES)
    .map((line) => FIELDS.get(line.trim().toLowerCase()));
  return fields.includes('to') && fields.includes('subject') ? { certain: true } : null;
}
