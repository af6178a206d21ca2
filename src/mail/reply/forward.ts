import { isMailFile } from '../body/files.js';
import type { Attachment, Mailbox, Message } from '../message.js';
import { displayName, normalizeAddress } from '../people/addresses.js';
import { replyToOf } from '../people/sender.js';
import { readAttachedMail } from '../read.js';
import { trimLines } from '../strings.js';
import { classifyLines } from './lines.js';
import { isQuoted, unquoted } from './quote-marks.js';
import { fieldOf, findQuotedHeaders, valueOf } from './quoted-headers.js';
import { forwardEnd, isRule, separatorOf } from './separators.js';

export interface Forward {
  /** The original author. Null if the forward shows no address. */
  from: Mailbox | null;
  /** Whatever stands for the author, which may be only a name. */
  shownName: string;
  replyTo: Mailbox | null;
  /** Known only if the mail was forwarded as an attachment. */
  messageId: string | null;
  subject: string;
  text: string;
  /** The From, Date and Subject lines that an inline forward shows above the text. */
  heading: string;
  files: Attachment[];
  /** An attachment, quote marks or a closing line show where the forwarded mail ends. */
  isBounded: boolean;
  own: { text: string; files: Attachment[] };
}

type Carrier = Pick<Message, 'text' | 'attachments'>;

const REPLY_TO = /^\W{0,3}(?:reply-to|antwort an|répondre à|responder a|rispondi a|antwoord aan)\W{0,2}:/i;
/** A forward that starts later than this is not looked for. */
const SEARCHED_LINES = 500;
const LONGEST_HEADING = 30;
const ADDRESS = /[^\s<>()[\]:;,"*]{1,64}@[^\s<>()[\]:;,"*]{1,255}/g;

export function readForward(message: Carrier): Forward | null {
  return readInline(message) ?? readAttached(message) ?? readQuoted(message);
}

/** Unwraps a forward within a forward. All text above the inner mail counts as the forwarder's own. */
export function innerForward(outer: Forward): Forward | null {
  const inner = readForward({ text: outer.text, attachments: outer.files });
  if (!inner) return null;
  const texts = [outer.own.text, outer.heading, inner.own.text].filter(Boolean);
  // An inline forward does not show which files came with it, and which the colleague added.
  const [theirs, doubtful] = inner.files === outer.files ? [[], inner.files] : [inner.files, []];
  const files = [...outer.own.files, ...inner.own.files, ...doubtful];
  return { ...inner, files: theirs, own: { text: texts.join('\n\n'), files } };
}

export function hasForwardMarker(text: string): boolean {
  return text.split('\n', SEARCHED_LINES).some((line) => separatorOf(unquoted(line)) === 'forwarded');
}

function readAttached({ attachments, text }: Carrier): Forward | null {
  const file = attachments.find(isMailFile);
  const mail = file && readAttachedMail(file.content);
  if (!mail) return null;
  const own = { text, files: attachments.filter((each) => each !== file) };
  return {
    from: mail.from,
    shownName: mail.from?.name ?? '',
    isBounded: true,
    replyTo: replyToOf(mail) ?? null,
    messageId: mail.messageId,
    subject: mail.subject,
    text: mail.text,
    heading: mail.from ? `From: ${mail.from.address}` : '',
    files: mail.attachments,
    own,
  };
}

function readInline({ text, attachments }: Carrier): Forward | null {
  const all = text.split('\n');
  const bare = all.slice(0, SEARCHED_LINES + LONGEST_HEADING).map(unquoted);
  const top = bare.findIndex(
    (line, index) => index < SEARCHED_LINES && fieldOf(line) && findQuotedHeaders(bare, index),
  );
  if (top < 0) return null;

  let start = top;
  const leadsIn = (line: string): boolean => line.trim() === '' || isRule(line) || separatorOf(line) !== null;
  while (start > 0 && leadsIn(bare[start - 1] ?? '')) start--;
  const marker = all.findIndex((line, index) => index >= start && index < top && line.trim() !== '');
  const end = endOf(all, marker, top);
  const inner = all
    .slice(top, end)
    .map((line) => (isQuoted(all[top] ?? '') ? line.replace(/^ ?> ?/, '') : line));
  const heading = inner.slice(0, headingLength(inner));
  const below = all.slice(end + Number(end === forwardEnd(all, marker)));
  return {
    from: mailboxIn(heading, (line) => fieldOf(line) === 'from'),
    shownName: valueOf(heading.find((line) => fieldOf(line) === 'from') ?? ''),
    isBounded: end < all.length || isQuoted(all[top] ?? ''),
    replyTo: mailboxIn(heading, (line) => REPLY_TO.test(line)),
    messageId: null,
    subject: valueOf(heading.find((line) => fieldOf(line) === 'subject') ?? ''),
    text: trimLines(inner.slice(heading.length).join('\n')),
    heading: trimLines(heading.join('\n')),
    files: attachments,
    own: {
      text: trimLines([...all.slice(0, start), '', ...below].join('\n').replace(/\n{3,}/g, '\n\n')),
      files: [],
    },
  };
}

