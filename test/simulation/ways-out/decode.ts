/** Reads what a way out gives as a determined person would, with none of Postern's own code. */

import { markers } from '../dice.js';

const MARKER = /zq[a-z]{7}x/g;
const TOKEN = /rt[0-9a-f]{24}/g;
/** What a customer reads in place of a designator. */
const REQUEST = /\b(?:request|anfrage|demande|solicitud)(?:\W{1,3}n[^\d\s]{1,5})?[ \xa0\xc2]{1,2}(\d+)\b/g;
const DEEPEST = 5;

/** The text as it is, and with markup, quoted-printable, UTF-16 and base64 undone, also within each other. */
function* readingsOf(text: string, depth = 0): Generator<string> {
  const joined = text.replace(/=\r?\n|\0/g, '');
  const unescaped = joined.replace(/=([0-9A-F]{2})/g, (_all, hex) => String.fromCharCode(parseInt(hex, 16)));
  yield joined;
  yield unescaped.replace(/<[^<>]*>/g, '');
  if (depth === DEEPEST) return;
  const blocks = text.matchAll(
    /(?<=^|["\n]|\?B\?)(?:[A-Za-z\d+/]{60,}\r?\n)*[A-Za-z\d+/]{4,}=*(?=["?\r\n]|$)/g,
  );
  for (const [block] of blocks)
    if (block.length >= 12 && /[A-Z]/.test(block))
      yield* readingsOf(Buffer.from(block, 'base64').toString('latin1'), depth + 1);
}

export function read(content: string | Buffer) {
  const all = [...readingsOf(content.toString('latin1'))].join('\n').toLowerCase();
  const distinct = (pattern: RegExp) => [...new Set(all.match(pattern))];
  return {
    markers: distinct(MARKER).filter((marker) => markers.has(marker)),
    tokens: distinct(TOKEN),
    designators: [
      ...new Set([
        ...distinct(/\b(?:issue|hr|support)\d+\b/g),
        ...[...all.matchAll(REQUEST)].map(([, number]) => `issue${number}`),
      ]),
    ],
  };
}

/** For a text that is not encoded. */
export const markersIn = (text: string) => [...new Set(text.toLowerCase().match(MARKER))];
export const wordsIn = (text: string) => [
  ...markersIn(text),
  ...new Set(text.match(/\b(?:issue|hr|support)\d+\b/g)),
];
