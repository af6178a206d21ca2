import { readFileSync } from 'node:fs';
import { expect } from 'vitest';

/** The code block of a page under docs/ that starts with this comment, with its places changed to the test's. */
export function documented(page: string, title: string, changes: Record<string, string> = {}) {
  const blocks = readFileSync(`docs/${page}.md`, 'utf8').split(/^```\w*\n/m);
  let block =
    blocks.find((each) => each.startsWith(`# ${title}\n`)) ?? expect.unreachable(`${page} lacks ${title}`);
  for (const [given, wanted] of Object.entries(changes)) {
    expect(block).toContain(given);
    block = block.replaceAll(given, wanted);
  }
  return block;
}
