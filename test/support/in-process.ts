import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { whenDone } from './cleanup.js';
import { runCommand } from '../../dist/cli/run.js';
import { loadConfig } from '../../dist/config/load.js';
import { startDaemon } from '../../dist/daemon/daemon.js';
import type { Shell } from './spawned.js';
import { keepConnectionsWarm } from './warm-connections.js';

keepConnectionsWarm();

let lastTurn: Promise<unknown> = Promise.resolve();

/** Lends the working folder, and any properties of `process`, to one piece of work at a time. */
function borrowingProcess<T>(cwd: string, standIns: object, work: () => Promise<T>) {
  const turn = lastTurn.then(async () => {
    const home = process.cwd();
    const originals = Object.keys(standIns).map(
      (name) => [name, Object.getOwnPropertyDescriptor(process, name)!] as const,
    );
    const handlers = process.listeners('uncaughtException');
    for (const [name, value] of Object.entries(standIns))
      Object.defineProperty(process, name, { value, configurable: true });
    process.chdir(cwd);
    try {
      return await work();
    } finally {
      process.chdir(home);
      process.exitCode = undefined;
      for (const [name, descriptor] of originals) Object.defineProperty(process, name, descriptor);
      for (const handler of process.listeners('uncaughtException'))
        if (!handlers.includes(handler)) process.off('uncaughtException', handler);
    }
  });
  lastTurn = turn.catch(() => undefined);
  return turn;
}

/**
 * Runs the built commands and daemon inside the test's process, which saves half a second for each.
 * Sockets, files and Postgres are as real as they are for a spawned one.
 */
export function inProcess({ cwd, env }: Shell) {
  async function run(input: string | Buffer, args: string[]) {
    const [stdout, stderr] = [new PassThrough(), new PassThrough()];
    const output = Promise.all([buffer(stdout), buffer(stderr)]);
    const stdin = Readable.from([Buffer.from(input)], { objectMode: false });
    const code = await borrowingProcess(cwd, { env, stdin, stdout, stderr }, async () => {
      await runCommand(args);
      return process.exitCode ?? 0;
    });
    stdout.end();
    stderr.end();
    const [printed, warned] = await output;
    return { code, stdout: printed, stderr: warned };
  }

  async function serve() {
    const lines: string[] = [];
    const daemon = await borrowingProcess(cwd, { env }, () =>
      startDaemon(() => loadConfig({}), { write: (line) => lines.push(line) }),
    );
    let stopped: Promise<void> | undefined;
    const stop = () => (stopped ??= daemon.stop());
    whenDone(stop);
    const log = () => lines.map((line) => JSON.parse(line));
    return {
      place: (label: string) => daemon.places.find(([name]) => name === label)?.[1] ?? '',
      log,
      stop,
      /** Gives the log line that tells how it went. */
      async reload() {
        await borrowingProcess(cwd, { env }, daemon.reload);
        return log().findLast(({ msg }) => msg.includes('reload'));
      },
    };
  }

  return { run, serve };
}
