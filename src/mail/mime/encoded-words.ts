import { decodeText } from '../charset/decode.js';
import { decodeBase64, unescapeBytes } from './transfer-encodings.js';

/** RFC 2047, with RFC 2231's language tag, and the spaces and question marks that mailers leave in. */
const ENCODED_WORD = /=\?([\w.:-]{0,40})(?:\*[\w-]{0,20})?\?([bq])\?([^?]*(?:\?(?!=)[^?]*){0,8})\?=/gi;

interface Run {
  charset: string;
  bytes: Buffer[];
}

/** Neighbouring words in one charset are decoded together, because mailers cut characters in two. */
export function decodeWords(value: string): string {
  if (!value.includes('=?')) return value;
  const pieces: (string | Run)[] = [];
  let run: Run | undefined;
  let position = 0;
  for (const match of value.matchAll(ENCODED_WORD)) {
    const [word, label = '', encoding = '', payload = ''] = match;
    const between = value.slice(position, match.index);
    const adjacent = run !== undefined && between.trim() === '';
    if (!adjacent) pieces.push(between);
    if (!adjacent || run?.charset !== label.toLowerCase()) {
      run = { charset: label.toLowerCase(), bytes: [] };
      pieces.push(run);
    }
    run.bytes.push(decodePayload(encoding, payload));
    position = match.index + word.length;
  }
  pieces.push(value.slice(position));
  return pieces.map((piece) => (typeof piece === 'string' ? piece : decodeRun(piece))).join('');
}

function decodePayload(encoding: string, payload: string): Buffer {
  if (encoding.toLowerCase() === 'b') return decodeBase64(Buffer.from(payload));
  return unescapeBytes(payload.replaceAll('_', ' '), /=([\da-f]{2})/gi);
}

function decodeRun({ charset, bytes }: Run): string {
  // In UTF-7, and after a byte-order mark, each word starts afresh.
  const words = /utf-?(?:7|16)$/.test(charset) ? bytes : [Buffer.concat(bytes)];
  return words.map((word) => decodeText(word, charset)).join('');
}
