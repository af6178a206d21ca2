import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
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
import { dirname, join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { simpleParser } from 'mailparser';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { mail, type MailFields } from './mail.js';
import { dial } from './smtp.js';

export const program = resolve(JSON.parse(readFileSync('package.json', 'utf8')).bin.postern);

interface Options {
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
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A tracker with this configuration and an empty database. Its daemon does not run yet. */
export function setUp(
  toml = '',
  { embedded = false, env: extra = {}, files = {}, command, uid }: Options = {},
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

  function write(name: string, content: string | Buffer) {
    const file = join(folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
    return file;
  }
  for (const [name, content] of Object.entries({ 'postern.toml': toml, ...files })) write(name, content);

  const [executable, ...lead] = command ?? [process.execPath, program];
  const launch = (args: string[]) =>
    spawn(executable!, [...lead, ...args], { cwd: folder, env, uid, gid: uid });

  async function pipe(input: string | Buffer, ...args: string[]) {
    const child = launch(args);
    child.stdin.on('error', () => undefined).end(input);
    const [bytes, errors, [code]] = await Promise.all([
      buffer(child.stdout),
      buffer(child.stderr),
      once(child, 'close'),
    ]);
    return { code, bytes, stdout: bytes.toString(), stderr: errors.toString() };
  }
  const run = (...args: string[]) => pipe('', ...args);

  /** Runs a command that must succeed. */
  async function json(...args: string[]) {
    const { code, stdout, stderr } = await run(...args, '--json');
    expect({ code, stderr }).toMatchObject({ code: 0 });
    return JSON.parse(stdout);
  }

  async function sql(text: string, values?: unknown[]) {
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
    serve: () => serve(launch(['serve'])),
  };
}

const rawOf = (given: MailFields | string | Buffer) =>
  typeof given === 'string' || Buffer.isBuffer(given) ? given : mail(given);

export async function parseSent(raw: Buffer) {
  const parsed = await simpleParser(raw, { skipTextToHtml: true });
  const row = Number(/\.(\d+)\.[0-9a-f]{32}\./.exec(parsed.messageId ?? '')?.[1]);
  return { ...parsed, raw, row, headers: parsed.headers, to: [parsed.to].flat()[0]?.value[0]?.address };
}

async function serve(child: ReturnType<typeof spawn>) {
  let [banner, errors] = ['', ''];
  child.stderr!.setEncoding('utf8').on('data', (text) => (errors += text));
  const ended = once(child, 'close').then(([code]) => code);
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(async () => void (await stop()));
  await new Promise<void>((ready, fail) => {
    child.stdout!.on('data', (text) => (banner += text).includes('first-mail.eml') && ready());
    void ended.then((code) => fail(new Error(`postern serve ended with ${code}: ${errors}`)));
  });

  const place = (label: string) => new RegExp(`^ +${label} +(.+)$`, 'm').exec(banner)?.[1] ?? '';
  const endpoint = (label: string) => ({ host: '127.0.0.1', port: Number(place(label).split(':').at(-1)) });
  const log = () =>
    errors
      .split('\n')
      .filter((line) => /^{.*}$/.test(line))
      .map((line) => JSON.parse(line));
  return {
    child,
    banner,
    place,
    endpoint,
    smtp: endpoint('SMTP'),
    web: place('Web'),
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
