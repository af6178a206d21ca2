/**
 * A raw mail holds each file a second time, in base64. Where the file's own bytes give exactly that text again,
 * it is cut out of the stored mail, and a note says how to put it back.
 */
import { setImmediate } from 'node:timers/promises';

export interface Cut {
  /** Where the text stood in the mail, and how long it was. */
  at: number;
  length: number;
  /** The key of the file's content. */
  key: string;
  /** The digits on a line, and what ends each line but the last. */
  width: number;
  lineEnd: string;
}

interface Content {
  key: string;
  bytes: Buffer;
}

/** For a smaller file, the note and its index entry would cost more than the cut saves. */
const SMALLEST_FILE = 1024;
/** These give 48 digits, which are fewer than any mailer puts on a line. */
const SOUGHT_BYTES = 36;
const WIDEST_LINE = 1000;
/** Each miss may have cost a search of the whole mail. */
const MOST_MISSES = 5;
const STEP_BYTES = 256 * 1024;

/** `files` are in the mail's order. */
export async function findCuts(raw: Buffer, files: Content[]): Promise<Cut[]> {
  const cuts: Cut[] = [];
  let [from, misses] = [0, 0];
  for (const file of files) {
    if (file.bytes.length < SMALLEST_FILE || misses === MOST_MISSES) continue;
    const cut = guessCut(raw, from, file);
    if (cut && (await isExact(raw, cut, file.bytes))) {
      cuts.push(cut);
      from = cut.at + cut.length;
    } else misses++;
  }
  return cuts;
}

function guessCut(raw: Buffer, from: number, { key, bytes }: Content): Cut | null {
  const at = raw.indexOf(bytes.toString('base64', 0, SOUGHT_BYTES), from, 'latin1');
  if (at < 0) return null;
  const digits = Math.ceil(bytes.length / 3) * 4;
  const end = /\r?\n/.exec(raw.toString('latin1', at, at + WIDEST_LINE));
  if (!end) return { at, length: digits, key, width: 4, lineEnd: '' };
  const { index: width, 0: lineEnd } = end;
  const length = digits + (Math.ceil(digits / width) - 1) * lineEnd.length;
  return width % 4 === 0 ? { at, length, key, width, lineEnd } : null;
}

async function isExact(raw: Buffer, cut: Cut, bytes: Buffer): Promise<boolean> {
  let at = cut.at;
  for (const text of textOf(cut, bytes)) {
    if (at > cut.at) await setImmediate();
    if (!text.equals(raw.subarray(at, (at += text.length)))) return false;
  }
  return at === cut.at + cut.length;
}

function* textOf({ width, lineEnd }: Cut, bytes: Buffer, isLast = true): Generator<Buffer, void> {
  const lineBytes = (width / 4) * 3;
  const step = Math.floor(STEP_BYTES / lineBytes) * lineBytes;
  const stride = width + lineEnd.length;
  for (let start = 0; start < bytes.length; start += step) {
    const digits = bytes.toString('base64', start, start + step);
    const ends = Math.ceil(digits.length / width) - Number(isLast && start + step >= bytes.length);
    const text = Buffer.allocUnsafe(digits.length + ends * lineEnd.length);
    text.write(digits, 'latin1');
    // The lines move apart from the last one up, so that none overwrites another.
    for (let line = lineEnd ? ends : 0; line > 0; line--) {
      text.copyWithin(line * stride, line * width, Math.min((line + 1) * width, digits.length));
      for (let index = 0; index < lineEnd.length; index++)
        text[line * stride - lineEnd.length + index] = lineEnd.charCodeAt(index);
    }
    yield text;
  }
}

export function withoutCuts(raw: Buffer, cuts: Cut[]): Buffer {
  const starts = [0, ...cuts.map(({ at, length }) => at + length)];
  return Buffer.concat(starts.map((start, index) => raw.subarray(start, cuts[index]?.at)));
}

/** The mail as it came, from the pieces that are stored of it. It comes out short if a file's content is gone. */
export async function* withCutsFilled(
  rest: Iterable<Buffer> | AsyncIterable<Buffer>,
  cuts: Cut[],
  contentOf: (key: string) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer, void> {
  let [at, next] = [0, 0];
  for await (let piece of rest) {
    for (let cut = cuts[next]; cut && cut.at <= at + piece.length; cut = cuts[++next]) {
      yield piece.subarray(0, cut.at - at);
      yield* encoded(cut, contentOf(cut.key));
      piece = piece.subarray(cut.at - at);
      at = cut.at + cut.length;
    }
    yield piece;
    at += piece.length;
  }
}

async function* encoded(cut: Cut, content: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  const lineBytes = (cut.width / 4) * 3;
  let pending = Buffer.alloc(0);
  for await (const piece of content) {
    pending = Buffer.concat([pending, piece]);
    // The last line has no line end, so one is always held back.
    const wholeLines = Math.max(Math.ceil(pending.length / lineBytes) - 1, 0) * lineBytes;
    yield* textOf(cut, pending.subarray(0, wholeLines), false);
    pending = pending.subarray(wholeLines);
  }
  yield* textOf(cut, pending);
}
