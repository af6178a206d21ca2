import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { parse, TomlError } from 'smol-toml';
import { ConfigError } from './kinds.js';

export function readNamedFile(setting: string, file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new ConfigError(`${setting}: cannot read ${file} (${(error as NodeJS.ErrnoException).code ?? ''})`);
  }
}

export function readTextFile(setting: string, file: string): string {
  return decode(readNamedFile(setting, file), file).replace(/\r\n?/g, '\n');
}

export function readToml(file: string): Record<string, unknown> {
  try {
    return parse(readTextFile('configuration', file));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // Only the first line of the parser's message is used. The others quote the file, which may hold a password.
    throw new ConfigError(`${file}, line ${error.line}: ${error.message.split('\n', 1).join('')}`);
  }
}

/** Editors on Windows write a byte-order mark, and some write UTF-16. */
function decode(bytes: Buffer, file: string): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new ConfigError(`${file} is not UTF-8 text; save it as UTF-8`);
  return new TextDecoder().decode(bytes);
}
