import type { Readable } from 'node:stream';
import type { Arrival } from '../../gateway/arrival.js';
import { GLANCE_BYTES } from '../../gateway/read/parse.js';
import { readHeaderBlock } from '../../mail/mime/header-block.js';
import { type Header, headerValue } from '../../mail/mime/headers.js';
import { openSaved } from '../../mail/saved-file.js';
import { collect } from '../smtp/collect.js';

/** A From line is no part of the mail, and does not count towards its size. */
const FROM_LINE_BYTES = 1000;

/** A mail from a file, a pipe or an IMAP folder, which has no SMTP envelope. */
export interface SavedMail extends Pick<Arrival, 'raw' | 'oversize'> {
  /** The envelope sender, if the mail tells: empty for the null sender. */
  from: string | undefined;
}

export class NotMail extends Error {}

/** Reads a stream as one mail, whatever lines its body has. */
export async function readSavedMail(
  stream: Readable,
  mostBytes: number,
  via: 'pipe' | 'file',
): Promise<SavedMail> {
  const collected = await collect(stream, mostBytes + FROM_LINE_BYTES, { used: 0, limit: () => Infinity });
  const { raw: bytes = Buffer.alloc(0), oversize } = collected ?? {};
  const saved = openSaved(bytes);
  if ('error' in saved) throw new NotMail(saved.error);
  // The From line tells the envelope sender only in a pipe. Programs that save mail write MAILER-DAEMON for anyone.
  const announced = via === 'pipe' ? fromLineSender(bytes) : undefined;
  return { raw: saved.raw, oversize, from: announced ?? returnPathOf(saved.raw) };
}

function fromLineSender(bytes: Buffer): string | undefined {
  const [, sender = ''] = /^From (\S+)/.exec(bytes.toString('utf8', 0, FROM_LINE_BYTES)) ?? [];
  if (sender === 'MAILER-DAEMON' || sender === '<>') return '';
  return sender.includes('@') ? storable(sender) : undefined;
}

/** The server that delivers a mail puts this header on top (RFC 5321, section 4.4). */
export function returnPathOf(raw: Buffer): string | undefined {
  const [, path] = /^<?\s*([^<>\s]*)\s*>?/.exec(headerValue(firstHeaders(raw), 'return-path') ?? '?') ?? [];
  if (path === '' || path === 'MAILER-DAEMON') return '';
  return path?.includes('@') ? storable(path) : undefined;
}

function firstHeaders(raw: Buffer): Header[] {
  return readHeaderBlock(raw, GLANCE_BYTES, () => undefined).headers;
}

/** The envelope goes into the mail log, and Postgres refuses NUL. */
function storable(address: string): string {
  return address.slice(0, 320).toWellFormed().replaceAll('\0', '');
}
