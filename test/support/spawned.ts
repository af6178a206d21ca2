import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';

export const program = resolve(JSON.parse(readFileSync('package.json', 'utf8')).bin.postern);

export interface Shell {
  cwd: string;
  env: Record<string, string | undefined>;
}

/** Runs the built command as an operator does: each call is a process. */
export function spawning(shell: Shell, command = [process.execPath, program], uid?: number) {
  const [executable, ...lead] = command;
  const launch = (args: string[]) => spawn(executable!, [...lead, ...args], { ...shell, uid, gid: uid });

  async function run(input: string | Buffer, args: string[]) {
    const child = launch(args);
    child.stdin.on('error', () => undefined).end(input);
    const [stdout, stderr, [code]] = await Promise.all([
      buffer(child.stdout),
      buffer(child.stderr),
      once(child, 'close'),
    ]);
    return { code, stdout, stderr };
  }

  async function serve() {
    const child = launch(['serve']);
    let [banner, errors] = ['', ''];
    child.stderr.setEncoding('utf8').on('data', (text) => (errors += text));
    const ended = once(child, 'close').then(([code]) => code);
    const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
      child.kill(signal);
      return ended;
    };
    onTestFinished(async () => void (await stop()));
    await new Promise<void>((ready, fail) => {
      child.stdout.on('data', (text) => (banner += text).includes('first-mail.eml') && ready());
      void ended.then((code) => fail(new Error(`postern serve ended with ${code}: ${errors}`)));
    });

    const log = () =>
      errors
        .split('\n')
        .filter((line) => /^{.*}$/.test(line))
        .map((line) => JSON.parse(line));
    return {
      child,
      banner,
      place: (label: string) => new RegExp(`^ +${label} +(.+)$`, 'm').exec(banner)?.[1] ?? '',
      log,
      stop,
      /** Sends SIGHUP, and gives the log line that tells how it went. */
      async reload() {
        const reloads = () => log().filter(({ msg }) => msg.includes('reload'));
        const before = reloads().length;
        child.kill('SIGHUP');
        await expect.poll(reloads).toHaveLength(before + 1);
        return reloads().at(-1);
      },
    };
  }

  return { run, serve };
}
