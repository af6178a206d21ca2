import { isSentence, say, type Sentence } from '../language/words.js';
import { disagreement } from '../mail/compare.js';
import type { Attachment, Mailbox, Message } from '../mail/message.js';
import { headerValues } from '../mail/mime/headers.js';
import { findPart, type MimeLimits, type Part } from '../mail/mime/parse.js';
import { readHeadersOf, readMessage } from '../mail/read.js';
import { asBuffer } from '../threads/pool.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import type { Mark } from './ciphertexts.js';
import { type Decrypted, decryptMail, type OpeningLimits } from './encrypted.js';
import type { KeyFiles } from './key-files.js';
import type { Signed } from './multipart-signed.js';
import { findOpenPgpCiphertext } from './openpgp/encrypted-parts.js';
import { BEGIN_TEXT, parseSignedBytes } from './openpgp/signed-parts.js';
import { mixed } from './parts.js';
import { hasHeader, withDecryptedHeaders, withoutLegacyDisplay } from './protected-headers.js';
import { findSigned } from './signed.js';
import { hasOpaqueSignature, hasSmime, mailWrappedIn } from './smime/layers.js';
import type { SignedData } from './smime/signed-data.js';

/** Bytes that a signature may cover, and the message parsed from them alone. */
export interface Candidate {
  bytes: Uint8Array;
  /** Its headers are those that the signer put inside, if any. */
  content: Message;
  /** Why this content cannot act, even if the signature on it is good. */
  flaw: Sentence | null;
}

/** A signature that is not yet verified. Verifying it picks one of its candidates, or none. */
export interface Seal extends Pick<Signed, 'kind' | 'signature' | 'whole'> {
  /** What an S/MIME signature holds. `signature` is then only the signers' numbers. */
  cms?: SignedData;
  candidates: Candidate[];
  /** The fingerprints of the tracker's keys, if the signature came in ciphertext for one of them. */
  recipientKeys: string[];
}

/** A file, or a block amid other text, that is encrypted to the tracker by itself. */
export interface Piece {
  /** The SHA-256 of the ciphertext. */
  of: string;
  /** Null if it is too damaged to have one. */
  mark: Mark | null;
  /** If it cannot be decrypted, the advice for its sender. */
  opened: Opened | Sentence;
}

export interface Opened {
  /** Its name is empty, unless the ciphertext or its part says what it was. */
  file: Pick<Attachment, 'name' | 'content' | 'sha256'> & { type: string | undefined };
  /** Null if it is not fit to stand in a message. */
  text: string | null;
  /** The address in From, if the plaintext is a mail. */
  author: string | null;
  /** An OpenPGP signature that was made in the same step. It proves nothing, and only tells whose the file is. */
  signature: Uint8Array | null;
  /** It is the HTML version of the text, and says no more than that does. */
  isRedundant: boolean;
}

/** A mail with its OpenPGP or S/MIME layers taken off. Plain data. */
export interface Reading {
  /** The mail as it was sent. It is used unless a DKIM, OpenPGP or S/MIME signature proves other content. */
  message: Message;
  /** The headers that travelled in the clear, which are the ones that servers checked and wrote. */
  outer: Pick<Message, 'headers' | 'from' | 'soleAuthor' | 'subject' | 'to' | 'cc' | 'list'>;
  decrypted: { from: Mailbox | null; hasRecipients: boolean } | null;
  /** The mark of the ciphertext, if the mail as a whole is encrypted. */
  mark: Mark | null;
  /** Their plaintexts take their place only once it is known who sends them. */
  pieces: Piece[];
  seal: Seal | null;
  /** The mail shows a signature of a kind that cannot be checked, and this says why. */
  uncheckable: Sentence | null;
}

export async function unwrap(
  sent: Part,
  keyFiles: KeyFiles,
  limits: OpeningLimits,
): Promise<Reading | Refusal> {
  const decrypted = await decryptMail(sent, keyFiles, limits);
  if (isRefusal(decrypted)) return decrypted;
  const signed = decrypted ? decrypted.signed : findSigned(sent, limits);
  const reading = readingOf(sent, decrypted, signed, limits);
  if (signed?.kind !== 'smime' || !reading.seal) return reading;
  // An S/MIME signature is taken apart here, because this runs in a thread and the verification does not.
  const { readSignedData } = await import('./smime/signed-data.js');
  const cms = readSignedData(asBuffer(signed.signature), signed.forms);
  const signature = Buffer.from(cms.signers.map(({ value }) => value).join());
  return { ...reading, seal: { ...reading.seal, signature, cms } };
}

