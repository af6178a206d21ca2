import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import type { Entry } from './entry.js';

/**
 * The line that starts a mail: "From ", a sender, and mostly a time (RFC 4155). Not all writers quote the
 * From lines in a body, so the form is checked strictly, and a header must follow.
 */
const SEPARATOR = /^(?:\xef\xbb\xbf)?From (?:.{0,400} \d{1,2}:\d\d\b.{0,40}|\S{1,200}@\S{1,200} *|- *)\r*\n$/;
const HEADER = /^>?[!-9;-~]+:/;
const EMPTY_LINE = /^\r*\n$/;

interface Span {
  start: number;
  end: number;
}

/** Finds the mails of a file that starts with a From line. Only their places are kept in memory. */
export async function listMbox(path: string, name: string): Promise<Entry[]> {
  const spans = await findSpans(createReadStream(path));
  return spans.map((span, index) => ({
    name: `${name}:${index + 1}`,
    open: () => Readable.from(unquoted(path, span)),
  }));
}

async function findSpans(chunks: AsyncIterable<Buffer>): Promise<Span[]> {
  const spans: Span[] = [];
  let [start, position] = [0, 0];
  let [beforeLast, last] = ['', ''];
  for await (const lines of linesOf(chunks)) {
    for (const line of lines) {
      if (SEPARATOR.test(last) && HEADER.test(line)) {
        const end = position - last.length - paddingOf(beforeLast);
        if (end > start) spans.push({ start, end });
        start = position;
      }
      position += line.length;
      beforeLast = last;
      last = line;
    }
  }
  return [...spans, { start, end: position - paddingOf(last) }];
}

/** The empty line after a mail belongs to the mbox. */
function paddingOf(line: string): number {
  return EMPTY_LINE.test(line) ? line.length : 0;
}

/** Unquotes `>From` as mboxrd does. A file does not say if it is mboxo, which differs only for `>>From`. */
async function* unquoted(path: string, { start, end }: Span): AsyncGenerator<Buffer> {
  for await (const lines of linesOf(createReadStream(path, { start, end: end - 1 }))) {
    yield Buffer.from(lines.map((line) => line.replace(/^>(?=>*From )/, '')).join(''), 'latin1');
  }
}

/** A longer line comes in pieces, so that a file without line ends takes no more memory than another. */
const LONGEST_LINE = 64 * 1024;

export async function* linesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  let rest = '';
  for await (const chunk of chunks) {
    // In Latin-1 a character is a byte, and every byte comes back as it was.
    const text = rest + chunk.toString('latin1');
    const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
    rest = text.endsWith('\n') || (lines.at(-1)?.length ?? 0) > LONGEST_LINE ? '' : (lines.pop() ?? '');
    yield lines;
  }
  if (rest) yield [rest];
}
