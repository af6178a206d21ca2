/**
 * People type their answer into or below quoted history that has no quote marks. We cannot tell which lines are the
 * answer, so at any sign of one the whole history is kept.
 */
import type { Marks } from '../body/body.js';
import { anyOf } from '../strings.js';
import { findAttribution } from './attribution.js';
import type { Kind } from './lines.js';
import { isQuoted } from './quote-marks.js';
import { findQuotedHeaders } from './quoted-headers.js';
import { signatureStart } from './signature.js';

/** Phrases such as "see my answers below", by language: a word for the answer, and one for its place. */
const POINTERS: [answer: string, place: string][] = [
  [
    String.raw`\b(?:answers?|comments?|responses?|repl(?:y|ies|ied)|notes|remarks|answered|responded|see)\b`,
    String.raw`\b(?:in[- ]?line|in (?:red|blue|green|bold|caps))\b`,
  ],
  [
    String.raw`\b(?:answers|comments|responses|replies|answered|my (?:answer|response|reply|notes))\b`,
    String.raw`\bbelow\b`,
  ],
  [String.raw`\bsee\b`, String.raw`(?<=(?:see|mail|message|thread) )below(?=[.,!]|$| from)`],
  ['antworten|kommentare|anmerkungen|siehe', 'unten|im text|inline|in rot'],
  ['réponses|commentaires|voir', 'ci-dessous|plus bas|en rouge|en bleu|dans le (?:texte|corps)'],
  ['respuestas|respondo|contesto|comentarios', 'abajo|entre líneas|en rojo|en azul'],
  ['respostas|comentários', 'abaixo|em vermelho|em azul'],
  ['risposte|rispondo|commenti', 'sotto|in rosso|nel testo'],
  ['antwoorden|opmerkingen|reacties?', 'hieronder|in het rood|in de tekst'],
  [String.raw`\bsvar|kommentarer`, 'nedan|nedenfor|i rött|med rødt'],
  ['vastaukset|kommentit', 'alla|punaisella'],
  ['odpowiedzi|komentarze', 'poniżej|w tekście|na czerwono'],
  ['odpovědi|komentáře', 'níže|v textu|červeně'],
  ['ответы|ответила?|комментарии', 'ниже|в тексте|по тексту|красным'],
  ['インライン|赤字|青字', '回答|返信|失礼|コメント'],
  ['回复|答复|回覆', '见下|如下|红色|紅色'],
];
const POINTS_BELOW = new RegExp(
  anyOf(POINTERS.map(([answer, place]) => `(?:${answer})[^.\\n]{0,30}(?:${place})`)),
  'im',
);

const GREETINGS = [
  'hi|hello|hey|dear|good (?:morning|afternoon|evening)|hallo|moin|guten tag|lieber?|sehr geehrter?|hoi|beste',
  'bonjour|salut|hola|olá|ciao|buongiorno|hej|hei|cześć|dzień dobry|dobrý den|ahoj|merhaba',
  'привет|здравствуйте|добрый день|你好|您好|안녕하세요',
];
const GREETING = new RegExp(`^${anyOf(GREETINGS)}(?=$|[ ,!，])`, 'i');
const ADDRESSEE = /^(?:,? (?:\p{Lu}\S*|all|team|there|zusammen)){0,2} ?[,!，]?$/u;

/** Header blocks and attributions end within this many lines. */
const OPENING_LINES = 6;
/** Most replies end in a marked quotation, so only their first words are searched for "see below". */
const OPENING_LENGTH = 200;
const MAX_LINES = 300;

export interface Trimmed {
  lines: string[];
  kinds: Kind[];
  marks: Marks;
  /** The first line that would be cut. */
  end: number;
  authored: string;
}

export function hasBuriedAnswer(
  { lines, kinds, marks, end, authored }: Trimmed,
  authorName: string,
): boolean {
  const start = kinds.indexOf('history');
  // Without unmarked history, "see below" may point into a quotation that is about to be cut.
  if (start < 0)
    return kinds.indexOf('quoted') >= end && POINTS_BELOW.test(authored.slice(0, OPENING_LENGTH));
  if (POINTS_BELOW.test(authored) || isOnlyGreeting(authored) || resumesBelow(lines, marks)) return true;

  const history = lines.slice(start, start + MAX_LINES);
  const older = history.findIndex((_, index) => index >= OPENING_LINES && opensMail(history, index));
  const latest = (older < 0 ? history : history.slice(0, older)).filter((line) => line.trim() !== '');
  const names = namesOf(authorName);
  if (latest.some((line) => names.has(tagOf(line)))) return true;
  return older < 0 && (endsBelowQuotation(latest) || isSignedBy(latest, names));
}

export function isGreeting(line: string): boolean {
  return GREETING.test(line);
}

/** If only a greeting stands above the history, the answer is probably typed inside it. */
function isOnlyGreeting(text: string): boolean {
  return text.length < 60 && GREETING.test(text) && ADDRESSEE.test(text.replace(GREETING, ''));
}

function resumesBelow(lines: string[], marks: Marks): boolean {
  const start = lines.findIndex((_, index) => marks.get(index) === 'resumed');
  return start >= 0 && signatureStart(lines, marks, start, lines.length) > start;
}

function opensMail(lines: string[], index: number): boolean {
  return (findQuotedHeaders(lines, index) ?? findAttribution(lines, index, index)) !== null;
}

/** "Ann Lee" goes by that, by "Ann" and by "AL". Directories write her "Lee, Ann". */
function namesOf(displayName: string): Set<string | undefined> {
  const words =
    displayName
      .toLowerCase()
      .split(', ', 2)
      .reverse()
      .join(' ')
      .match(/\p{L}+/gu) ?? [];
  const initials = words.map((word) => word.charAt(0)).join('');
  return new Set([displayName.toLowerCase(), words.join(' '), words[0], initials].filter(isLongEnough));
}

function isLongEnough(name = ''): boolean {
  return name.length > 1;
}

/** Outlook offers to put "[Ann Lee]" before each comment, and people type "[AL]" or "Ann>". */
function tagOf(line: string): string | undefined {
  const tag = /^\s{0,8}(?:\[([^\]]{2,40})\]:?|(\p{L}{2,20})>{1,3}) ?[^\s<]/u.exec(line);
  return (tag?.[1] ?? tag?.[2])?.toLowerCase();
}

/** Whether the history has a header block, then quoted lines, and then unquoted text, which is the answer. */
function endsBelowQuotation(mail: string[]): boolean {
  const quotation = mail.findIndex(isQuoted);
  return (
    quotation > 0 &&
    /^[^:]{1,24}:/.test(mail[quotation - 1] ?? '') &&
    signatureStart(mail, new Map(), 0, mail.length) > mail.findLastIndex(isQuoted) + 1
  );
}

/** If the history ends with the sender's own name, they have typed their answer below it. */
function isSignedBy(mail: string[], names: Set<string | undefined>): boolean {
  const opening = mail
    .slice(0, 2)
    .join(' ')
    .toLowerCase()
    .split(/\P{L}+/u);
  const isOwnMail = opening.some((word) => word.length > 2 && names.has(word));
  const closing = mail.slice(Math.max(OPENING_LINES, mail.length - 2));
  return !isOwnMail && closing.some((line) => names.has(line.trim().toLowerCase()));
}
