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

export type Separator = 'original' | 'forwarded';

/** "-----Original Message-----", "Begin forwarded message:" and their translations. */
export function separatorOf(line: string): Separator | null {
  if (line.length > MAX_LENGTH) return null;
  const text = line.trim();
  // Tobit David
  if (text.startsWith('Original Message processed by ')) return 'original';
  if (!/^[-_=—*#/[]|[:：]$/.test(text)) return null;
  if (FORWARDED.test(text)) return 'forwarded';
  return ORIGINAL.test(text) || REPLY_ABOVE.test(text) ? 'original' : null;
}

/** A line that only decorates the start of a quoted mail. */
export function isRule(line: string): boolean {
  const text = line.trim();
  return text.length <= MAX_LENGTH && (/^[-_=—─]{4,}$/.test(text) || BARE_ORIGINAL.test(text));
}
