/**
 * Files that are encrypted one by one, by hand or by a program that writes inline OpenPGP, and blocks of ciphertext amid
 * other text. PGP Desktop calls the former the partitioned format. S/MIME ciphertext in a file is only noted.
 */
import { hash } from 'node:crypto';
import { isSentence, say } from '../language/words.js';
import { isCiphertext } from '../mail/body/ciphertext.js';
import { isMailFile, nameOf, sniffPicture, typeOf } from '../mail/body/files.js';
import { readHtml } from '../mail/body/html.js';
import { lettersOf } from '../mail/body/letters.js';
import { STRIKE } from '../mail/body/line-writer.js';
import { isEnvelopedData } from '../mail/body/smime.js';
import { decodeText } from '../mail/charset/decode.js';
import { isBinary } from '../mail/contents.js';
import type { Attachment, Message } from '../mail/message.js';
import { decodeWords } from '../mail/mime/encoded-words.js';
import { headerValue } from '../mail/mime/headers.js';
import { parseParameterized } from '../mail/mime/parameters.js';
import { decodeBody, findPart, parseMime, type Part } from '../mail/mime/parse.js';
import { readAttachedMail } from '../mail/read.js';
import { storable } from '../mail/strings.js';
import type { Refusal } from '../tracker/refusals.js';
import { decrypterFor, type OpeningLimits } from './encrypted.js';
import type { KeyFiles } from './key-files.js';
import { BEGIN_MESSAGE, blocksIn } from './openpgp/armour.js';
import { BEGIN_TEXT, findOpenPgpSigned } from './openpgp/signed-parts.js';
import { isMimeEntity, startsWithHeaders, textPart } from './parts.js';
import type { Plaintext } from './plaintext.js';
import { describePayload, messagesOf, type Opened, type Piece, type Reading } from './unwrap.js';

/** PGP Universal keeps each header of a file's part under this prefix. */
const SAVED = 'x-content-pgp-universal-saved-content-';
const EXTENSION = /\.(?:gpg|pgp|asc)$/i;
/** What GnuPG and OpenPGP.js write where there was no file. */
const NO_NAME = /^(?:-|_CONSOLE|msg\.txt)?$/;
/** In the partitioned format, the HTML version of the text. */
const HTML_VERSION = /^PGPexch\.html?$/i;
/** A longer plaintext of a block is kept as a file. */
const LONGEST_TEXT = 1024 * 1024;
const DEEPEST_MAIL = 5;

/** `name` is missing for a block. */
type Ciphertext = Pick<Attachment, 'content' | 'sha256'> & { name?: string };

const isEncryptedFile = ({ content, isInline }: Attachment): boolean => !isInline && isCiphertext(content);

/** All that a reader of the mail could pick out of it, also from quotations, text files and attached mail. */
export function ciphertextsOf(reading: Reading): Ciphertext[] {
  const all = messagesOf(reading).flatMap((message) => [...ciphertextsIn(message, 0)]);
  return [...new Map(all.map((each) => [each.sha256, each])).values()];
}

function* ciphertextsIn({ text, attachments }: Message, depth: number): Generator<Ciphertext, void> {
  yield* blocksIn(text);
  for (const file of attachments) {
    const mail =
      depth < DEEPEST_MAIL && isMailFile(file) && !isEncryptedFile(file) && readAttachedMail(file.content);
    if (mail) yield* ciphertextsIn(mail, depth + 1);
    else yield* ciphertextsInFile(file);
  }
}

/** Of an armoured file, only the first block is decrypted. */
function ciphertextsInFile(file: Attachment): Ciphertext[] {
  if (isEnvelopedData(file.content)) return [file];
  const blocks = file.content.includes(BEGIN_MESSAGE) ? [...blocksIn(file.content.toString('latin1'))] : [];
  return isEncryptedFile(file) ? [file, ...blocks.slice(1)] : blocks;
}

/**
 * The SHA-256 of the files, and of the blocks that the author wrote. Whoever quotes ciphertext does not expect the
 * readers of the reply to see it decrypted.
 */
export function ownPiecesOf({ text, authored, quotes, attachments }: Message): Set<string> {
  const own = [...blocksIn(quotes ? authored : text), ...attachments.filter(isEncryptedFile)];
  return new Set(own.map(({ sha256 }) => sha256));
}

