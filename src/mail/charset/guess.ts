import { chardet, iconv } from '../libraries.js';
import { foreignShare, isLetterRow } from './alphabets.js';
import { canonicalCharset } from './labels.js';

const SAMPLE_LENGTH = 4096;

/** In order of preference where nothing else tells them apart. */
const CANDIDATES = [
  ...['windows-1252', 'windows-1251', 'koi8-r', 'gb18030', 'shift_jis', 'euc-kr', 'big5', 'euc-jp'],
  ...['windows-1250', 'iso-8859-2', 'windows-1254', 'windows-1253', 'windows-1255', 'windows-1256'],
  ...['windows-1257', 'windows-874', 'ibm866', 'iso-8859-5', 'iso-8859-6', 'iso-8859-7', 'iso-8859-8'],
];

const PRIORS = new Map([
  ['windows-1252', 0.1],
  ['windows-1257', -0.1],
]);

/** Codes that a charset leaves out, or gives to controls and private use. */
const UNASSIGNED = /[\ufffd\x80-\x9f\ue000-\uf8ff]/g;

/** What text shows when it is read in the wrong charset, and hardly ever otherwise. */
const ODDITY = new RegExp(
  [
    UNASSIGNED,
    /[\xa1-\xff](?=[\xa1-\xff]{2}[\xc0-\xff])/, // a word of nothing but accented letters
    /[\u0100-\u017f](?=[\xa1-\u017f]{4})/,
    /[а-яёα-ωà-öø-ÿ](?=[А-ЯЁΑ-ΩÀ-ÖØ-Þ])/, // a capital inside a word
    /[¢-¬®-³¶-¹¼-¾ƒˆ˜†‡‰‚](?=[\xa1-\uffff])|[ƒˆ˜‚](?=[A-Z])/, // symbols in a row
    /[a-z][\u0370-\u06ff\u0e00-\u0e7f]|[\u0370-\u06ff\u0e00-\u0e7f](?=[a-z])/, // two alphabets in a word
    /\p{L}[¡-¬¯-³µ¶¸-¿×÷ƒˆ˜†‡‰‹›‚„\u2500-\u25a0](?=\p{L})/u, // a symbol inside a word
    /[ˇ˘˙˛˝]/, // an accent without its letter
    /[a-z][\u4e00-\u9fff\uff61-\uff9f](?=[a-z])/,
    /[\uff61-\uff9f](?=[\u4e00-\u9fff])|[\u4e00-\u9fff](?=[\uff61-\uff9f])/,
    /[\uac00-\ud7a3](?=[\u4e00-\u9fff])/,
    /[à-ÿ](?=[\u0600-\u06ff])|[\u0600-\u06ff](?=[à-ÿ])/,
    /[ךםןףץ](?=[א-ת])/, // a final letter inside a word
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'gu',
);

/** Frequent characters that a wrong reading seldom produces: Japanese, Korean and Chinese. */
const FREQUENT =
  /[ぁ-ヶ田山藤이다는에하가을의지고로니습안그인서요기김박수的一是不了在有我你好请請无無法问問题題王李]/g;

/** Thai shares its bytes with the double-byte charsets, and chardet does not know it. */
const THAI_WORD = /ครับ|ค่ะ|ไม่|ได้|ที่|การ|ให้|แล้ว|เป็น|ใช้|งาน|ของ|และ|ขอบ|คุณ|ช่วย|ื่อ/g;
/** chardet does not know the Cyrillic DOS code page either. Only the right decoding gives whole lower-case words. */
const CYRILLIC_WORD = /(?<![^\s"(])[А-я][а-я]{3,30}(?![^\s.,:;!?")])/g;

/** People do type "äöüß" or "æøå" in a row, to show that they come out wrong. */
const EVERYDAY_WESTERN = /^[\s!-~äöüßæøåáéíóúñàèùçâê€]*$/i;

/** How many characters a pattern matches, for each non-ASCII character. */
function share(text: string, pattern: RegExp): number {
  const nonAscii = text.match(/[\x80-\uffff]/g)?.length ?? 0;
  return nonAscii === 0 ? 0 : (text.match(pattern)?.join('').length ?? 0) / nonAscii;
}

/** Whether a text looks wrong under its label. A Western label is doubted sooner, because it is mailers' default. */
export function looksMisread(text: string, label: string): boolean {
  const start = Math.max(0, text.search(/[\x80-\uffff]/) - 1);
  const sample = text.slice(start, start + SAMPLE_LENGTH);
  if (label !== 'windows-1252') return share(sample, UNASSIGNED) > 0.05 || isKoi8Mixup(sample);
  if (EVERYDAY_WESTERN.test(sample)) return false;
  return share(sample, ODDITY) > 0.15 || foreignShare(sample, label) > 0.1;
}

/** KOI8-R and windows-1251 have their capitals and small letters in each other's places. */
function isKoi8Mixup(text: string): boolean {
  return /(?<![А-я])[а-я][А-Я]/.test(text) && /[А-Я]{4}/.test(text) && !/[а-я]{3}/.test(text);
}

/**
 * chardet knows the languages' letter frequencies, but on a line or two it is often sure of a charset
 * that gives nonsense. So its confidence is weighed against how odd each reading looks.
 */
export function guessCharset(bytes: Buffer, label?: string): string {
  const start = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 200);
  const sample = bytes.subarray(start, start + SAMPLE_LENGTH);
  // A row of letters is no language's word, so their frequencies would mislead.
  if (label === undefined && isLetterRow(iconv().decode(sample, 'windows-1252'))) return 'windows-1252';
  const confidence = new Map<string | undefined, number>();
  for (const match of chardet().analyse(sample).toReversed()) {
    confidence.set(canonicalCharset(match.name), match.confidence / 100);
  }
  const merit = (charset: string): number => {
    const text = iconv().decode(sample, charset);
    const expected = charset === label ? 0.3 : (PRIORS.get(charset) ?? 0);
    const words = charset === 'ibm866' ? share(text, CYRILLIC_WORD) / 2 : 2 * share(text, THAI_WORD);
    const familiar = (confidence.get(charset) ?? 0) + 2 * share(text, FREQUENT) + words;
    const odd = 3 * share(text, ODDITY) + 2 * foreignShare(text, charset) + (isKoi8Mixup(text) ? 1 : 0);
    return expected + familiar - odd;
  };
  return (label ? [label, ...CANDIDATES] : CANDIDATES)
    .map((charset) => ({ charset, merit: merit(charset) }))
    .reduce((best, next) => (next.merit > best.merit ? next : best)).charset;
}
