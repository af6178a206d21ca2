import { anyOf } from '../strings.js';
import { phrases } from './languages.js';

/**
 * How surely a line such as "On 3 May 2025, Ann <ann@example.org> wrote:" is a client's:
 * - `certain`: even if the text below it has no quote marks;
 * - `likely`: only if a quotation follows;
 * - `prose`: the author may have typed it, though what follows is someone else's.
 */
export type Certainty = 'certain' | 'likely' | 'prose';

export interface Attribution {
  /** The index of its first line: clients wrap long ones. */
  start: number;
  certainty: Certainty;
}

const MAX_LENGTH = 400;
const MAX_LINES = 4;

/** Letters of the scripts that put spaces between words. */
const LETTER = 'a-zà-žа-яіїєα-ω';
const VERB = String.raw`(?<![${LETTER}])${anyOf(phrases('wrote'))}(?:\([a-zа-я]{1,2}\))?(?![${LETTER}])`;
const WROTE = new RegExp(VERB, 'i');
const ENDS_WITH_VERB = new RegExp(`${VERB}[ .]{0,4}$`, 'i');
const ADDRESS = /[^\s<>@]@[\w-]+\.?\w/;
const ENDS_WITH_ADDRESS = /(?:^|\s|")[<(] ?[^\s<>@]+@[^\s@]+(?:@\S+)? ?[>)] ?[:：]$/;
const DATE = /(?<!\d)(?:(?:19|20|25)\d\d|\d\d?[./-]\d\d?[./-]\d\d)(?!\d)|[٠-٩۰-۹]{4}/;
const CLOCK = /\d[:.h時时]\d\d/;
/** "On", "Am", "Le" and their like, a weekday, or the date itself, with a digit not far behind. */
const OPENS_WITH_DATE =
  /^(?:\d|(?:on|am|le|el|il|em|op|den|dne|dňa|dnia|w dniu|in data|at|pe|på|pada|vào|la|la data|în|στις|в|на|у|في|בתאריך|در|เมื่อ|在|於|于|[^\s\d]{1,12}[,.]|[a-zà-ž]{2,4}(?= \d))[^\d!?]{0,26}\d)/i;
/** A word that belongs in a sentence, not between a date and a name. */
const PROSE =
  /(?:^| )(?:the|my|our|your|this|that|it|i|we|you|he|she|they|and|but|when|der|die|das|ich|wir|und|je|nous|mon|notre) /;

/** The attribution that ends with line `end`, if any. It reaches no higher than line `floor`. */
export function findAttribution(lines: string[], end: number, floor: number): Attribution | null {
  const last = undecorated(lines[end] ?? '');
  if (!mayEndAttribution(last)) return null;
  let joined = last;
  for (let start = end; start >= floor && end - start < MAX_LINES && joined.length <= MAX_LENGTH;) {
    const certainty = OPENS_WITH_DATE.test(joined) ? judge(joined) : null;
    if (certainty) return { start, certainty };
    const above = undecorated(lines[--start] ?? '');
    if (!wrapsInto(above, joined)) break;
    joined = `${above} ${joined}`;
  }
  const certainty = judge(last);
  return certainty && { start: end, certainty };
}

/** Without direction marks, and without the dashes that Zoho and Android put around it. */
function undecorated(line: string): string {
  if (line.length > MAX_LENGTH) return '';
  const text = line.replace(/[\u200b-\u200f\u202a-\u202e\u2066-\u2069]/g, '').trim();
  return text.startsWith('--') ? text.replace(/^-+ ?| ?-{2,20}$/g, '') : text;
}

function mayEndAttribution(line: string): boolean {
  return (
    line.endsWith(':') ||
    line.endsWith('：') ||
    (/[\d@]|^\S+$/.test(line) && ENDS_WITH_VERB.test(line.slice(-24)))
  );
}

/** Whether a client's wrapping, rather than the author, ended the line above. */
function wrapsInto(above: string, rest: string): boolean {
  if (above === '' || /[!?。]$|[a-z]{5}\.$/.test(above)) return false;
  return (
    /[<(]$|^</.test(above) ||
    /^[<>]/.test(rest) ||
    rest.search(WROTE) === 0 ||
    above.length + rest.length > 70
  );
}

function judge(text: string): Certainty | null {
  const verb = WROTE.exec(text);
  const address = ADDRESS.test(text);
  const dated = DATE.test(text);
  const opensWithDate = OPENS_WITH_DATE.test(text);
  const prose = PROSE.test(text) || /[!?] |[a-z]{6}\. [A-Z][a-z]/.test(text);
  if (!verb) {
    // Gmail and Yandex name only the date and the author, in many languages.
    if (prose) return null;
    if (ENDS_WITH_ADDRESS.test(text) && dated) return opensWithDate ? 'certain' : 'likely';
    if (opensWithDate && dated && CLOCK.test(text) && (address || / \p{Lu}\p{Ll}+"?:$/u.test(text)))
      return 'likely';
    return /^(?:quoting|zitat von|citando|citeren|цитирую|selon) /i.test(text) && address ? 'likely' : null;
  }
  if (prose)
    return opensWithDate && dated && ENDS_WITH_VERB.test(text.replace(/ ?:$/, '')) && /<\S+@/.test(text)
      ? 'certain'
      : 'prose';
  const nameFirst = isName(text.slice(0, verb.index));
  if (opensWithDate || nameFirst) {
    return dated && (address || CLOCK.test(text)) ? 'certain' : 'likely';
  }
  return dated && address && CLOCK.test(text) ? 'likely' : 'prose';
}

/** A few capitalised words, or one word of any kind, and perhaps an address. */
function isName(text: string): boolean {
  const words = text
    .replace(/"[^"]*"|<[^>]*>|\([^)]*\)|\[[^\]]*\]/g, ' ')
    .trim()
    .split(/\s+/);
  return (
    words.length === 1 ||
    (words.length <= 5 &&
      words.every((word) => !/^\p{Ll}/u.test(word) || /^(?:v[ao]n|de|via|-)$|@/.test(word)))
  );
}
