import type { Marks } from '../body/body.js';
import { anyOf } from '../strings.js';
import { isDeviceLine } from './device-line.js';
import { hasRareQuoteMark, isQuoted } from './quote-marks.js';

const MAX_LINES = 20;

/** A client writes the plain version of a bold or italic signature with `*`, `_` or `/` around each line. */
const DELIMITER = /^[*_/\\]{0,4}--(?:[ \xa0\u202f][*_/]{0,4}|[*_/]{1,4}[ \xa0]|[ \xa0][*_/]{1,4} )$/;
const BARE_DELIMITER = /^[*_/]{0,4}--[*_/]{0,4}$/;
const CLOSINGS = [
  'regards|sincerely|best wishes|gr(?:ü|ue)(?:ß|ss)en?|gruß|cordialement|saludos|saluti|cumprimentos|atenciosamente',
  'groet(?:en)?|hälsningar|hilsen|terveisin|pozdrawiam|pozdravem|уважением',
];
const CLOSING = new RegExp(String.raw`^[*_]{0,2}(?:\S+ ){0,3}${anyOf(CLOSINGS)}(?:[,*_ ]{0,3}$| [/|] )`, 'i');

const LIST_FOOTER = /mailing[ -]?list|unsubscribe|\/listinfo\//i;
const DISCLAIMER_OPENINGS = [
  String.raw`confidentiality (?:notice|note)|(?:legal )?disclaimer\W{0,3}(?:$|this |the info)`,
  'this (?:e-?mail|message|communication)[^.]{0,80}(?:is|are|may contain|contains?) (?:strictly )?(?:confidential|privileged|intended (?:only|solely))',
  'this email has been checked for viruses|diese e-?mail (?:enthält|kann) vertrauliche',
];
const DISCLAIMER = new RegExp(String.raw`^\W{0,4}${anyOf(DISCLAIMER_OPENINGS)}`, 'i');
/** Tells a legal footer from a person's "this is confidential": only the footer speaks of unintended recipients. */
const LEGALESE = /intended|addressee|in error|by mistake|prohibited|privileged|virus|adressat|irrtümlich/i;

/** Where the signature lines start, or `end` if there are none. A list's or a phone's footer may follow them. */
export function signatureStart(lines: string[], marks: Marks, start: number, end: number): number {
  let cut = end;
  let length = 0;
  for (let index = end - 1; index >= start && length <= MAX_LINES; index--) {
    const line = lines[index] ?? '';
    if (line.trim() === '') continue;
    if (isAuthors(line) || (cut < end && delimiterOf(line) === 'standard' && length > 6)) break;
    const marked = length === 0 && marks.get(index) === 'signature' && !isSentence(line);
    const opens = marked || (length === 0 && isDeviceLine(line)) || opensFooter(lines, index, cut);
    if (opens) cut = index;
    length = opens ? 0 : length + 1;
  }
  return cut;
}

/** The signature delimiter of RFC 3676 §4.3, which is `bare` if it lacks its space. Markup may surround it. */
export function delimiterOf(line: string): 'standard' | 'bare' | null {
  if (DELIMITER.test(line)) return 'standard';
  return BARE_DELIMITER.test(line.trim()) ? 'bare' : null;
}

/** A postscript, a question, a command, a code block or a piece of a patch is kept, whatever stands above it. */
function isAuthors(line: string): boolean {
  if (line.endsWith('?') && isSentence(line)) return true;
  return /^\s*(?:p\.? ?p?\.?s\b|\/[a-z]+ |```|@@ |\+\+\+ |\+(?![\d\s(+-]))/i.test(line);
}

function isSentence(line: string): boolean {
  const words = line.split(' ', 13).length;
  return words > 12 || (words > 4 && /[.?!]$/.test(line.trimEnd())) || line.includes('。');
}

function opensFooter(lines: string[], index: number, end: number): boolean {
  const line = lines[index] ?? '';
  const below = (): string[] =>
    lines.slice(index + 1, Math.min(end, index + 3 * MAX_LINES)).filter((text) => text.trim() !== '');
  const above = lines[index - 1] ?? '';
  const apart = above.trim() === '';
  const delimiter = delimiterOf(line);
  // In a patch, "-- " is a removed line that held "- ", so it is no delimiter if diff lines follow.
  if (delimiter === 'standard') return apart || !below().some((text) => /^[-+](?!\d)/.test(text));
  // Without its space the delimiter is also what grep prints, and how people divide their text.
  if (delimiter === 'bare')
    return (apart || isQuoted(above) || hasRareQuoteMark(above)) && looksLikeSignature(below());
  if (/^(?:_{2,}|-{20,})$/.test(line)) return isListFooter(below());
  return apart && DISCLAIMER.test(line) && LEGALESE.test([line, ...below()].join(' '));
}

/** Mailman puts the list's name and its address on one line, or on two. */
function isListFooter(block: string[]): boolean {
  const named = / mailing list$/.test(block[0] ?? '') && /^\S+@\S+$/.test((block[1] ?? '').slice(0, 200));
  return block.length <= 6 && (named || block.some((line) => LIST_FOOTER.test(line) && /@|http/.test(line)));
}

function looksLikeSignature(block: string[]): boolean {
  if (block.some((line) => /^you received this message because/i.test(line))) return true;
  if (CLOSING.test((block[0] ?? '').slice(0, 100)) && !block.some(isSentence)) return true;
  // A signature starts with a name or a greeting. Two lower-case words at its start are prose.
  if (/^[a-z]+ [a-z]+(?: |$)/.test(block[0] ?? '')) return false;
  return (
    block.length <= 6 &&
    block.every((line) => line.length <= 72 && !isSentence(line) && !/[;={}]|^\s*[-$#\d]/.test(line))
  );
}
