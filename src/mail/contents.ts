/** All that a mail or a file holds, through every encoding, charset and attached mail that can be undone. */

import { isUtf8 } from 'node:buffer';
import { isCiphertext } from './body/ciphertext.js';
import { isMailFile } from './body/files.js';
import { readHtml } from './body/html.js';
import { withRenamedMarks } from './body/pictures.js';
import { isEnvelopedData, signedContentOf } from './body/smime.js';
import { decodeText, wideCharset } from './charset/decode.js';
import { iconv } from './libraries.js';
import type { Attachment } from './message.js';
import { decodeWords } from './mime/encoded-words.js';
import { decodeBody, LimitExceeded, type MimeLimits, parseMime, type Part } from './mime/parse.js';
import { readMessage } from './read.js';

/** Why nobody can tell what some bytes hold. Pictures, PDFs and archives are `binary`. */
export type Obstacle = 'binary' | 'encrypted' | 'too complex';

export type Piece =
  /** `isNoise`: it was picked out of binary data, where short words turn up by chance. */
  | { text: string; isNoise?: true }
  | { bytes: Buffer }
  /** Text in one of `OLD_CHARSETS`. A stored file does not say which, and a few words are too few to guess it. */
  | { unsure: Buffer }
  /** An OpenPGP or S/MIME message, which a holder of the key can open. */
  | { ciphertext: Buffer; charset: string | undefined }
  | { obstacle: Obstacle };

export const OLD_CHARSETS =
  `windows-1252 iso-8859-15 windows-1250 iso-8859-2 windows-1251 koi8-r koi8-u cp866 cp850
  macintosh windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 windows-874 shift_jis euc-jp gbk big5 euc-kr`.split(
    /\s+/,
  );

