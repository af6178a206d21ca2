/** Lines such as "ann via Postern:", which count as an attribution only when a quotation follows. */
import { quotesNotification } from './answered.js';
import { findAttribution, isDateAndAuthor, isProse } from './attribution.js';

const MAX_LENGTH = 200;
const MAX_WORDS = 7;
const TABLE_ROW = /^\s{0,8}[|│].*\S.*[|│]$/;
/** A person writes "The customer wrote:". A mail client never starts an attribution with such a word. */
const DETERMINER = /^(?:the|an?|my|our|your|this|here|i|we|der|die|das|le|la|el|il) /i;

/** The first line of such an attribution that ends on line `end`, above a quotation that starts on line `next`. */
export function findBareAttribution(
  lines: string[],
  { floor, end, next }: { floor: number; end: number; next: number },
  subject: string,
): number | null {
  const [above = '', line = '', quoted = ''] = [lines[end - 1], lines[end], lines[next]];
  if (line.length > MAX_LENGTH || TABLE_ROW.test(quoted.slice(0, MAX_LENGTH).trimEnd())) return null;
  const text = line.trim();
  if (isDateAndAuthor(text)) return end;
  const mayBeWrapped = end > floor && above.length <= MAX_LENGTH && /^<?[^\s<]+>$/.test(text);
  if (mayBeWrapped && isDateAndAuthor(`${above.trim()} ${text}`)) return end - 1;
  return namesAuthor(text) && quotesNotification(lines, next, subject) ? end : null;
}

/** A few words and a colon, with an address, "via" or a verb such as "wrote" among them. */
function namesAuthor(text: string): boolean {
  if (!/[:：]$/.test(text) || text.split(' ').length > MAX_WORDS) return false;
  if (DETERMINER.test(text) || isProse(text)) return false;
  return /<[^\s<>@]+@|[ (]via \p{Lu}/u.test(text) || findAttribution([text], 0, 0) !== null;
}
