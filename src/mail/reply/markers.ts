/** Recognises markers such as "----- Forwarded message -----" in unlisted languages, by the header block below. */
import { repeatsSubject } from './answered.js';
import { CLOCK, DATE, findAttribution } from './attribution.js';
import { isQuoted, unquoted } from './quote-marks.js';
import { fieldOf, findQuotedHeaders, isField, valueOf } from './quoted-headers.js';
import { isRule, type Separator, separatorOf } from './separators.js';

const MAX_LENGTH = 160;
const MAX_BLOCK_LINES = 16;
const MAX_PASTED_LINES = 200;
/** Empty lines and rules between a marker and its header block. */
const MAX_GAP = 3;
/** Three rule characters, or dashes at both ends. Two leading dashes open signature lines, and `**` is bold type. */
const OPENS_WITH_RULE = /^(?:[-=_*~—─]{3}|[-=—─]{2}.*[-=—─]{2}$)/;
/** A client's title stands between long rules, and is no sentence. */
const BETWEEN_RULES = /^[-=_—─]{3}[^!?]*[^-=_—─.!? ] ?[-=_—─]{3,80}$/;

/** What the line at `index` leads into, if it is a title with a rule, above a header block. */
export function markerByShape(lines: string[], index: number, subject: string): Separator | null {
  const line = lines[index] ?? '';
  const title = line.length > MAX_LENGTH ? '' : line.trim();
  if (!OPENS_WITH_RULE.test(title) || !/\p{L}/u.test(title)) return null;
  if (fieldOf(title) || findAttribution([title], 0, 0)) return null;
  const mail = mailBelow(lines, index, subject);
  if (mail === 'other') return 'forwarded';
  // A title without rules on both sides may be the author's last line, and must not be cut with the history.
  return mail === 'answered' && BETWEEN_RULES.test(title) ? 'original' : null;
}

/** Whether a line that ends with a colon, as Apple Mail's marker does, leads into a mail other than the answered one. */
export function announcesForward(lines: string[], index: number, subject: string): boolean {
  const title = (lines[index] ?? '').trim();
  if (!/[:：]$/.test(title) || fieldOf(title) || separatorOf(title)) return false;
  const certainty = findAttribution(lines, index, 0)?.certainty ?? 'prose';
  return certainty === 'prose' && mailBelow(lines, index, subject) === 'other';
}

/**
 * A client's history starts with the mail that is answered. So if another mail's header block stands above that mail's,
 * the author pasted it, unless a rule above it shows that a client wrote it.
 */
export function isPastedMail(lines: string[], index: number, subject: string): boolean {
  const above = lines.slice(Math.max(index - MAX_GAP, 0), index);
  if (subject === '' || above.some(isRule) || mailBelow(lines, index - 1, subject) !== 'other') return false;
  const next = lines.slice(index + 1, index + MAX_PASTED_LINES).findIndex((line) => fieldOf(line) === 'from');
  return next >= 0 && mailBelow(lines, index + next, subject) === 'answered';
}

/** Which mail the header block below a line belongs to. Null if there is no such block. */
function mailBelow(lines: string[], index: number, subject: string): 'answered' | 'other' | null {
  const below = lines
    .slice(index + 1, index + 1 + MAX_GAP + MAX_BLOCK_LINES)
    .map((line) => (isQuoted(line) ? unquoted(line) : line).slice(0, 1000));
  const top = below.findIndex((line) => line.trim() !== '' && !isRule(line));
  if (top > MAX_GAP || !isField(below[top] ?? '')) return null;
  const rest = below.slice(top);
  // Some clients leave an empty line after each field.
  const end = rest.findIndex((line, at) => line.trim() === '' && !isField(rest[at + 1] ?? ''));
  const block = end < 0 ? rest : rest.slice(0, end);
  if (!findQuotedHeaders(rest, 0) && !looksLikeHeaders(block)) return null;

  const named = block.findIndex((line) => fieldOf(line) === 'subject');
  const isAnswered = block.some((line, at) => {
    if (named >= 0 ? at !== named : !isField(line)) return false;
    const unwrapped = `${valueOf(line)} ${block[at + 1] ?? ''}`;
    return repeatsSubject(valueOf(line), subject) || repeatsSubject(unwrapped, subject);
  });
  return isAnswered ? 'answered' : 'other';
}

/** In any language and order: three fields, with an address and a date and time among them. */
function looksLikeHeaders(block: string[]): boolean {
  const fields = block.filter(isField);
  const isDated = fields.some((line) => DATE.test(line) && CLOCK.test(line));
  return fields.length >= 3 && isDated && block.some((line) => line.includes('@'));
}
