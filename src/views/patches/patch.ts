/** Turns a message that holds a diff into a mail that `git am` applies. */

import { encodeWord } from 'nodemailer/lib/mime-funcs';
import type { Mailbox } from '../../mail/message.js';
import { decodeBody, findPart, type Part } from '../../mail/mime/parse.js';
import { readHeadersOf } from '../../mail/read.js';
import { oneLine } from '../../mail/strings.js';
import { diffStart, withLineFeeds } from './diff.js';

/** `git mailsplit` starts a new mail at such a line. */
const SEPARATOR = 'From 0000000000000000000000000000000000000000 Mon Sep 17 00:00:00 2001';

/** A message as its reader sees it. */
export interface PatchSource {
  text: string;
  fullText: string;
  author: Mailbox;
  at: string;
  /** The diff, if it came as a file and not in the text. */
  attached: Uint8Array | null;
}

export interface Patch {
  /** The subject of the mail that brought it. */
  sentSubject: string | null;
  author: Mailbox;
  date: Date;
  /** What stands above the diff. */
  words: string;
  diff: Uint8Array;
}

/**
 * The stored text has lost what a diff depends on: carriage returns, blank lines at its end, bytes in another
 * charset. So the diff is taken from the raw mail, provided that the reader's text holds all of it.
 */
export function readPatch(root: Part | null, { text, fullText, author, at, attached }: PatchSource): Patch {
  const start = Math.max(diffStart(text), 0);
  const headers = root && readHeadersOf(root);
  const diff = attached ?? (root && exactDiff(root, fullText)) ?? Buffer.from(`${text.slice(start)}\n`);
  return {
    sentSubject: headers?.subject ?? null,
    author: headers?.from ?? author,
    date: headers?.date ?? new Date(at),
    words: attached ? `${text}\n\n` : text.slice(0, start),
    diff,
  };
}

function exactDiff(root: Part, fullText: string): Buffer | null {
  const part = findPart(root, ({ type }) => type === 'text/plain');
  if (!part || part.parameters.format?.toLowerCase() === 'flowed') return null;
  // Transport ends every line with CRLF. A carriage return that belongs to the file is encoded.
  const written = part.body.toString('latin1');
  const isFromTransport = /^[^\n]*\r\n/.test(root.raw.toString('latin1', 0, 4096));
  const sent = Buffer.from(isFromTransport ? written.replaceAll('\r\n', '\n') : written, 'latin1');
  const body = withLineFeeds(decodeBody({ ...part, body: sent }).toString('latin1'));
  const start = diffStart(body);
  if (start < 0) return null;
  const diff = Buffer.from(`${body.slice(start).replace(/\n$/, '')}\n`, 'latin1');
  const inAscii = (text: string): string => text.replace(/[^!-~]+/g, '');
  return inAscii(fullText).includes(inAscii(diff.toString('latin1'))) ? diff : null;
}

export function patchMail({ author, date, words, diff }: Patch, subject: string): Buffer {
  const bytes = Buffer.concat([Buffer.from(words), diff]);
  // In plain form, git would drop a carriage return, and take a line like the separator for the next mail.
  const isPlain = !/\r|\0|^From \S+ .*\d\d:\d\d/m.test(bytes.toString('latin1'));
  const head = [
    SEPARATOR,
    `From: ${author.name ? `${headerText(author.name, true)} ` : ''}<${author.address}>`,
    `Date: ${date.toUTCString().replace('GMT', '+0000')}`,
    `Subject: ${headerText(subject)}`,
    'MIME-Version: 1.0',
    'Content-Type: text/plain; charset=UTF-8',
    `Content-Transfer-Encoding: ${isPlain ? '8bit' : 'base64'}`,
  ];
  const content = isPlain ? bytes : Buffer.from(`${bytes.toString('base64').replace(/.{76}/g, '$&\n')}\n`);
  return Buffer.concat([Buffer.from(`${head.join('\n')}\n\n`), content, Buffer.from('\n')]);
}

function headerText(text: string, isName = false): string {
  const line = oneLine(text);
  if (/[^ -~]|=\?/.test(line)) return encodeWord(line, 'B', 52);
  return isName && /[^\w -]/.test(line) ? `"${line.replace(/["\\]/g, '\\$&')}"` : line;
}
