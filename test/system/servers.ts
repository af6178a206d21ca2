import { execFile, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { chownSync } from 'node:fs';
import { promisify } from 'node:util';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { isRoot, NOBODY } from '../support/installation.js';
import { freePort, isListening } from '../support/ports.js';
import { scratchFolder } from '../support/postern.js';

export const execute = promisify(execFile);

/** Runs a server in the foreground until the test ends. Gives the function that stops it sooner. */
export async function runServer(port: number, [program, ...args]: string[], options: SpawnOptions = {}) {
  const server = spawn(program!, args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  let errors = '';
  server.stderr!.on('data', (text) => (errors += text));
  const ended = once(server, 'exit');
  async function stop() {
    server.kill(options.killSignal);
    await ended;
  }
  onTestFinished(stop);
  await expect.poll(async () => server.exitCode !== null || isListening(port)).toBe(true);
  expect(server.exitCode, errors).toBeNull();
  return stop;
}

/** Debian's Postgres on loopback, with a database whose owner has no further rights. */
export async function debianPostgres() {
  const programs = '/usr/lib/postgresql/15/bin';
  const [folder, port] = [scratchFolder(), await freePort()];
  const account = { cwd: folder, ...(isRoot && { uid: NOBODY, gid: NOBODY }) };
  if (isRoot) chownSync(folder, NOBODY, NOBODY);
  await execute(
    `${programs}/initdb`,
    ['-D', 'data', '-U', 'super', '-A', 'trust', '-E', 'UTF8', '--locale=C.UTF-8', '-N'],
    account,
  );
  const admin = async (statement: string) => {
    const client = new pg.Client(`postgres://super@127.0.0.1:${port}/postgres`);
    await client.connect();
    return (await client.query(statement).finally(() => client.end())).rows;
  };
  async function start() {
    const flags = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', ''];
    const stop = await runServer(port, [`${programs}/postgres`, ...flags], {
      ...account,
      killSignal: 'SIGINT',
    });
    await expect.poll(() => admin('select')).toHaveLength(1);
    return stop;
  }
  const stop = await start();
  await admin('create role postern login');
  await admin('create database postern owner postern');
  return { url: `postgres://postern@127.0.0.1:${port}/postern`, start, stop };
}
