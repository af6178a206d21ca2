import { readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { start } from './postern.js';

const auditor = `
import { existsSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
export default async ({ message }) => {
  if (!message?.text.includes('Wait')) return;
  writeFileSync(new URL('waiting-' + Math.random(), import.meta.url), '');
  while (!existsSync(new URL('open', import.meta.url))) await setTimeout(10);
};`;

/** A tracker in which each change whose message says "Wait" is decided, and then waits before its commit. */
export async function startWithGate() {
  const postern = await start('[tracker]\nauditors = ["gate.mjs"]\n[limits]\nauditor_seconds = 100', {
    files: { 'gate.mjs': auditor },
  });
  const waiting = () => readdirSync(postern.folder).filter((name) => name.startsWith('waiting-')).length;
  return {
    ...postern,
    waiting,
    untilWaiting: (count: number) => expect.poll(waiting).toBe(count),
    open: () => postern.write('open', ''),
  };
}
