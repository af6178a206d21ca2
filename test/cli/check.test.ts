import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { certificateFiles } from '../support/certificate.js';
import { freePort } from '../support/ports.js';
import { setUp, start } from '../support/postern.js';
import { signedIn } from '../web/visitor.js';

async function check(postern: ReturnType<typeof setUp>, ...args: string[]) {
  const { code, stdout } = await postern.run('check', '--json', ...args);
  const findings = JSON.parse(stdout).filter(({ status }) => status !== 'ok');
  return {
    code,
    ...Object.fromEntries(findings.map((each) => [each.check, `${each.status}: ${each.detail}`])),
  };
}

const withCertificate = (daysLeft: number, hostname = 'localhost') =>
  setUp(`[smtp]\nhostname = "${hostname}"\ncertificate = "cert.pem"\nkey = "key.pem"`, {
    files: certificateFiles(daysLeft),
  });

describe('check', () => {
  test('passes a tracker that works, and sends its relay nothing', async () => {
    const relay = await start();
    const postern = setUp(`[outgoing]\nrelay = "smtp://${relay.place('SMTP')}"`);
    await postern.json('tracker-key', 'generate');
    expect(await check(postern)).toEqual({ code: 0 });
    expect((await postern.run('check')).stdout).toMatch(/^relay +ok +127\.0\.0\.1:\d+ answers$/m);
    expect(await relay.json('mail', 'list')).toEqual([]);
  });

  test('stops at a configuration that it cannot read', async () => {
    expect(await check(setUp('[smtp]\nlisen = 1'))).toEqual({
      code: 78,
      configuration: expect.stringContaining('smtp.listen'),
    });
    expect(await check(setUp('[imap.a]\nhost = "127.0.0.1"\nuser = "a"'))).toEqual({
      code: 78,
      configuration: 'failed: imap.a needs either password or token_url',
    });
  });

  test('fails an address whose values name a user who does not exist', async () => {
    const postern = setUp('[addresses."tracker@localhost"]\nproperties = { nosy = ["sam"] }');
    expect(await check(postern)).toEqual({ code: 78, addresses: expect.stringMatching(/nosy.*"sam"/) });
    await postern.addUser('sam@example.org');
    expect(await check(postern)).toEqual({ code: 0 });
  });

  test('names every other fault in one run', async () => {
    const toml = `[tracker]\ntemplates = "own"\n[smtp]\ncertificate = "junk"\nkey = "junk"
      [outgoing]\nrelay = "smtp://127.0.0.1:${await freePort()}"\ndkim_selector = "s"\ndkim_key = "junk"`;
    const postern = setUp(toml, {
      files: { junk: 'junk', 'own/mail/help.txt': '{% if' },
      env: { POSTERN_DATABASE_URL: 'postgres://postern@/postern?host=/nonexistent' },
    });
    expect(await check(postern)).toEqual({
      code: 78,
      templates: expect.stringMatching(/^failed: .*help.txt/),
      certificate: expect.stringMatching(/^failed: smtp.certificate/),
      keys: expect.stringMatching(/^failed: outgoing.dkim_key/),
      relay: expect.stringMatching(/^failed: .*ECONNREFUSED/),
      database: expect.stringMatching(/^failed: the database is unavailable/),
    });
  });

  test('warns of a certificate for another name or near its end, and fails one that has expired', async () => {
    expect(await check(withCertificate(60))).toEqual({ code: 0 });
    expect(await check(withCertificate(60, 'mx.example.org'))).toEqual({
      code: 0,
      certificate: 'warning: it is not for mx.example.org',
    });
    expect(await check(withCertificate(3))).toEqual({
      code: 0,
      certificate: expect.stringMatching(/^warning/),
    });
    expect(await check(withCertificate(-3))).toEqual({
      code: 78,
      certificate: expect.stringMatching(/expired/),
    });
  });

  test('warns of held mail and of roles that are gone', async () => {
    const postern = setUp();
    await postern.deliver();
    await postern.sql(
      `update mails set outcome = 'held'; update users set roles = '{Gone}' where username like '%@%'`,
    );
    expect(await check(postern)).toEqual({
      code: 0,
      store: 'warning: users have the role Gone, which is not configured',
      queues: 'warning: held mails: 1',
    });
  });

  test('counts as held the mail that /held offers, and none that was discarded', async () => {
    const postern = await start('[tracker]\nauditors = ["broken.mjs"]', {
      files: { 'broken.mjs': 'export default () => { throw new Error("broken"); };' },
    });
    for (const subject of ['One', 'Two', 'Three']) await postern.send({ subject });
    await postern.json('mail', 'discard', (await postern.json('mail', 'list'))[0].id);
    const page = await (await signedIn(postern, 'admin')).open('/held?outcome=held');
    expect(page.items).toHaveLength(2);
    expect(page.text).toContain('Held 2');
    expect(await check(postern)).toEqual({ code: 0, queues: 'warning: held mails: 2' });
  });

  test.for([
    [`delete from users where username = 'anonymous'`, 'built-in users that are missing: anonymous'],
    ['delete from files; delete from journal', 'items without their first journal entry: issue1'],
    ['delete from counters', 'items numbered past their counter: issue1'],
    [
      `update items set properties = properties || '{"nosy": ["ghost"]}'`,
      'creator or nosy is no user: issue1',
    ],
    [`update journal set author = 'ghost'`, 'journal entries whose author is no user'],
    ['delete from mails', 'journal entries whose mail is not in the log'],
    ['delete from blobs where length(key) = 64', 'files whose content is missing or cut: file1'],
    [`update blobs set bytes = 'ABC' where length(key) = 64`, 'files whose content has changed: file1'],
    [`update blobs set bytes = '' where length(key) < 64`, 'mails whose raw bytes are missing or cut'],
    [`update mails set item = 'gone'`, 'accepted mails without their item'],
    [`update threads set item = 'gone'`, 'threads without their item'],
    [`update outbox set entry = 'gone'`, 'outbox rows without their journal entry'],
  ])('finds the damage of: %s', async ([damage, finding]) => {
    const postern = setUp();
    await postern.deliver({ files: [{ name: 'a.bin', content: 'abc' }] });
    await postern.sql(damage);
    expect(await check(postern, '--deep')).toMatchObject({
      code: 65,
      store: expect.stringContaining(finding),
    });
  });
});

describe('init', () => {
  test('writes a configuration that passes the check, and never overwrites one', async () => {
    const postern = setUp('# mine');
    expect(await postern.run('init')).toMatchObject({
      code: 73,
      stderr: expect.stringContaining('exists already'),
    });
    expect(readFileSync(join(postern.folder, 'postern.toml'), 'utf8')).toBe('# mine');

    expect((await postern.run('init', '--config', 'new.toml')).code).toBe(0);
    expect(await check(postern, '--config', 'new.toml')).toEqual({ code: 0 });
  });

  test('shows only settings that are valid once their # is removed', async () => {
    const everything = readFileSync('config/postern.example.toml', 'utf8').replace(/^#(?=\S| {2})/gm, '');
    expect(await setUp(everything).json('role', 'list')).toContainEqual(
      expect.objectContaining({ name: 'Maintainer' }),
    );
  });
});
