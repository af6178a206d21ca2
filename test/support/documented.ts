import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import type { setUp } from './postern.js';
import { program } from './spawned.js';

/** A page under docs/, or a part of one, with its places changed to the test's. */
export function adapted(text: string, changes: Record<string, string> = {}) {
  for (const [given, wanted] of Object.entries(changes)) {
    expect(text).toContain(given);
    text = text.replaceAll(given, () => wanted);
  }
  return text;
}

/** The code block of a page under docs/ that starts with this comment. */
export function documented(page: string, title: string, changes: Record<string, string> = {}) {
  const blocks = readFileSync(`docs/${page}.md`, 'utf8').split(/^```\w*\n/m);
  const block = blocks.find((each) => each.startsWith(`# ${title}\n`));
  return adapted(block ?? expect.unreachable(`${page} lacks ${title}`), changes);
}

function scriptOf({ kind, text }: { kind?: string; text: string }) {
  if (kind === 'sh') return text.replace(/^(?:sudo|alias|npm) .*\n/gm, '');
  if (kind !== 'toml') return '';
  return `cat ${text.startsWith('# Add to') ? '>>' : '>'} postern.toml <<'TOML'\n${text}TOML\n`;
}

/**
 * Does what a text says, in one shell that first runs `before`. A `toml` block is saved as postern.toml, or
 * appended if it starts with "# Add to". `sh` blocks are run, but for lines that need root or the registry.
 * The lines of a `text` block must be in what the block before it printed.
 */
export async function follow(page: string, { folder, env }: ReturnType<typeof setUp>, before = '') {
  const blocks = [...page.matchAll(/^```(\w*)\n([^]*?)^```$/gm)].map(([, kind, text]) => ({ kind, text }));
  const command = `#!/bin/sh\nexec '${process.execPath}' '${program}' "$@"\n`;
  mkdirSync(join(folder, 'bin'));
  writeFileSync(join(folder, 'bin/postern'), command, { mode: 0o755 });

  const script = [`exec 2>&1\n${before}\n`, ...blocks.map(scriptOf)].join('echo "==="\n');
  const { stdout } = await promisify(execFile)('bash', ['-ec', script], {
    cwd: folder,
    env: { ...env, PATH: `${join(folder, 'bin')}:${process.env.PATH}`, HOME: folder },
  }).catch((failure) => expect.unreachable(failure.stdout));

  const printed = stdout.split('===\n').slice(1);
  for (const [index, { kind, text }] of blocks.entries()) {
    if (kind !== 'text') continue;
    const pattern = text
      .trim()
      .replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
      .replaceAll('…', '.*')
      .replaceAll('\n', '[^]*^');
    expect(printed[index - 1]).toMatch(new RegExp(pattern, 'm'));
  }
}
