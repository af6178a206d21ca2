import { isUtf8 } from 'node:buffer';
import { say, type Sentence } from '../../language/words.js';
import { disagreement } from '../../mail/compare.js';
import type { Message } from '../../mail/message.js';
import { undoTransferEncoding } from '../../mail/mime/transfer-encodings.js';
import { inSlices } from '../../mail/strings.js';
import { isRefusal, type Refusal } from '../../tracker/refusals.js';
import type { Reading } from '../unwrap.js';
import { type Coverage, type Field, hasControls, withSingleSpaces } from './dkim.js';
import { evidentEncoding, evidentMultipart, evidentTextType } from './labels.js';

export type ReadBytes = (raw: Buffer) => Promise<Reading | Refusal>;

const UNSIGNED_LABELS = say('domain-unsigned-labels');
const UNSIGNED_SPACE = say('domain-unsigned-space');

/**
 * Rebuilds the mail from the bytes that DKIM covers, or says why that fails. If the mail as sent reads otherwise,
 * nobody can tell whether the signer or an attacker chose its unsigned MIME headers.
 */
export async function readSignedMail(
  coverage: Coverage,
  asSent: Message,
  read: ReadBytes,
): Promise<Reading | Sentence> {
  if (coverage.fields.some(hasOddBytes)) return say('domain-odd-bytes');
  const signed = await readCovered(coverage, read);
  if (!signed || disagreement(signed.message, asSent)) return UNSIGNED_LABELS;
  if (!signed.outer.soleAuthor || signed.outer.from?.address !== asSent.from?.address)
    return say('domain-other-from');
  if (!coverage.isRelaxed) return signed;

  const body = withFixedSpace(coverage.body);
  const fixed = body.equals(coverage.body) ? signed : await readCovered({ ...coverage, body }, read);
  return !fixed || disagreement(fixed.message, signed.message) ? UNSIGNED_SPACE : signed;
}

/** A DKIM verifier may treat control or non-UTF-8 bytes as white space, and miss that an attacker changed them. */
function hasOddBytes(field: Field): boolean {
  return hasControls(field) || !isUtf8(Buffer.from(field.text, 'latin1'));
}

async function readCovered(coverage: Coverage, read: ReadBytes): Promise<Reading | null> {
  const labels = missingLabels(coverage);
  if (!labels) return null;
  const headers = [...coverage.fields.map(({ text }) => withSingleSpaces(text)), ...labels];
  const reading = await read(
    Buffer.concat([Buffer.from(`${headers.join('\r\n')}\r\n\r\n`, 'latin1'), coverage.body]),
  );
  return isRefusal(reading) ? null : reading;
}

/** Infers the MIME headers that DKIM leaves unsigned. Null if the body does not show what they are. */
function missingLabels({ fields, names, body }: Coverage): string[] | null {
  const signedValue = (name: string): string =>
    fields.find((field) => field.name === name)?.text.slice(name.length + 1) ?? '';
  const hasType = names.includes('content-type');
  const hasEncoding = names.includes('content-transfer-encoding');
  if (hasType && (hasEncoding || /^\s*multipart\//i.test(signedValue('content-type')))) return [];

  const multipart = hasType ? undefined : evidentMultipart(body);
  if (multipart !== undefined) return multipart === null ? null : [`Content-Type: ${multipart}`];
  const encoding = hasEncoding ? signedValue('content-transfer-encoding') : evidentEncoding(body);
  if (encoding === null) return null;
  const type = hasType ? undefined : evidentTextType(undoTransferEncoding(body, encoding));
  if (type === null) return null;
  return [
    ...(type ? [`Content-Type: ${type}`] : []),
    ...(hasEncoding ? [] : [`Content-Transfer-Encoding: ${encoding}`]),
  ];
}

/**
 * Under relaxed canonicalization anyone can add or strip the blanks at a line's end, and change the
 * width of an indent (RFC 6376, section 3.4.4). This is the same body however they were changed. An
 * indent before a slash is made as wide as that of code, which is no command.
 */
function withFixedSpace(body: Buffer): Buffer {
  const fix = (slice: string): string =>
    slice
      .replace(/[ \t]{2,}|\t/g, ' ')
      .replace(/ (?=\r*(?:\n|$))/g, '')
      .replace(/ \/(?<=(?:^|\n) \/)/g, '     /');
  return Buffer.from(inSlices(body.toString('latin1'), fix), 'latin1');
}
