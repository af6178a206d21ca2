import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { namedFile } from '../../config/load.js';
import { packageFile } from '../../config/package-files.js';
import { exit, Failure } from '../exit.js';
import type { Invocation } from '../session.js';
import { print, printJson } from '../terminal.js';

export function init(invocation: Invocation): void {
  const file = resolve(namedFile(invocation) ?? 'postern.toml');
  const example = readFileSync(packageFile('config/postern.example.toml'));
  try {
    // Only its owner may read the file, as it will hold passwords.
    writeFileSync(file, example, { flag: 'wx', mode: 0o640 });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Failure(
      exit.cannotCreate,
      code === 'EEXIST' ? `${file} exists already, and stays as it is` : message,
    );
  }
  if (invocation.json) printJson({ file });
  else print(`Wrote ${file}. Set tracker.address in it, then run "postern check" and "postern serve".`);
}