/** Null if the mail is encrypted or has S/MIME, which take longer. */
export function unwrapAtOnce(sent: Part, limits: OpeningLimits): Reading | null {
  if (hasSmime(sent) || findOpenPgpCiphertext(sent)) return null;
  return readingOf(sent, null, findSigned(sent, limits), limits);
}

function readingOf(
  sent: Part,
  decrypted: Decrypted | null,
  signed: Signed | null,
  limits: MimeLimits,
): Reading {
  const message = readMessage(shownPart(sent, decrypted, signed));
  const flaw = signed && findPart(sent, hasRepeatedLabel) ? REPEATED_LABEL : signed?.flaw;
  return {
    message,
    outer: decrypted ? readHeadersOf(sent) : message,
    decrypted: decrypted && describePayload(decrypted.layers),
    mark: decrypted?.mark ?? null,
    pieces: [],
    seal: signed && {
      kind: signed.kind,
      signature: signed.signature,
      whole: signed.whole,
      candidates: signed.forms.map((bytes) => candidateOf(bytes, { ...signed, flaw }, message, limits)),
      recipientKeys: decrypted?.recipientKeys ?? [],
    },
    uncheckable: signed ? null : whyUncheckable(sent, message, decrypted),
  };
}

export function messagesOf({ message, seal }: Reading): Message[] {
  return [message, ...(seal?.candidates.map(({ content }) => content) ?? [])];
}

/** Also the plaintexts of its pieces. */
export function filesOf(reading: Reading): Pick<Attachment, 'content'>[] {
  return [
    ...messagesOf(reading).flatMap((each) => each.attachments),
    ...reading.pieces.flatMap(({ opened }) => (isSentence(opened) ? [] : opened.file)),
  ];
}

/**
 * The mail as it reads before verification. Signed headers do not count yet, but decrypted ones do, because the outer
 * subject of an encrypted mail is only a placeholder.
 */
function shownPart(sent: Part, decrypted: Decrypted | null, signed: Signed | null): Part {
  if (!decrypted) return signed ? withoutLegacyDisplay(signed.root) : sent;
  const payloads = [decrypted.payload, ...(signed?.whole ? [signed.part] : [])];
  return payloads.reduce(withDecryptedHeaders, withoutLegacyDisplay(decrypted.root));
}

export function describePayload(layers: Part[]): NonNullable<Reading['decrypted']> {
  const payload = mixed(layers);
  const naming = findPart(payload, (part) => hasHeader(part, 'from'));
  return {
    from: naming ? readHeadersOf(naming).from : null,
    hasRecipients: findPart(payload, (part) => hasHeader(part, 'to', 'cc')) !== undefined,
  };
}

const REPEATED_LABEL = say('signature-repeated-label');

/** Mail programs differ on which of two such headers counts, so an attacker could add one to change the text. */
function hasRepeatedLabel({ headers }: Part): boolean {
  return ['content-type', 'content-transfer-encoding'].some((name) => headerValues(headers, name).length > 1);
}

const causes = {
  text: say('signature-other-text'),
  files: say('signature-other-files'),
  commands: say('signature-other-commands'),
};

/** If unsigned MIME headers make the mail read otherwise than its signed bytes, the candidate gets a flaw. */
function candidateOf(
  bytes: Buffer,
  { whole, flaw, isWrapped }: Signed,
  shown: Message,
  limits: MimeLimits,
): Candidate {
  const parsed = parseSignedBytes(bytes, limits);
  const part = withoutLegacyDisplay((isWrapped && mailWrappedIn(parsed, limits)) ?? parsed);
  const content = readMessage(part, hasHeader(part, 'subject') ? undefined : 'unknown');
  const difference = whole ? disagreement(content, shown) : null;
  return { bytes, content, flaw: flaw ?? (difference && causes[difference]) };
}

function whyUncheckable(sent: Part, { authored }: Message, decrypted: Decrypted | null): Sentence | null {
  const isMultipartSigned = ({ type }: Part): boolean => type === 'multipart/signed';
  if (decrypted && (findPart(sent, isMultipartSigned) ?? hasOpaqueSignature(sent)))
    return say('signature-outside-ciphertext');
  const root = decrypted?.payload ?? sent;
  if (findPart(root, isMultipartSigned)) return say('signature-lost');
  if (hasOpaqueSignature(root)) return say('signature-unreadable');
  if (!authored.includes(BEGIN_TEXT)) return null;
  return findPart(sent, ({ type }) => type === 'text/html')
    ? say('signature-inside-html')
    : say('signature-bad-armour');
}
