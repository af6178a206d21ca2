import type { Config } from '../../config/load.js';
import type { Mark } from '../../identity/ciphertexts.js';
import { ciphertextsOf, openPieces } from '../../identity/encrypted-files.js';
import type { OpeningLimits } from '../../identity/encrypted.js';
import { type KeyFiles, keyFilesOf } from '../../identity/key-files.js';
import { findSmimeCiphertext } from '../../identity/smime/layers.js';
import { type Reading, unwrap, unwrapAtOnce } from '../../identity/unwrap.js';
import { say } from '../../language/words.js';
import { unlessBerIsNeeded } from '../../mail/ber.js';
import type { Message } from '../../mail/message.js';
import { LimitExceeded, parseMime, type Part } from '../../mail/mime/parse.js';
import { withoutListWrapper } from '../../mail/people/wrapped-posting.js';
import { readMessage } from '../../mail/read.js';
import { isRefusal, type Refusal } from '../../tracker/refusals.js';

/** Enough for the headers of any ordinary mail. */
export const GLANCE_BYTES = 64 * 1024;

/** Plain data, because it may cross to a worker thread. */
export interface OpeningOptions {
  limits: OpeningLimits;
  keyFiles: KeyFiles;
  isNullSender: boolean;
}

export function openingOptions(config: Config, isNullSender: boolean): OpeningOptions {
  const {
    header_bytes: headerBytes,
    mime_depth: depth,
    mime_parts: parts,
    message_bytes: messageBytes,
  } = config.limits;
  return {
    limits: { headerBytes, depth, parts, messageBytes },
    keyFiles: keyFilesOf(config),
    isNullSender,
  };
}

/** Null if the mail needs a worker thread, because S/MIME and decrypting can take long. */
export function openQuickly(raw: Buffer, options: OpeningOptions): Promise<Reading | Refusal | null> {
  return withParsed(raw, options, (root) =>
    unlessBerIsNeeded(() => {
      const reading = unwrapAtOnce(root, options.limits);
      return reading && ciphertextsOf(reading).length === 0 ? reading : null;
    }),
  );
}

/** With `stopsAtMark`, a mail that is S/MIME ciphertext for us is not decrypted, and gives only its mark. */
export function openMail(
  raw: Buffer,
  options: OpeningOptions,
  stopsAtMark: boolean,
): Promise<Reading | Refusal | Mark> {
  const { limits, keyFiles } = options;
  return withParsed(raw, options, async (root) => {
    const enveloped = stopsAtMark && findSmimeCiphertext(root, limits);
    const { mark } = enveloped
      ? await (await import('../../identity/smime/decrypt.js')).leaveEncrypted(enveloped, keyFiles.smime)
      : { mark: null };
    if (mark) return mark;
    const reading = await unwrap(root, keyFiles, limits);
    if (isRefusal(reading)) return reading;
    const pieces = await openPieces(reading, root, keyFiles, limits);
    return isRefusal(pieces) ? pieces : { ...reading, pieces };
  });
}

async function withParsed<Result>(
  raw: Buffer,
  { limits, isNullSender }: OpeningOptions,
  open: (root: Part) => Result | Promise<Result>,
): Promise<Result | Refusal> {
  try {
    const root = withoutListWrapper(parseMime(raw, limits), limits);
    // Adds the Return-Path that a delivering server would (RFC 5321, section 4.4). An empty one helps detect bounces.
    const headers = isNullSender ? [{ name: 'return-path', value: '<>' }, ...root.headers] : root.headers;
    return await open({ ...root, headers });
  } catch (error) {
    if (!(error instanceof LimitExceeded)) throw error;
    return { reason: 'too-complex', advice: say(`limit-of-${error.limit}`, { most: limits[error.limit] }) };
  }
}

/** The first headers of a mail that cannot be read whole, so that its log row still says whose it is. */
export function glance(raw: Buffer): Message | null {
  try {
    const [head = ''] = raw.toString('latin1', 0, GLANCE_BYTES).split(/\n\r?\n/, 1);
    return readMessage(
      parseMime(Buffer.from(`${head}\n\n`, 'latin1'), { headerBytes: Infinity, depth: 1, parts: 1 }),
    );
  } catch {
    return null;
  }
}
