import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { verbatim } from '../language/words.js';
import { openSaved } from '../mail/saved-file.js';
import { refused, Refused } from '../tracker/refusals.js';

const causes: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
};

export function unreadable(file: string, error: unknown): Refused {
  const { code = '', message } = error as NodeJS.ErrnoException;
  if (code === 'ERR_FS_FILE_TOO_LARGE') return refused('too-large', verbatim(`${file} has more than 2 GiB`));
  return refused('not-found', verbatim(`cannot read ${file}: ${causes[code] ?? message}`));
}

export function readInput(file: string): Promise<Buffer> {
  return (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error: unknown) => {
    throw unreadable(file, error);
  });
}

export async function readMailFile(file: string): Promise<Buffer> {
  const saved = openSaved(await readInput(file));
  if ('error' in saved) throw refused('bad-value', verbatim(`${file}: ${saved.error}`));
  return saved.raw;
}
