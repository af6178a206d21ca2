import { anyOf } from '../strings.js';
import { phrases } from './languages.js';

const MAX_LENGTH = 160;
const ORIGINAL = new RegExp(
  String.raw`^[-_=—*]{2,80}\s?${anyOf(phrases('original'))}\s?(?:[-_=—*]{2}|$)`,
  'i',
);
const BARE_ORIGINAL = new RegExp(`^${anyOf(phrases('original'))} ?[:：]?$`, 'i');
const FORWARDED = new RegExp(
  String.raw`^[-_=—* ]{0,80}${anyOf(phrases('forwarded'))}[-_=—* :：]{0,80}$`,
  'i',
);
const REPLY_ABOVE =
  /^[-_=#*/[ ]{2,80}(?:please )?(?:reply|type your reply|write|do not (?:write|edit|reply)) (?:above|below) this line/i;

/** Some translations of a client give the title in two languages. */
const BETWEEN_TITLES = /[-_=—*]{2,}|[/|()]| [-–] /;

const GMAIL_THREAD = 'Forwarded Conversation';
const TOBIT_DAVID = 'Original Message processed by ';

export type Separator = 'original' | 'forwarded';

/** "-----Original Message-----", "Begin forwarded message:" and their translations. */
export function separatorOf(line: string): Separator | null {
  // Samsung's phones run the separator, the headers and the quoted mail together.
  if (line.length > MAX_LENGTH) return ORIGINAL.test(line.slice(0, MAX_LENGTH)) ? 'original' : null;
  const text = line.trim();
  if (text.startsWith(TOBIT_DAVID) || isGroupWiseSeparator(text)) return 'original';
  if (text === GMAIL_THREAD) return 'forwarded';
  if (!/^[-_=—*#/[]|[:：]$/.test(text)) return null;
  const titles = /^[-_=—*]{2}/.test(text) ? text.split(BETWEEN_TITLES).map((title) => title.trim()) : [];
  if ([text, ...titles].some((title) => FORWARDED.test(title))) return 'forwarded';
  const isOriginal =
    ORIGINAL.test(text) || (/[-_=—*]{2}$/.test(text) && titles.some((title) => BARE_ORIGINAL.test(title)));
  return isOriginal || REPLY_ABOVE.test(text) ? 'original' : null;
}

/** ">>> Ann <ann@example.org> 3/4/2025 9:12 AM >>>", which looks quoted while the mail below it does not. */
export function isGroupWiseSeparator(line: string): boolean {
  return line.startsWith('>>> ') && /^>>> [^>].{0,120}\d[:.]\d\d.{0,120} >>> ?$/.test(line);
}

/** The last line of a mail that mutt forwards, if `start` is its first; else -1. */
export function forwardEnd(lines: string[], start: number): number {
  if (!/^----- Forwarded message from .* -----$/.test(lines[start] ?? '')) return -1;
  // Takes the last closing line, because the forwarded mail may contain one too.
  return lines.lastIndexOf('----- End forwarded message -----');
}

/** A line that only decorates the start of a quoted mail. */
export function isRule(line: string): boolean {
  const text = line.trim();
  return text.length <= MAX_LENGTH && (/^[-_=—─]{4,}$/.test(text) || BARE_ORIGINAL.test(text));
}