/** Leaves out what is encrypted to other keys. */
export async function openPieces(
  reading: Reading,
  sent: Part,
  keyFiles: KeyFiles,
  limits: OpeningLimits,
): Promise<Piece[] | Refusal> {
  const ciphertexts = ciphertextsOf(reading);
  if (ciphertexts.length === 0) return [];
  const decrypt = decrypterFor(keyFiles, limits.messageBytes);
  const pieces: Piece[] = [];
  for (const ciphertext of ciphertexts) {
    const result = isEnvelopedData(ciphertext.content)
      ? await (await import('./smime/decrypt.js')).leaveEncrypted(ciphertext.content, keyFiles.smime)
      : await decrypt(ciphertext.content);
    const piece = { of: ciphertext.sha256, mark: result.mark };
    if (!('reason' in result)) pieces.push({ ...piece, opened: describe(ciphertext, result) });
    else if (result.reason === 'too-large') return { reason: result.reason, advice: result.advice };
    else if (result.mayBeOurs) pieces.push({ ...piece, opened: result.advice });
    if (pieces.length > limits.parts)
      return { reason: 'too-complex', advice: say('encrypted-too-many', { most: limits.parts }) };
  }
  return pieces;

  function describe(ciphertext: Ciphertext, plaintext: Plaintext): Opened {
    const { content, filename } = plaintext;
    // A signature on the whole mail must not vouch for a label that may stand outside it.
    const saved = reading.seal?.whole || !ciphertext.name ? null : savedLabels(sent, ciphertext);
    const name = storable(NO_NAME.test(filename) ? (saved?.name ?? '') : filename);
    const isMail = !ciphertext.name && isMimeEntity(content);
    const isText = !isMail && content.length <= LONGEST_TEXT && !isBinary(content);
    return {
      file: {
        name,
        type: isMail ? 'message/rfc822' : saved?.type,
        content,
        sha256: hash('sha256', content, 'hex'),
      },
      text: isText ? storable(decodeText(content, undefined)).replace(/\r\n?/g, '\n').trimEnd() : null,
      ...originOf(plaintext, limits),
      isRedundant:
        HTML_VERSION.test(ciphertext.name?.replace(EXTENSION, '') ?? '') &&
        saysNoMore(content, reading.message),
    };
  }
}

/**
 * The mail with each plaintext in the place of its ciphertext. That of a block is put into text that is read already,
 * on lines of its own, so no markup or link around it can take it in (EFAIL), and none of its lines is a command.
 */
export function withPlaintexts(message: Message, pieces: Piece[]): Message {
  const plaintexts = new Map(pieces.flatMap(({ of, opened }) => (isSentence(opened) ? [] : [[of, opened]])));
  if (plaintexts.size === 0) return message;
  const attachments = message.attachments.flatMap((file, index) => {
    const opened = isEncryptedFile(file) && plaintexts.get(file.sha256);
    if (!opened) return file;
    return opened.isRedundant ? [] : fileOf(opened, file.name.replace(EXTENSION, ''), index);
  });
  const ofBlocks = new Map<Opened, Attachment>();
  function shown(opened: Opened): string {
    if (opened.text !== null) return `[Decrypted text]\n${opened.text}\n[End of decrypted text]`;
    const file = ofBlocks.get(opened) ?? fileOf(opened, '', attachments.length + ofBlocks.size);
    ofBlocks.set(opened, file);
    return `[Decrypted file: ${file.name}]`;
  }
  const [text, reply, authored] = [message.text, message.reply, message.authored].map((each) =>
    withBlocksShown(each, new Map(plaintexts), shown),
  ) as [string, string, string];
  return { ...message, text, reply, authored, attachments: [...attachments, ...ofBlocks.values()] };
}

/** Each plaintext is put in once, because a small block that is repeated could otherwise grow past any limit. */
function withBlocksShown(
  text: string,
  unused: Map<string, Opened>,
  shown: (opened: Opened) => string,
): string {
  const parts: string[] = [];
  let done = 0;
  for (const { start, end, sha256 } of blocksIn(text)) {
    const opened = unused.get(sha256);
    if (!opened) continue;
    unused.delete(sha256);
    // Without its last line nothing shows where the block ends, so it stays below its plaintext.
    const rest = end ?? start;
    const above = start === 0 || text[start - 1] === '\n' ? '' : '\n';
    const below = rest === text.length || text[rest] === '\n' ? '' : '\n';
    parts.push(text.slice(done, start), above, shown(opened), below);
    done = rest;
  }
  return parts.join('') + text.slice(done);
}

/** The partitioned format hides the real name behind one such as Attachment1.pgp. */
function fileOf({ file }: Opened, outer: string, index: number): Attachment {
  const { content, sha256 } = file;
  const given = /\.\w+$/.test(outer) ? outer : file.name || outer;
  const name = nameOf({ name: given, type: file.type, content }, index);
  return { name, type: typeOf({ name, content, type: file.type ?? sniffPicture(content) }), content, sha256 };
}

function savedLabels(sent: Part, { content }: Ciphertext): { name: string; type: string | undefined } {
  const isItsPart = (part: Part): boolean =>
    part.headers.some(({ name }) => name.startsWith(SAVED)) && decodeBody(part).equals(content);
  const { headers = [] } = findPart(sent, isItsPart) ?? {};
  const saved = (name: string): string => headerValue(headers, SAVED + name) ?? '';
  const { value, parameters } = parseParameterized(saved('type'));
  const name = parseParameterized(saved('disposition')).parameters.filename ?? parameters.name;
  return {
    name: decodeWords(name ?? saved('description')),
    type: /^[\w.+-]{1,127}\/[\w.+-]{1,127}$/.exec(value)?.[0],
  };
}

/** A captured mail's ciphertext can be attached as a file, so a file is judged as the text of a mail would be. */
function originOf(
  { content, signature }: Plaintext,
  limits: OpeningLimits,
): Pick<Opened, 'author' | 'signature'> {
  const payload = startsWithHeaders(content) ? parseMime(content, limits) : null;
  const signed = payload ?? (content.includes(BEGIN_TEXT) ? textPart(content.toString('latin1')) : null);
  return {
    author: (payload && describePayload([payload]).from?.address) ?? null,
    signature: signature ?? (signed && findOpenPgpSigned(signed)?.signature) ?? null,
  };
}

function saysNoMore(html: Buffer, { text }: Message): boolean {
  const said = readHtml(html, undefined).text;
  return !said.includes(STRIKE) && lettersOf(said) === lettersOf(text);
}