/** Some programs forward as they reply: "On Monday, Ann wrote:", and her mail behind quote marks. */
function readQuoted({ text, attachments }: Carrier): Forward | null {
  const all = text.split('\n');
  const kinds = classifyLines(all.slice(0, SEARCHED_LINES), new Map(), true);
  const start = kinds.indexOf('attribution');
  const top = kinds.indexOf('quoted', start);
  if (start < 0 || top < 0) return null;
  const end = all.findLastIndex(isQuoted) + 1;
  const heading = trimLines(all.slice(start, top).join('\n'));
  const address = normalizeAddress(heading.match(ADDRESS)?.at(-1) ?? '');
  const quoted = all.slice(top, end);
  // An answer between the quoted lines is the forwarder's.
  const own = [...all.slice(0, start), ...quoted.filter((line) => !isQuoted(line)), ...all.slice(end)];
  return {
    from: address ? { address, name: '' } : null,
    shownName: heading,
    isBounded: true,
    replyTo: null,
    messageId: null,
    subject: '',
    text: trimLines(
      quoted
        .filter(isQuoted)
        .map((line) => line.replace(/^ ?> ?/, ''))
        .join('\n'),
    ),
    heading,
    files: attachments,
    own: { text: trimLines(own.join('\n')), files: [] },
  };
}

/** Only mutt's closing line, or the end of the quote marks, shows where a forwarded mail ends. */
function endOf(lines: string[], marker: number, top: number): number {
  const closing = forwardEnd(lines, marker);
  if (closing > top) return closing;
  return isQuoted(lines[top] ?? '') ? lines.findLastIndex(isQuoted) + 1 : lines.length;
}

/** The heading runs to an empty line that no further field follows. */
function headingLength(lines: string[]): number {
  const top = lines.slice(0, LONGEST_HEADING);
  const end = top.findIndex((line, index) => line.trim() === '' && !fieldOf(top[index + 1] ?? ''));
  return end >= 0 ? end : top.findLastIndex(fieldOf) + 1;
}

/** Reads `Ann <ann@example.org>`, also wrapped, with `mailto:`, or with a link around the address. */
function mailboxIn(heading: string[], isField: (line: string) => boolean): Mailbox | null {
  const index = heading.findIndex(isField);
  const next = heading[index + 1] ?? '';
  const value = `${valueOf(heading[index] ?? '')} ${/^[^<[]{1,24}[:：]/.test(next) ? '' : next}`.slice(
    0,
    1000,
  );
  // A display name may hold an address too, and stands first.
  const address =
    index < 0 ? null : normalizeAddress(value.match(ADDRESS)?.at(-1)?.replace(/^'|'$/g, '') ?? '');
  const name = displayName(
    value
      .replace(/[<[].*/, '')
      .replaceAll('*', '')
      .trim(),
  );
  return address ? { address, name: name.includes('@') ? '' : name } : null;
}

/** Many programs put the forwarder's signature lines below the forwarded mail. This moves them to `own`. */
export function withSignatureApart(forward: Forward, { name, address }: Mailbox): Forward {
  const start = [...forward.text.matchAll(/^-- ?$/gm)].at(-1)?.index;
  const signature = forward.text.slice(start).toLowerCase();
  const isForwarders =
    signature.includes(address) || (name.length > 2 && signature.includes(name.toLowerCase()));
  if (forward.isBounded || start === undefined || !isForwarders) return forward;
  const own = { ...forward.own, text: `${forward.own.text}\n\n${forward.text.slice(start)}` };
  return { ...forward, text: trimLines(forward.text.slice(0, start)), own };
}
