import stringWidth from 'string-width';
import { printable } from '../daemon/printable.js';
import { english } from '../language/voice.js';
import type { Fill } from '../language/words.js';
import { print, printJson } from './terminal.js';

/** The longest fingerprint fits. */
const WIDEST_CELL = 64;

type Cell = Fill | null | undefined;

export function printRows<Row>(
  json: boolean,
  rows: Row[],
  columns: Record<string, (row: Row) => Cell>,
): void {
  if (json) return printJson(rows);
  if (rows.length === 0) return print('(none)');
  const readers = Object.values(columns);
  // The last column may run on, so that no reason is ever cut.
  const cells = rows.map((row) =>
    readers.map((read, index) => cell(read(row), index < readers.length - 1 ? WIDEST_CELL : 500)),
  );
  const lines = [Object.keys(columns), ...cells];
  const widths = readers.map((_read, index) =>
    lines.reduce((widest, line) => Math.max(widest, stringWidth(line[index] ?? '')), 0),
  );
  for (const line of lines) {
    print(
      line
        .map((text, index) => text + ' '.repeat((widths[index] ?? 0) - stringWidth(text)))
        .join('  ')
        .trimEnd(),
    );
  }
}

function cell(value: Cell, most: number): string {
  const text = printable(english(value ?? '').replace(/\s+/g, ' '));
  return text.length > most ? `${text.slice(0, most - 1).toWellFormed()}…` : text;
}

export function printFields(fields: Record<string, Cell>): void {
  const shown = Object.entries(fields).filter(
    ([, value]) => value !== null && value !== undefined && value !== '',
  );
  const width = Math.max(...shown.map(([name]) => name.length));
  print(...shown.map(([name, value]) => `${name.padEnd(width)}  ${english(value ?? '')}`));
}
