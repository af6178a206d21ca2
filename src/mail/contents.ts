/** All that a mail or a file holds, through every encoding, charset and attached mail that can be undone. */

import { isAscii } from 'node:buffer';
import { isMailFile } from './body/files.js';
import { readHtml } from './body/html.js';
import { walkHtml } from './body/html-events.js';
import { decodeText } from './charset/decode.js';
import type { Attachment } from './message.js';
import { decodeWords } from './mime/encoded-words.js';
import { decodeBody, LimitExceeded, type MimeLimits, parseMime, type Part } from './mime/parse.js';
import { readMessage } from './read.js';

export type Piece =
  | { text: string }
  /** A file, or the body of a part. */
  | { bytes: Buffer }
  /** Ciphertext, or a mail past our limits: nobody can tell what it holds. */
  | { isOpaque: true };

const LIMITS: MimeLimits = { headerBytes: 1024 * 1024, depth: 30, parts: 1000 };
const SEALED = /BEGIN PGP MESSAGE|pgp-encrypted|pkcs7-mime/;
const DEEPEST_MAIL = 5;

export function* contentsOfMail(raw: Buffer, depth = 0): Generator<Piece, void> {
  yield* contentsOfBytes(raw);
  const root = depth <= DEEPEST_MAIL ? parsed(raw) : null;
  if (!root || SEALED.test(raw.toString('latin1'))) yield { isOpaque: true };
  if (!root) return;
  yield* contentsOfPart(root);
  // Reading undoes more than MIME does: TNEF, uuencode and pictures within HTML.
  const { text, attachments } = readMessage(root);
  yield { text };
  for (const file of attachments) {
    yield { text: file.name };
    yield* contentsOfFile(file, depth + 1);
  }
}

export function* contentsOfFile(
  file: Pick<Attachment, 'name' | 'type' | 'content'>,
  depth = 0,
): Generator<Piece, void> {
  if (isMailFile(file)) return yield* contentsOfMail(file.content, depth);
  yield* contentsOfBytes(file.content);
  if (file.type === 'text/html' || /\.html?$/i.test(file.name)) yield* contentsOfHtml(file.content);
}

export function* textsOf(pieces: Iterable<Piece>): Generator<string, void> {
  for (const piece of pieces) if ('text' in piece) yield piece.text;
}

function parsed(raw: Buffer): Part | null {
  try {
    return parseMime(raw, LIMITS);
  } catch (error) {
    if (error instanceof LimitExceeded) return null;
    throw error;
  }
}

function* contentsOfBytes(bytes: Buffer): Generator<Piece, void> {
  yield { bytes };
  yield { text: bytes.toString() };
  if (!isAscii(bytes)) yield { text: bytes.toString('latin1') };
}

function* contentsOfPart(part: Part): Generator<Piece, void> {
  const { headers, children, type, parameters } = part;
  for (const { value } of headers) yield { text: decodeWords(value) };
  for (const text of Object.values(parameters)) yield { text };
  for (const child of children) yield* contentsOfPart(child);
  if (children.length > 0) return;
  const body = decodeBody(part);
  yield* contentsOfBytes(body);
  if (type.startsWith('text/')) yield { text: decodeText(body, parameters.charset) };
  if (type === 'text/html') yield* contentsOfHtml(body, parameters.charset);
}

/** Hidden elements and attributes hold text too, and tags may stand within a word. */
function* contentsOfHtml(bytes: Buffer, charset?: string): Generator<Piece, void> {
  const [words, values]: [string[], string[]] = [[], []];
  walkHtml(decodeText(bytes, charset), {
    open: (_name, attributes) => void values.push([...attributes.values()].join('\n')),
    text: (text) => void words.push(text),
  });
  for (const text of [readHtml(bytes, charset).text, words.join(''), values.join('\n')]) yield { text };
}
