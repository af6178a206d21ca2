import type { Mark } from '../body/body.js';
import { anyOf } from '../strings.js';
import { phrases } from './languages.js';

const MAX_LINES = 20;

const PRODUCT = anyOf([
  'iphone|ipad|ipod|android|blackberry|galaxy|samsung|huawei|xiaomi|xperia|pixel|nokia|windows|smartphone|tablet',
  'outlook|yahoo|aol|gmail|gmx|web\\.de|mail\\.ru|proton ?mail|typeapp|bluemail|k-9|thunderbird|spark|superhuman',
  'mobile?|phone|handy|móvil|celular|cellulare|яндекс|почты|手机|手機|邮箱',
]);
/** "Sent from my iPhone", "Get Outlook for iOS", and the word orders of other languages. */
const DEVICE_LINE = new RegExp(
  [
    `^${anyOf(phrases('sentFrom'))} ?(?:\\S{1,14} ){0,3}?${PRODUCT}\\S{0,8}(?: \\S{1,20}){0,6}$`,
    `^${PRODUCT}\\S{0,8}(?: \\S{1,14}){0,2} ?(?:から送信|より送信|を入手|에서 보냄|gönderildi|küldve|downloaden|herunterladen|beziehen)$`,
  ].join('|'),
  'i',
);
/** Words that make it a sentence about the device. */
const SENTENCE =
  /[,;:!?，]|\. \S| (?:it|is|was|are|to|and|but|so|not|no|now|too|also|works?|worked|fails?|failed|fixed|arrives?|never|only|because|when|first|again|this|that|geht|ist|nicht|kommt|pas|ne|не)(?: |\.?$)/i;
const BREVITY = /[.,] (?:please )?(?:excuse|pardon|forgive) [\w ]{1,40}\.?$/i;
const LIST_FOOTER = /mailing[ -]?list|unsubscribe|\/listinfo\//i;
const DISCLAIMER =
  /^\W{0,4}(?:confidentiality (?:notice|note)|(?:legal )?disclaimer\W{0,3}(?:$|this |the info)|this (?:e-?mail|message|communication)[^.]{0,80}(?:is|are|may contain|contains?) (?:strictly )?(?:confidential|privileged|intended (?:only|solely))|this email has been checked for viruses|diese e-?mail (?:enthält|kann) vertrauliche)/i;

/**
 * Where the signature starts among the lines from `start` to `end`, which is `end` if there is none.
 * A signature may be followed by a list's footer, or by a phone's own.
 */
export function signatureStart(
  lines: string[],
  marks: Map<number, Mark>,
  start: number,
  end: number,
): number {
  let cut = end;
  let length = 0;
  for (let index = end - 1; index >= start && length <= MAX_LINES; index--) {
    const line = lines[index] ?? '';
    if (line.trim() === '') continue;
    if (isAuthors(line)) break;
    const marked = length === 0 && marks.get(index) === 'signature' && !isSentence(line);
    const opens = marked || (length === 0 && isDeviceLine(line)) || opensFooter(lines, index, cut);
    if (opens) cut = index;
    length = opens ? 0 : length + 1;
  }
  return cut;
}

/** A postscript, a command or a piece of a patch is kept, whatever stands above it. */
function isAuthors(line: string): boolean {
  return /^\s*(?:p\.? ?p?\.?s\b|\/[a-z]+ |@@ |\+\+\+ |\+(?![\d\s(+-]))/i.test(line);
}

function isSentence(line: string): boolean {
  return /[.?!。]$/.test(line.trimEnd()) && line.split(' ', 5).length > 4;
}

function isDeviceLine(line: string): boolean {
  if (line.length > 200) return false;
  const text = line
    .replace(/<(?:https?|mailto):[^<>]*>/g, '')
    .trim()
    .replace(BREVITY, '');
  return DEVICE_LINE.test(text) && !SENTENCE.test(text);
}

function opensFooter(lines: string[], index: number, end: number): boolean {
  const line = lines[index] ?? '';
  const below = (): string[] =>
    lines.slice(index + 1, Math.min(end, index + 3 * MAX_LINES)).filter((text) => text.trim() !== '');
  const apart = (lines[index - 1] ?? '').trim() === '';
  // RFC 3676 §4.3. In a patch, the same line removes a dash.
  if (line === '-- ' || line === '--\xa0') return apart || !below().some((text) => /^[-+](?!\d)/.test(text));
  // Without its space the delimiter is also what grep prints, and how people divide their text.
  if (line.trim() === '--') return apart && looksLikeSignature(below());
  if (/^[_-]{20,}$/.test(line))
    return below().length <= 6 && below().some((text) => LIST_FOOTER.test(text) && /@|http/.test(text));
  return apart && DISCLAIMER.test(line);
}

function looksLikeSignature(block: string[]): boolean {
  if (block.some((line) => /^you received this message because/i.test(line))) return true;
  return (
    block.length <= 6 &&
    block.every((line) => line.length <= 72 && !isSentence(line) && !/[;={}]|^\s*[-$#\d]/.test(line))
  );
}
