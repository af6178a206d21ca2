import { randomBytes } from 'node:crypto';
import {
  chownSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { simpleParser } from 'mailparser';
import pg from 'pg';
import { expect } from 'vitest';
import { whenDone } from './cleanup.js';
import { inProcess } from './in-process.js';
import { mail, type MailFields } from './mail.js';
import { dial } from './smtp.js';
import { spawning } from './spawned.js';

interface Options {
  /** Run each command and the daemon as a process, for tests of signals, exit codes, start-up and races. */
  spawned?: boolean;
  /** Use the data folder's own Postgres, not the one that the tests share. */
  embedded?: boolean;
  env?: Record<string, string>;
  /** Another installation's command, and the account to run it as. */
  command?: string[];
  uid?: number;
  /** Written beside the configuration. */
  files?: Record<string, string | Buffer>;
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'postern-test-'));
  whenDone(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A tracker with this configuration and an empty database. Its daemon does not run yet. */
export function setUp(
  toml = '',
  {
    spawned = Boolean(process.env.TEST_SPAWNED),
    embedded = false,
    env: extra = {},
    files = {},
    command,
    uid,
  }: Options = {},
) {
  const folder = scratchFolder();
  if (uid !== undefined) chownSync(folder, uid, uid);
  const schema = `test_${randomBytes(8).toString('hex')}`;
  const env: Record<string, string | undefined> = {
    PATH: process.env.PATH,
    TZ: 'UTC',
    POSTERN_DATA_DIR: join(folder, 'data'),
    POSTERN_DATABASE_URL: embedded ? undefined : process.env.TEST_DATABASE_URL,
    POSTERN_DATABASE_SCHEMA: schema,
    POSTERN_SMTP_LISTEN: '127.0.0.1:0',
    POSTERN_WEB_LISTEN: '127.0.0.1:0',
    ...extra,
  };

  function write(name: string, content: string | Buffer, mode?: number) {
    const file = join(folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content, { mode });
    return file;
  }
  for (const [name, content] of Object.entries({ 'postern.toml': toml, ...files })) write(name, content);

  const shell = { cwd: folder, env };
  const postern = spawned || embedded || command ? spawning(shell, command, uid) : inProcess(shell);

  async function pipe(input: string | Buffer, ...args: string[]) {
    const { code, stdout, stderr } = await postern.run(input, args);
    return { code, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  }
  const run = (...args: string[]) => pipe('', ...args);

  /** Runs a command that must succeed. */
  async function json(...args: string[]) {
    const { code, stdout, stderr } = await run(...args, '--json');
    expect(code, `${args.join(' ')}: ${stderr}`).toBe(0);
    return JSON.parse(stdout);
  }

  // Registered first, so it runs after the daemon has stopped. Schemas that pile up slow every later test.
  const shared = new pg.Pool({
    connectionString: process.env.TEST_DATABASE_URL,
    onConnect: (client) => client.query(`set search_path = ${schema}`),
  });
  whenDone(async () => {
    await shared.query(`drop schema if exists ${schema} cascade`);
    await shared.end();
  });

  async function sql(text: string, values?: unknown[]) {
    if (env.POSTERN_DATABASE_URL === process.env.TEST_DATABASE_URL)
      return (await shared.query(text, values)).rows;
    const connectionString = env.POSTERN_DATABASE_URL ?? (await json('db', 'url')).url;
    const client = new pg.Client({ connectionString, options: `-c search_path=${schema}` });
    await client.connect();
    return (await client.query(text, values).finally(() => client.end())).rows;
  }

  /** All mail that has gone into the Maildir, once the outbox has nothing due. */
  async function sent() {
    await expect
      .poll(() => sql(`select id from outbox where state = 'pending' and due <= now()`))
      .toEqual([]);
    const maildir = join(env.POSTERN_DATA_DIR!, 'outgoing/new');
    const raws = (existsSync(maildir) ? readdirSync(maildir).sort() : []).map((name) =>
      readFileSync(join(maildir, name)),
    );
    const mails = await Promise.all(raws.map(parseSent));
    return mails.sort((one, other) => one.row - other.row);
  }

  return {
    folder,
    schema,
    env,
    write,
    pipe,
    run,
    json,
    sql,
    sent,
    show: (id = 'issue1', ...args: string[]) => json('issue', 'show', id, ...args),
    /** Adds a user named after the address's local part. */
    addUser: (address: string, ...roles: string[]) =>
      json(
        'user',
        'add',
        address.split('@')[0]!,
        '--address',
        address,
        ...roles.flatMap((role) => ['--role', role]),
      ),
    /** Pipes a mail in, and gives its receipt. */
    async deliver(given: MailFields | string | Buffer = {}, ...args: string[]) {
      return JSON.parse((await pipe(rawOf(given), 'deliver', '--json', ...args)).stdout);
    },
    serve: async () => withEndpoints(await postern.serve()),
  };
}

const rawOf = (given: MailFields | string | Buffer) =>
  typeof given === 'string' || Buffer.isBuffer(given) ? given : mail(given);

export async function parseSent(raw: Buffer) {
  const parsed = await simpleParser(raw, { skipTextToHtml: true });
  const row = Number(/\.(\d+)\.[0-9a-f]{32}\./.exec(parsed.messageId ?? '')?.[1]);
  return { ...parsed, raw, row, headers: parsed.headers, to: [parsed.to].flat()[0]?.value[0]?.address };
}

function withEndpoints<Daemon extends { place(label: string): string }>(daemon: Daemon) {
  const endpoint = (label: string) => ({
    host: '127.0.0.1',
    port: Number(daemon.place(label).split(':').at(-1)),
  });
  return {
    ...daemon,
    endpoint,
    smtp: endpoint('SMTP'),
    web: daemon.place('Web'),
    /** Sends a mail over SMTP, and gives the reply. */
    async send(given: MailFields | string | Buffer = {}, envelope: { from?: string; to?: string[] } = {}) {
      const client = await dial(endpoint('SMTP'));
      return client.send(rawOf(given), envelope).finally(client.close);
    },
  };
}

/** A tracker with this configuration, and its daemon running. */
export async function start(toml = '', options: Options = {}) {
  const tracker = setUp(toml, options);
  return { ...tracker, ...(await tracker.serve()) };
}
