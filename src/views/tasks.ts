/** What the worker thread does, mostly with a raw mail. All of it may take long on a hostile one. */
import type { OurAddresses } from '../gateway/destinations.js';
import { findSigned } from '../identity/signed.js';
import { contentsOfMail, textsOf } from '../mail/contents.js';
import type { Attachment, Message } from '../mail/message.js';
import { headerValues } from '../mail/mime/headers.js';
import { decodeBody, findPart, type MimeLimits, parseMime, type Part } from '../mail/mime/parse.js';
import { withoutListWrapper } from '../mail/people/wrapped-posting.js';
import { readMessage } from '../mail/read.js';
import { tokensIn } from '../tracker/users/reply-tokens.js';
import { formatAsSent, formatMail, type Terms, type Written } from './html/format.js';
import type { PictureWords } from './html/write.js';
import { maskPage } from './masking.js';
import { makePatch, type PatchSource } from './patches/patch.js';

export type Task =
  | { kind: 'message'; terms: Terms; isSigned: boolean; isPassedOn: boolean }
  | { kind: 'as sent'; terms: Terms }
  | { kind: 'attached'; partsAt: string; words: PictureWords }
  | { kind: 'part'; sha256: string }
  | { kind: 'tokens' }
  | { kind: 'mask'; ours: OurAddresses; html: string }
  | { kind: 'patch'; source: PatchSource };

export interface AttachedMail extends Pick<Message, 'from' | 'to' | 'cc' | 'subject' | 'date' | 'text'> {
  files: (Omit<Attachment, 'content'> & { size: number })[];
  formatted: Written;
}

export interface TaskResults {
  /** `unproved`: what proves the text does not cover the HTML. */
  message: Written | 'differs' | 'unproved';
  'as sent': Written;
  attached: AttachedMail;
  part: (Omit<Attachment, 'content'> & { content: Uint8Array }) | null;
  tokens: string[] | null;
  mask: string;
  patch: Uint8Array | null;
}

const LIMITS: MimeLimits = { headerBytes: 1024 * 1024, depth: 30, parts: 1000 };

const isHtml = ({ type }: Part): boolean => type === 'text/html';

export async function perform(task: Task, raw: Buffer | null): Promise<TaskResults[Task['kind']]> {
  if (task.kind === 'mask') return maskPage(task.ours, task.html);
  const root = raw && parseMime(raw, LIMITS);
  if (task.kind === 'patch') return makePatch(root && withoutListWrapper(root, LIMITS), task.source);
  if (!root) return null;
  switch (task.kind) {
    case 'message':
      return formatMessage(root, task);
    case 'as sent':
      return formatAsSent(root.raw, task.terms);
    case 'attached':
      return readAttached(root, task);
    case 'tokens':
      return [...new Set([...textsOf(contentsOfMail(root.raw))].flatMap(tokensIn))];
    case 'part':
      return readMessage(root).attachments.find(({ sha256 }) => sha256 === task.sha256) ?? null;
  }
}

async function formatMessage(
  root: Part,
  { terms: given, isSigned, isPassedOn }: Task & { kind: 'message' },
): Promise<TaskResults['message']> {
  const attached = isPassedOn && findPart(root, ({ type }) => type === 'message/rfc822');
  if (attached) return formatMail(decodeBody(attached), given);
  const terms = { ...given, startsWithin: isPassedOn };
  const signed = findSigned(root, LIMITS);
  if (!findPart(signed?.root ?? root, isHtml) && !findPart(root, isHtml)) return null;
  // A DKIM signature with a length tag (`l=`) lets anyone append to the mail, so its HTML may be an attacker's.
  if (headerValues(root.headers, 'dkim-signature').some((value) => /(?:^|;)\s*l\s*=/.test(value)))
    return 'unproved';
  // The HTML of opaque or wrapped S/MIME is only inside its signed part, whatever that earned.
  const isInside = signed?.whole && signed.kind === 'smime';
  if (!isSigned && !isInside) return formatMail(root.raw, terms);
  // Only the signed part is shown. An inline signature covers the plain version alone.
  return signed?.whole && signed.part.type !== 'text/plain' ? formatMail(signed.part.raw, terms) : 'unproved';
}

/** Whoever may open an attached mail may also download it, so nothing of it is withheld. */
async function readAttached(
  root: Part,
  { partsAt, words }: Task & { kind: 'attached' },
): Promise<AttachedMail> {
  const { from, to, cc, subject, date, text, reply, hasHtml, attachments } = readMessage(root);
  const terms = { text: reply, fullText: text, pictures: {}, partsAt, banners: [], words };
  const aligned = hasHtml ? await formatMail(root.raw, terms) : null;
  return {
    from,
    to,
    cc,
    subject,
    date,
    text,
    files: attachments.map(({ content, ...file }) => ({ ...file, size: content.length })),
    formatted: aligned === 'differs' ? await formatAsSent(root.raw, terms) : aligned,
  };
}
