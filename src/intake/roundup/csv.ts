import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { type Literal, parseLiteral } from './literal.js';

export interface Place {
  file: string;
  line: number;
}

/** The export cannot be trusted to be whole, so none of it is imported. */
export class Damaged extends Error {
  constructor({ file, line }: Place, flaw: string) {
    super(`${file}, line ${line}: ${flaw}`);
  }
}

export async function eachRow(
  folder: string,
  file: string,
  take: (fields: string[], place: Place) => void,
): Promise<void> {
  let [line, rest] = [0, ''];
  function takeLine(text: string): void {
    const place = { file, line: ++line };
    const row = text.replace(/\r+$/, '');
    if (row !== '') take(fieldsOf(row, place), place);
  }
  for await (const chunk of createReadStream(join(folder, file), 'latin1') as AsyncIterable<string>) {
    const lines = chunk.split('\n');
    lines[0] = rest + (lines[0] ?? '');
    rest = lines.pop() ?? '';
    lines.forEach(takeLine);
  }
  takeLine(rest);
}

function fieldsOf(row: string, place: Place): string[] {
  if (!row.includes('"')) return row.split(':');
  const fields: string[] = [];
  for (let start = 0; start <= row.length;) {
    const isQuoted = row[start] === '"';
    const end = isQuoted ? afterQuoted(row, start) : row.indexOf(':', start);
    if (isQuoted && (end < 0 || (end < row.length && row[end] !== ':')))
      throw new Damaged(place, `field ${fields.length + 1} is not closed by its quotation mark`);
    const field = row.slice(start, end < 0 ? undefined : end);
    fields.push(isQuoted ? field.slice(1, -1).replaceAll('""', '"') : field);
    start += field.length + 1;
  }
  return fields;
}

function afterQuoted(row: string, start: number): number {
  let quote = row.indexOf('"', start + 1);
  while (quote >= 0 && row[quote + 1] === '"') quote = row.indexOf('"', quote + 2);
  return quote < 0 ? -1 : quote + 1;
}

export function literalIn(field: string, name: string, place: Place): Literal {
  try {
    return parseLiteral(field);
  } catch (error) {
    throw error instanceof SyntaxError ? new Damaged(place, `${name} ${error.message}`) : error;
  }
}
