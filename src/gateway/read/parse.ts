import type { Config } from '../../config/load.js';
import { openPieces } from '../../identity/openpgp/encrypted-files.js';
import type { OpeningLimits } from '../../identity/openpgp/encrypted-parts.js';
import { type KeyFile, trackerKeyFile } from '../../identity/openpgp/key-file.js';
import { type Reading, unwrap } from '../../identity/unwrap.js';
import { say } from '../../language/words.js';
import type { Message } from '../../mail/message.js';
import { LimitExceeded, parseMime } from '../../mail/mime/parse.js';
import { withoutListWrapper } from '../../mail/people/wrapped-posting.js';
import { readMessage } from '../../mail/read.js';
import { isRefusal, type Refusal } from '../../tracker/refusals.js';

/** Enough for the headers of any ordinary mail. */
export const GLANCE_BYTES = 64 * 1024;

/** Plain data, because it may cross to a worker thread. */
export interface OpeningOptions {
  limits: OpeningLimits;
  keyFile: KeyFile;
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
    keyFile: trackerKeyFile(config),
    isNullSender,
  };
}

/** Decrypting files and blocks can take long, so `opensPieces` is for a worker thread. */
export async function openMail(
  raw: Buffer,
  { limits, keyFile, isNullSender }: OpeningOptions,
  { opensPieces }: { opensPieces: boolean },
): Promise<Reading | Refusal> {
  try {
    const root = withoutListWrapper(parseMime(raw, limits), limits);
    // Adds the Return-Path that a delivering server would (RFC 5321, section 4.4). An empty one helps detect bounces.
    const headers = isNullSender ? [{ name: 'return-path', value: '<>' }, ...root.headers] : root.headers;
    const reading = await unwrap({ ...root, headers }, keyFile, limits);
    if (isRefusal(reading) || !opensPieces) return reading;
    const pieces = await openPieces(reading, root, keyFile, limits);
    return isRefusal(pieces) ? pieces : { ...reading, pieces };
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
