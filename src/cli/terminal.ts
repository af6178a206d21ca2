import { once } from 'node:events';
import { printable, printableJson } from '../daemon/printable.js';
import { english, inEnglish } from '../language/voice.js';
import type { Fill, Words } from '../language/words.js';

export function print(...lines: Fill[]): void {
  process.stdout.write(lines.map((line) => `${printable(english(line))}\n`).join(''));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${printableJson(JSON.stringify(inEnglish(value)))}\n`);
}

export function warn(words: Words | string): void {
  const text = english(words);
  process.stderr.write(`postern: ${printable(text.replace(/\s*\n\s*/g, ' '))}\n`);
}

/** Writes the exact bytes to a file or a pipe. On a terminal, control characters are replaced. */
export function printBytes(bytes: Buffer): void {
  if (process.stdout.isTTY) print(...bytes.toString().split(/\r?\n/));
  else process.stdout.write(bytes);
}

/** Writes text as it comes, and no faster than the reader takes it. */
export async function printStream(pieces: AsyncIterable<string>): Promise<void> {
  for await (const piece of pieces)
    if (!process.stdout.write(process.stdout.isTTY ? printableJson(piece) : piece))
      await once(process.stdout, 'drain');
}

export function shellWord(word: string): string {
  return /^[\w@.:/+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Without a zone, in the machine's. */
export function shortTime(time: Date | string, timeZone?: string): string {
  // Swedish writes dates as ISO 8601 does.
  const format =
    formats.get(timeZone) ??
    new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'short' });
  formats.set(timeZone, format);
  return format.format(new Date(time));
}

const formats = new Map<string | undefined, Intl.DateTimeFormat>();

/** Asks a person at a terminal. A script is only warned, because nobody is there to answer. */
export async function goesOnAfter(warning: string): Promise<boolean> {
  warn(warning);
  if (!process.stdin.isTTY) return true;
  const { createInterface } = await import('node:readline/promises');
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question('Go on? [y/N] ').catch(() => 'no');
  terminal.close();
  return /^y(?:es)?$/i.test(answer.trim());
}
