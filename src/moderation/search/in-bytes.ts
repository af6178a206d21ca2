import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import type { OpeningOptions } from '../../gateway/read/parse.js';
import { decrypterFor, decryptMail } from '../../identity/encrypted.js';
import { blocksIn } from '../../identity/openpgp/armour.js';
import { startsWithHeaders } from '../../identity/parts.js';
import type { Plaintext } from '../../identity/plaintext.js';
import { isMailFile } from '../../mail/body/files.js';
import { wideCharset } from '../../mail/charset/decode.js';
import { guessCharset } from '../../mail/charset/guess.js';
import {
  contentsOfFile,
  contentsOfParsed,
  isBinary,
  type Obstacle,
  OLD_CHARSETS,
  type Piece,
} from '../../mail/contents.js';
import { iconv } from '../../mail/libraries.js';
import type { Attachment } from '../../mail/message.js';
import { parseMime } from '../../mail/mime/parse.js';
import { isRefusal } from '../../tracker/refusals.js';
import { type Matcher, rewrite } from './matcher.js';

export type File = Pick<Attachment, 'name' | 'type' | 'content'>;

/** An obstacle means that nothing was found in the parts that could be read. */
export type Finding = 'holds' | 'can be rewritten' | 'clean' | Obstacle | 'too large' | 'too heavy';

/** Fewer letters than this turn up in any photograph by chance. */
const TELLING_IN_NOISE = 7;

/** Ciphertext within ciphertext is opened this deep: a mail, a mail that it holds, and a file in that. */
const MOST_LAYERS = 3;

type Locked = Extract<Piece, { ciphertext: Buffer }>;

export async function searchFile(matcher: Matcher, file: File, options: OpeningOptions): Promise<Finding> {
  let finding = await searchThrough(matcher, contentsOfFile(file), options);
  if (finding === 'encrypted' && isMailFile(file))
    finding = await searchPlaintext(matcher, file.content, options);
  return finding === 'holds' && rewriteFile(matcher, file) ? 'can be rewritten' : finding;
}

/** Also searches whatever among the pieces is encrypted to the tracker. */
async function searchThrough(
  matcher: Matcher,
  pieces: Iterable<Piece>,
  options: OpeningOptions,
  layers = MOST_LAYERS,
): Promise<Finding> {
  const locked: Locked[] = [];
  let finding = searchPieces(matcher, pieces, locked);
  if (finding === 'holds' || locked.length === 0) return finding;
  if (layers === 0) return 'encrypted';
  const decrypt = decrypterFor(options.keyFiles, options.limits.messageBytes);
  for (const { ciphertext, charset } of locked) {
    const plaintext = await decrypt(ciphertext).catch(() => null);
    const inner =
      !plaintext || isRefusal(plaintext)
        ? 'encrypted'
        : await searchThrough(matcher, contentsOfPlaintext(plaintext, charset), options, layers - 1);
    if (inner === 'holds') return inner;
    finding = worseOf(finding, inner);
  }
  return finding;
}

function* contentsOfPlaintext({ content, filename }: Plaintext, charset?: string): Generator<Piece, void> {
  yield { text: filename };
  yield { bytes: content };
  const type = startsWithHeaders(content) ? 'message/rfc822' : '';
  // The name is often missing, and markup could hide a match.
  const isHtml = /<(?:html|body|div|p)[\s>]/i.test(content.toString('latin1', 0, 4096));
  yield* contentsOfFile({ name: filename, type: type || (isHtml ? 'text/html' : ''), content }, 1, charset);
}

function worseOf(finding: Finding, other: Finding): Finding {
  return other !== 'clean' && (finding === 'clean' || finding === 'binary') ? other : finding;
}

/** Adds the ciphertexts that it meets to `locked`. */
function searchPieces(matcher: Matcher, pieces: Iterable<Piece>, locked: Locked[] = []): Finding {
  let finding: Finding = 'clean';
  for (const piece of pieces) {
    if ('obstacle' in piece) finding = worseOf(finding, piece.obstacle);
    else if ('ciphertext' in piece) locked.push(piece);
    else if ('bytes' in piece) {
      if (matcher.files.size > 0 && hashesOf(piece.bytes).some((each) => matcher.files.has(each)))
        return 'holds';
    } else if ('unsure' in piece) {
      const holds = (charset: string): boolean =>
        matcher.find(iconv().decode(piece.unsure, charset), 'text').length > 0;
      if (!matcher.isAscii && OLD_CHARSETS.some(holds)) return 'holds';
    } else if (matcher.find(piece.text, 'text', piece.isNoise && TELLING_IN_NOISE).length > 0) return 'holds';
    else
      for (const { content } of blocksIn(piece.text))
        locked.push({ ciphertext: content, charset: undefined });
  }
  return finding;
}

/** A mail program that passes a text file on may change its line ends. */
function hashesOf(bytes: Buffer): string[] {
  const forms = isBinary(bytes)
    ? []
    : ['\n', '\r\n'].map((end) => Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, end), 'latin1'));
  return [bytes, ...forms].map((form) => hash('sha256', form, 'hex'));
}

/** For a mail whose armour is not all of its part, or is repeated in an HTML version. */
async function searchPlaintext(matcher: Matcher, raw: Buffer, options: OpeningOptions): Promise<Finding> {
  const { keyFiles, limits } = options;
  const decrypted = await (async () => decryptMail(parseMime(raw, limits), keyFiles, limits))().catch(
    () => null,
  );
  if (!decrypted || isRefusal(decrypted)) return 'encrypted';
  return searchThrough(matcher, contentsOfParsed(decrypted.payload), options);
}

/** The text file without what is sought, in its own charset. Null if it is not text, or would still hold a match. */
export function rewriteFile(matcher: Matcher, file: File): Buffer | null {
  const { content } = file;
  if (isMailFile(file) || isBinary(content)) return null;
  const known = wideCharset(content) ?? (isUtf8(content) ? 'utf-8' : null);
  let result = content;
  for (const charset of known
    ? [known]
    : [guessCharset(content), ...(matcher.isAscii ? ['latin1'] : OLD_CHARSETS)]) {
    const text = iconv().decode(result, charset, { stripBOM: false });
    // Without a byte-order mark, UTF-16 is only a guess.
    const isSure = !content.includes(0) || text.startsWith('\ufeff');
    const rewritten =
      isSure && iconv().encode(text, charset).equals(result) && rewrite(matcher, text, 'text');
    if (rewritten) result = iconv().encode(rewritten, charset);
  }
  const isMended =
    result !== content && searchPieces(matcher, contentsOfFile({ ...file, content: result })) !== 'holds';
  return isMended ? result : null;
}
