import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import type { OpeningOptions } from '../../gateway/read/parse.js';
import { decryptMail } from '../../identity/openpgp/encrypted-parts.js';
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

export async function searchFile(matcher: Matcher, file: File, options: OpeningOptions): Promise<Finding> {
  let finding = searchPieces(matcher, contentsOfFile(file));
  if (finding === 'encrypted' && isMailFile(file))
    finding = await searchPlaintext(matcher, file.content, options);
  return finding === 'holds' && rewriteFile(matcher, file) ? 'can be rewritten' : finding;
}

function searchPieces(matcher: Matcher, pieces: Iterable<Piece>): Finding {
  let finding: Finding = 'clean';
  for (const piece of pieces) {
    if ('obstacle' in piece) finding = finding === 'clean' || finding === 'binary' ? piece.obstacle : finding;
    else if ('bytes' in piece) {
      if (matcher.files.size > 0 && hashesOf(piece.bytes).some((each) => matcher.files.has(each)))
        return 'holds';
    } else if ('unsure' in piece) {
      const holds = (charset: string): boolean =>
        matcher.find(iconv().decode(piece.unsure, charset), 'text').length > 0;
      if (!matcher.isAscii && OLD_CHARSETS.some(holds)) return 'holds';
    } else if (matcher.find(piece.text, 'text', piece.isNoise && TELLING_IN_NOISE).length > 0) return 'holds';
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

async function searchPlaintext(
  matcher: Matcher,
  raw: Buffer,
  { keyFile, limits }: OpeningOptions,
): Promise<Finding> {
  const decrypted = await (async () => decryptMail(parseMime(raw, limits), keyFile, limits))().catch(
    () => null,
  );
  if (!decrypted || isRefusal(decrypted)) return 'encrypted';
  return searchPieces(matcher, contentsOfParsed(decrypted.payload));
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