const LIMITS: MimeLimits = { headerBytes: 1024 * 1024, depth: 30, parts: 1000 };
const DEEPEST_MAIL = 10;
const ARMOUR = /^-----BEGIN PGP MESSAGE-----/m;
const BASE64_LINE = /^[A-Za-z\d+/]+={0,2}\r?$/gm;
/** A saved mail or an mbox may have any name and type. */
const START_OF_MAIL =
  /^(?:From .*\n)?(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?(?:mime-version|content-type|content-transfer-encoding):/i;
/** As `strings` finds them: runs of ASCII with UTF-8 or Western letters, and of UTF-16 up to Cyrillic. */
const NARROW_RUN = /(?:[\t\n\r -~]|[\xc2-\xf4][\x80-\xbf]{1,3}|[\xc0-\xff](?=[ -~])){7,10000}/g;
// eslint-disable-next-line no-control-regex -- these are the high bytes of UTF-16
const WIDE_RUN = /[\0-\x04]?(?:[^][\0-\x04]){6,10000}[^]?/g;

export function* contentsOfMail(raw: Buffer, depth = 0): Generator<Piece, void> {
  const root = depth <= DEEPEST_MAIL ? parsed(raw) : null;
  if (root) return yield* contentsOfParsed(root, depth);
  yield { obstacle: 'too complex' };
  yield* contentsOfBytes(raw);
}

export function* contentsOfParsed(root: Part, depth = 0): Generator<Piece, void> {
  yield { bytes: root.raw };
  const bodies = new Set<string>();
  for (const piece of contentsOfPart(root, depth)) {
    if ('bytes' in piece) bodies.add(sketchOf(piece.bytes));
    yield piece;
  }
  // `readMessage` also unpacks TNEF, uuencode, S/MIME signed-data and pictures within HTML.
  const { text, attachments } = readMessage(root);
  // Postern writes the `[image: name]` marks, so their names must not match another file that has the same name.
  yield { text: withRenamedMarks(text, new Map(attachments.map(({ name }) => [name, '-']))) };
  for (const file of attachments) {
    yield { text: file.name };
    const isPlainPart = bodies.has(sketchOf(file.content)) && !isMailFile(file);
    if (!isPlainPart) yield* contentsOfFile(file, depth + 1);
  }
}

const sketchOf = (bytes: Buffer): string => `${bytes.length} ${bytes.toString('latin1', 0, 64)}`;

export function* contentsOfFile(
  file: Pick<Attachment, 'name' | 'type' | 'content'>,
  depth = 0,
  charset?: string,
): Generator<Piece, void> {
  const { name, type, content } = file;
  const start = content.toString('latin1', 0, 16_384).replaceAll('\r', '');
  if (isMailFile(file) || START_OF_MAIL.test(start)) return yield* contentsOfMail(content, depth);
  const signed = signedContentOf(content);
  if (signed) return yield* contentsOfSigned(content, signed, depth);
  yield* contentsOfBytes(content, charset);
  if (type === 'text/html' || /\.html?$/i.test(name)) yield { text: readHtml(content, charset).text };
}

/** Opaque S/MIME, or a file that is signed in that way. The certificates around the content name people too. */
function* contentsOfSigned(whole: Buffer, content: Buffer, depth: number): Generator<Piece, void> {
  yield { bytes: whole };
  yield* stringsIn(whole);
  if (depth > DEEPEST_MAIL) yield { obstacle: 'too complex' };
  else yield* contentsOfFile({ name: '', type: '', content }, depth + 1);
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

function* contentsOfPart(part: Part, depth: number): Generator<Piece, void> {
  const { headers, children, type, parameters, raw, body } = part;
  yield { text: headers.map(({ name, value }) => `${name}: ${decodeWords(value)}`).join('\n') };
  // A line that is no header is left out of `headers`.
  yield { text: raw.toString('latin1', 0, raw.length - body.length) };
  for (const text of Object.values(parameters)) yield { text };
  for (const child of children) yield* contentsOfPart(child, depth);
  if (children.length > 0) return yield* [{ text: aroundChildren(part) }];

  const content = decodeBody(part);
  // A mailing list may add its footer below the base64.
  if (content !== body)
    yield { text: body.subarray(-4096).toString().replace(BASE64_LINE, ''), isNoise: true };
  // `contentsOfParsed` reads an attached mail among the message's files.
  if (isMailFile({ type, name: '' })) return;
  yield* contentsOfFile({ name: '', type, content }, depth + 1, parameters.charset);
}

/** A multipart's preamble, boundaries and epilogue. */
function aroundChildren({ body, children }: Part): string {
  const own = children.filter(({ raw }) => raw.buffer === body.buffer);
  const starts = own.map(({ raw }) => raw.byteOffset - body.byteOffset);
  const ends = own.map(({ raw }, index) => (starts[index] ?? 0) + raw.length);
  return [0, ...ends]
    .map((start, index) => decodeText(body.subarray(start, starts[index]), undefined))
    .join('\n');
}

function* contentsOfBytes(bytes: Buffer, charset?: string): Generator<Piece, void> {
  yield { bytes };
  const isOpenPgp = isCiphertext(bytes);
  const isSmime = isEnvelopedData(bytes);
  if (isOpenPgp || isSmime) yield { ciphertext: bytes, charset };
  if (isBinary(bytes, charset)) {
    if (!isOpenPgp && !isSmime) yield { obstacle: 'binary' };
    return yield* stringsIn(bytes);
  }
  const text = decodeText(bytes, charset);
  // A second block of armour may follow the first.
  if (ARMOUR.test(isOpenPgp ? text.slice(text.indexOf('-----END')) : text)) yield { obstacle: 'encrypted' };
  yield { text };
  if (isUtf8(bytes) || wideCharset(bytes, charset)) return;
  // A guess such as Shift JIS may have swallowed ASCII letters, and a log may be UTF-8 but for a few bytes.
  for (const other of ['windows-1252', 'utf-8']) yield { text: iconv().decode(bytes, other) };
  yield { unsure: bytes };
}

/** Text has hardly any control characters, and compressed data has one in every ten bytes. */
export function isBinary(bytes: Buffer, charset?: string): boolean {
  if (wideCharset(bytes, charset) && !bytes.subarray(0, 4096).includes('\0\0\0\0')) return false;
  const sample = bytes.subarray(0, 65_536);
  const controls = sample.filter((byte) => byte < 7 || (byte > 15 && byte < 26)).length;
  return controls * 200 > sample.length || sample.toString('latin1', 0, 5) === '%PDF-';
}

function* stringsIn(bytes: Buffer): Generator<Piece, void> {
  const step = 4 * 1024 * 1024;
  for (let start = 0; start < bytes.length; start += step) {
    const slice = bytes.toString('latin1', start, start + step + 8192);
    const narrow = (slice.match(NARROW_RUN) ?? []).join('\n\n');
    const wide = (slice.match(WIDE_RUN) ?? []).flatMap((run) =>
      [run, run.slice(1), `${run}\0`.slice(2)].map((aligned) =>
        Buffer.from(`${aligned}\0`, 'latin1').toString('utf16le'),
      ),
    );
    for (const text of [narrow, Buffer.from(narrow, 'latin1').toString(), wide.join('\n\n')])
      yield { text, isNoise: true };
  }
}
