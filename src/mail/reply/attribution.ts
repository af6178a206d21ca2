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
const MAX_NARROW_LINES = 6;
/** Such as " de septiembre de ". */
const LONGEST_DATE_WORDS = 18;

/** Letters of the scripts that put spaces between words. */
const LETTER = 'a-zà-žа-яіїєα-ω';
const VERB = String.raw`(?<![${LETTER}])${anyOf(phrases('wrote'))}(?:\([a-zа-я]{1,2}\))?(?![${LETTER}])`;
const WROTE = new RegExp(VERB, 'i');
const ADDRESS = /[^\s<>@]@[\w-]/;
/** A name in quotes or with capitals, and its address. Catalan puts two words before it. */
const OPENS_WITH_MAILBOX = /^(?:Missatge de )?(?:"[^"]*" |(?:[^\sa-z<]\S* ){0,5})\(?<\S+@/;
/** A name in small letters, which only its address shows to be one. */
const SMALL_NAME = /^(?:[a-zà-ÿ.-]{2,20} ){2}<\S+@\S+> $/;
const ENDS_WITH_MAILBOX = /(?:^|[\s"])[<(] ?[^\s<>@]+@[^\s@]+(?:@\S+)? ?[>)] ?[:：]$/;
/** A year, also a Buddhist one or in Arabic digits, or a date with a short year. */
export const DATE = /(?<!\d)(?:(?:19|20|25)\d\d|\d\d?[./-]\d\d?[./-]\d\d)(?!\d)|[٠-٩۰-۹]{4}/;
export const CLOCK = /\d(?:[:h時时]| h )\d\d|(?<![\d.])\d\d?\.\d\d(?![\d.])|[٠-٩۰-۹]:/;
const DATE_OPENERS = [
  'in a message dated|on|at|am|op|le|el|il|em|a|den|dne|dňa|dnia|w dniu|in data|pe|la|în|på|pada|vào',
  'στις|в|на|у|في|בתאריך|ב-|در|เมื่อ|ในวันที่|在|於|于',
];
/** "On", "Am", "Le" and their like, or a weekday, with a digit not far behind; or the date itself. */
const OPENS_WITH_DATE = new RegExp(
  String.raw`^(?:${anyOf(DATE_OPENERS)}(?![a-z])[^\d!?]{0,26}|[^\s\d]{1,12}[,.]{1,2} (?:\S{3,9} )?|[^\s\d]{2,4} )?[\d٠-٩۰-۹]`,
  'i',
);
/** What belongs in a sentence, not between a date and a name. */
const PROSE =
  /(?:^| )(?:the|my|our|your|this|that|I|[Ii]t|[Ww]e|[Yy]ou(?! wrote:)|[Hh]e|[Ss]he|[Tt]hey|but|when|(?<!van )der|die|das|ich|wir|nous|notre) |[!?] |[a-z]{6}\. [A-Z][a-z]/;
const QUOTING = /^(?:quoting|thus spake|excerpts from|zitat von|citando|citeren|cytowanie|цитирую|selon) /i;
/** Words in small letters where a name should be: "09:12:01 rejected mail from <ann@example.org>:". */
const LOG_MESSAGE = /\d:\d\d.* [a-z]{2,20} [a-z]{2,20} </;
/** Mail.ru's app leaves out the brackets around the address. */
const TIME_AND_AUTHOR = /\d:\d\d от .{1,80}@\S+ ?:$/;

/** The attribution that ends with line `end`, if any. It reaches no higher than line `floor`. */
export function findAttribution(lines: string[], end: number, floor: number): Attribution | null {
  let text = undecorated(lines[end] ?? '');
  if (!mayEndAttribution(text)) return null;
  const alone = judge(text);
  let found = alone && { start: end, certainty: alone };
  let opened = OPENS_WITH_DATE.test(text);
  for (let start = end - 1; start >= floor && end - start < MAX_LINES; start--) {
    const above = undecorated(lines[start] ?? '');
    // A line that opens with a date is a whole attribution, unless the line above has the address and more digits.
    if (found && opened && (ADDRESS.test(text) || !/@.*\d/.test(above))) break;
    if (!wrapsInto(above, text) || above.length + text.length > MAX_LENGTH) break;
    text = `${above} ${text}`;
    opened = OPENS_WITH_DATE.test(text) || (OPENS_WITH_MAILBOX.test(above) && /\d/.test(above));
    const certainty = opened ? judge(text) : null;
    if (certainty) found = { start, certainty };
  }
  return findNarrowlyWrapped(lines, end, floor, found?.start ?? end + 1) ?? found;
}

/**
 * Finds an attribution whose lines are too short to show that a client wrapped them. It must be a paragraph with only a
 * date, a name and the verb. The lines from `known` on are already an attribution by themselves.
 */
function findNarrowlyWrapped(lines: string[], end: number, floor: number, known: number): Attribution | null {
  let start = end;
  while (start > floor && end - start < MAX_NARROW_LINES && lines[start - 1]?.trim() !== '') start--;
  if (start === end || start >= known || end - start === MAX_NARROW_LINES) return null;
  const pieces = lines.slice(start, end + 1).map(undecorated);
  const text = pieces.join(' ');
  if (pieces.includes('') || text.length > MAX_LENGTH || PROSE.test(text)) return null;
  if (known <= end) {
    const [above, rest] = [pieces.slice(0, known - start).join(' '), pieces.slice(known - start).join(' ')];
    // A bare date above a whole attribution may be the answer to "When?".
    if (DATE.test(rest) || /^\d.*\d$/.test(above)) return null;
  }
  if (!DATE.test(text) || !(OPENS_WITH_DATE.test(text) || OPENS_WITH_MAILBOX.test(text))) return null;
  const certainty = hasOnlyDateAndName(text) ? judge(text) : null;
  return certainty && certainty !== 'prose' ? { start, certainty } : null;
}

/** Whether only a date's small words stand between the numbers, and only a name after them. */
function hasOnlyDateAndName(text: string): boolean {
  const bare = text
    .replace(/<[^<>]*>|"[^"]*"/g, ' ')
    .replace(WROTE, ' ')
    .replace(/[\s:：]{1,8}$/, '');
  const [, ...gaps] = bare.split(/\d+/);
  const name = (gaps.pop() ?? '').replace(/^\S*(?: [ap]\.?m\b\S*)?/, '');
  return gaps.every((gap) => gap.length <= LONGEST_DATE_WORDS) && isName(name) && !/[a-z]{3}\.\s/.test(name);
}

/** Gmail's old form, "2026/12/18 Ann <ann@example.org>", which has neither verb nor colon. */
export function isDateAndAuthor(line: string): boolean {
  if (!line.endsWith('>') || !ENDS_WITH_MAILBOX.test(`${line}:`) || PROSE.test(line)) return false;
  return DATE.test(line) && OPENS_WITH_DATE.test(line) && hasOnlyDateAndName(line);
}

export function isProse(text: string): boolean {
  return PROSE.test(text);
}

/** Without direction marks, and without the dashes that Zoho and Android put around it. */
function undecorated(line: string): string {
  if (line.length > MAX_LENGTH) return '';
  const text = line.replace(/[\u200b-\u200f\u202a-\u202e\u2066-\u2069]/g, '').trim();
  return text.startsWith('--') ? text.replace(/^-+ ?| ?-{2,20}$/g, '') : text;
}

function mayEndAttribution(line: string): boolean {
  if (line.endsWith(':') || line.endsWith('：')) return true;
  return /[\d@]|^\S+$/.test(line) && !/[.!?]$/.test(line) && WROTE.test(line.slice(-16));
}

/** Whether a client's wrapping, rather than the author, ended the line above. */
function wrapsInto(above: string, rest: string): boolean {
  if (above === '' || /[!?。]$|[a-z]{5}\.$/.test(above)) return false;
  const brokenAtAddress = /[<(]$|^</.test(above) || /^[<>]/.test(rest);
  return brokenAtAddress || rest.search(WROTE) === 0 || above.length + rest.length > 70;
}

function judge(text: string): Certainty | null {
  const verb = WROTE.exec(text);
  if (!verb) return judgeWithoutVerb(text);
  const before = text.slice(0, verb.index);
  const after = text.slice(verb.index + verb[0].length).replace(/[\s:：]{1,8}$/, '');
  const address = ADDRESS.test(text);
  const timed = DATE.test(text) && CLOCK.test(text);
  const opensWithDate = OPENS_WITH_DATE.test(text);

  // Only a name, an address or a date may follow the verb. "Ann wrote a script:" is prose.
  const nameFollows = opensWithDate && (isName(after) || !/\S \S+ \S/.test(after));
  if (after !== '' && !nameFollows && !ADDRESS.test(after) && !DATE.test(after)) return null;
  if (PROSE.test(text)) return opensWithDate && timed && /<\S+@/.test(text) ? 'certain' : 'prose';
  if (!opensWithDate && !isName(before) && !OPENS_WITH_MAILBOX.test(text) && !SMALL_NAME.test(before))
    return timed && address ? 'likely' : 'prose';
  if (address) return DATE.test(text) ? 'certain' : 'likely';
  const named = isName(after === '' ? (before.trim().split(' ').at(-1) ?? '') : after, true);
  if (timed && named) return 'certain';
  return verb[0] === 'said' && !DATE.test(text) ? 'prose' : 'likely';
}

/** In many languages Gmail, Apple Mail and Yandex name only the date and the author. */
function judgeWithoutVerb(text: string): Certainty | null {
  const signed = DATE.test(text) && ADDRESS.test(text);
  return (PROSE.test(text) ? null : judgeByShape(text)) ?? (signed ? 'prose' : null);
}

function judgeByShape(text: string): Certainty | null {
  if (QUOTING.test(text) && (ADDRESS.test(text) || CLOCK.test(text))) return 'likely';
  const endsWithMailbox = ENDS_WITH_MAILBOX.test(text);
  if (!DATE.test(text)) return endsWithMailbox && OPENS_WITH_MAILBOX.test(text) ? 'likely' : null;
  if (OPENS_WITH_MAILBOX.test(text) && /\d:\d\d\]?:$/.test(text)) return 'certain';
  if (!OPENS_WITH_DATE.test(text))
    return (endsWithMailbox || OPENS_WITH_MAILBOX.test(text)) && CLOCK.test(text) ? 'likely' : null;
  if (endsWithMailbox && LOG_MESSAGE.test(text)) return 'likely';
  if (endsWithMailbox || TIME_AND_AUTHOR.test(text)) return 'certain';
  return CLOCK.test(text) && (ADDRESS.test(text) || /[ "][^\sa-z\d]\S+ [^\sa-z\d]\S+:$/.test(text))
    ? 'likely'
    : null;
}

/** A few capitalised words and perhaps an address; or, unless `strictly`, one word of any kind. */
function isName(text: string, strictly = false): boolean {
  const words = text
    .replace(/"[^"]*"|<[^>]*>|\([^)]*\)|\[[^\]]*\]/g, ' ')
    .trim()
    .split(/\s+/);
  const fits = (word: string): boolean => !/^[a-zà-ÿа-я]/.test(word) || /^(?:v[ao]n|der?|via)$|@/.test(word);
  // Lists and trackers add their own name to a user name: "ann via Postern".
  const isRelayed = words[1] === 'via' && words.length <= 5 && words.slice(2).every(fits);
  return ((words.length === 1 || isRelayed) && !strictly) || (words.length <= 5 && words.every(fits));
}
