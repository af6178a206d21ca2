import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { alice, bob, eve, mail, type MailFields } from '../support/mail.js';
import { setUp } from '../support/postern.js';
import { program } from '../support/spawned.js';

const fromLine = (sender = alice) => `From ${sender}  Mon Mar  2 09:00:00 2026\n`;
const unix = (fields: MailFields) => mail(fields).replaceAll('\r\n', '\n');
const mbox = (...mails: MailFields[]) => mails.map((fields) => `${fromLine()}${unix(fields)}\n`).join('');
const dated = (day: number) => ({ Date: `${day} Mar 2020 12:00:00 +0000` });
const patch = `See the patch.\n\n${fromLine('0f3a')}From: ${bob}\nSubject: [PATCH]\n\n>From now on it works.`;

async function deliverAll(postern: ReturnType<typeof setUp>, ...args: string[]) {
  const { code, stdout } = await postern.run('deliver', '--json', ...args);
  const lines = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return { code, lines, outcomes: lines.map(({ outcome, item }) => [outcome, item].join(' ').trim()) };
}

describe("as a mail server's pipe", () => {
  test('a mail is one mail, whatever From lines its body has', async () => {
    const postern = setUp();
    expect(await postern.deliver(fromLine() + unix({ text: patch }))).toMatchObject({ outcome: 'created' });
    expect((await postern.show()).messages).toMatchObject([{ text: patch }]);
  });

  test('the envelope sender comes from --from, the From line or Return-Path, and the null sender gets no answer', async () => {
    const postern = setUp();
    const returned = (path: string) => ({ headers: { 'Return-Path': path } });
    await postern.deliver(fromLine('MAILER-DAEMON') + unix({}));
    await postern.deliver(returned('<>'));
    expect(await postern.sent()).toEqual([]);

    await postern.deliver(fromLine(bob) + unix(returned(`<${eve}>`)));
    await postern.deliver(returned(`<${eve}>`));
    await postern.deliver(fromLine(bob) + unix({}), '--from', alice);
    const senders = await postern.sql(`select envelope ->> 'from' as sender from mails order by id`);
    expect(senders.map((row) => row.sender)).toEqual(['', '', bob, eve, alice]);
  });

  test('a refusal is 77 with its reason, and what is no mail is 65', async () => {
    const postern = setUp('[roles.Anonymous]\npermissions = []');
    expect(await postern.pipe(mail(), 'deliver')).toMatchObject({
      code: 77,
      stderr: expect.stringContaining('Permission denied'),
    });
    expect(await postern.pipe('%PDF-1.7', 'deliver')).toMatchObject({ code: 65 });
  });

  test.for([
    ['a misspelt setting', '[smtp]\nlisen = 1', [], /smtp.listen/],
    ['a missing configuration', '', ['--config', 'gone.toml'], /gone.toml/],
    ['an auditor that does not load', '[tracker]\nauditors = ["gone.js"]', [], /gone.js/],
    ['an auditor that crashes the process', '[tracker]\nauditors = ["crash.mjs"]', [], /out of the blue/],
    ['an unknown option', '', ['--clas', 'issue'], /--clas/],
    ['an unknown class', '', ['-c', 'isue'], /-c: .*isue/],
    ['an unknown property', '', ['-S', 'prio=bug'], /-S: .*"prio".*priority/],
    ['a bad value', '', ['-S', 'issue.priority=soon'], /-S: .*critical, urgent/],
    ['an unknown user', '', ['-S', 'nosy=+nobody'], /-S: .*nobody/],
    ['an unknown item', '', ['-S', 'superseder=9'], /-S: .*the issue "9"/],
  ] as const)('%s delays the mail', async ([, toml, args, message]) => {
    const crash = `export default () => new Promise(() => setImmediate(() => { throw new Error('out of the blue'); }));`;
    const postern = setUp(toml, { spawned: true, files: { 'crash.mjs': crash } });
    expect(await postern.pipe(mail(), 'deliver', ...args)).toMatchObject({
      code: 75,
      stderr: expect.stringMatching(message),
    });
  });

  test('so does an assignee who lacks Assign, on a reply too', async () => {
    const postern = setUp();
    await postern.deliver();
    const reply = await postern.pipe(mail({ subject: '[issue1]' }), 'deliver', '-S', `assignedto=${alice}`);
    expect(reply).toMatchObject({ code: 75, stderr: expect.stringContaining('does not hold Assign') });
  });

  test('a database that is away delays the mail', async () => {
    const postern = setUp('', {
      env: { POSTERN_DATABASE_URL: 'postgres://postern@/postern?host=/nonexistent' },
    });
    expect(await postern.pipe(mail(), 'deliver')).toMatchObject({ code: 75 });
  });

  test('a person who names a file, or asks for a dry run, gets the exact exit code', async () => {
    const postern = setUp('', { files: { 'a.eml': mail(), 'bad.toml': 'nonsense = 1' } });
    expect((await postern.run('deliver', 'a.eml', '-c', 'isue')).code).toBe(64);
    expect((await postern.run('deliver', 'a.eml', '--clas')).code).toBe(64);
    expect((await postern.pipe(mail(), 'deliver', '--dry-run', '--config', 'bad.toml')).code).toBe(78);
  });

  test("-c and -S work as roundup-mailgw's", async () => {
    const postern = setUp('[tracker]\npreset = "extended"');
    const options = [
      '-c',
      'support',
      '-S',
      'support.priority=urgent;issue.priority=wish',
      '-S',
      'status=testing',
    ];
    expect(await postern.deliver({}, ...options)).toMatchObject({ item: 'support1' });
    expect(await postern.show('support1')).toMatchObject({ priority: 'urgent', status: 'testing' });
  });

  test('a mail to two of our addresses is still one line', async () => {
    const postern = setUp('[addresses."bugs@localhost"]');
    expect(await postern.deliver({ cc: 'bugs@localhost' })).toMatchObject({
      item: 'issue1',
      others: [{ item: 'issue2' }],
    });
  });

  test('half a gigabyte is refused without being held in memory', async () => {
    const peak = `process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS));`;
    const { folder, env, json } = setUp('[limits]\nmessage_bytes = 100000', { files: { 'peak.cjs': peak } });
    const child = spawn(process.execPath, ['-r', './peak.cjs', program, 'deliver'], { cwd: folder, env });
    Readable.from([mail(), ...Array(512).fill(Buffer.alloc(2 ** 20, 'x'))]).pipe(child.stdin);

    const [errors, [code]] = await Promise.all([text(child.stderr), once(child, 'close')]);

    expect(code).toBe(77);
    expect(Number(/peak (\d+)/.exec(errors)![1]) / 1024).toBeLessThan(256);
    expect(await json('mail', 'list')).toMatchObject([{ from: alice, reason: 'too-large' }]);
  });
});

describe('of files', () => {
  test('an .eml with a From line is the same mail as without', async () => {
    const raw = unix({ text: patch });
    const postern = setUp('', { files: { 'with.eml': fromLine('MAILER-DAEMON') + raw, 'without.eml': raw } });
    const { outcomes } = await deliverAll(postern, 'with.eml', 'without.eml');
    expect(outcomes).toEqual(['created issue1', 'duplicate issue1']);
    expect(await postern.sent()).toMatchObject([{ to: alice }]);
  });

  test('a file that is missing or no mail stops no other', async () => {
    const postern = setUp('', { files: { 'a.pdf': '%PDF-1.7', 'folder/b.eml': mail() } });
    const { code, lines } = await deliverAll(postern, 'a.pdf', 'gone', 'folder', 'folder/b.eml');
    expect(code).toBe(65);
    expect(lines).toMatchObject([
      { error: expect.stringContaining('PDF') },
      { error: expect.stringContaining('no such file') },
      { error: expect.stringContaining('no Maildir') },
      { outcome: 'created' },
    ]);
  });

  test.for([
    ['LF', '\n'],
    ['CRLF', '\r\n'],
  ])('an mbox with %s gives back each mail as it was, and a second run adds nothing', async ([, end]) => {
    const quoted = 'One.\n>From here\n>>From there\n\nFrom me, unquoted\nNote: this is no header';
    const box = mbox({ id: '<1@a>', text: quoted }, { from: bob, inReplyTo: '<1@a>' }, { subject: 'Other' });
    const postern = setUp('', { files: { box: box.replaceAll('\n', end) } });

    const { code, lines, outcomes } = await deliverAll(postern, 'box');

    expect([code, ...outcomes]).toEqual([0, 'created issue1', 'updated issue1', 'created issue2']);
    expect((await postern.run('mail', 'show', lines[0].id, '--raw')).stdout).toBe(
      unix({ id: '<1@a>', text: quoted.replace(/^>/gm, '') }).replaceAll('\n', end),
    );
    expect((await deliverAll(postern, 'box')).lines.map((line) => line.outcome)).toEqual(
      Array(3).fill('duplicate'),
    );
  });

  test('in an mbox an oversized mail is refused, one past the hourly limit waits, and the rest go in', async () => {
    const box = mbox({ from: eve, text: 'x'.repeat(300_000) }, {}, {}, { from: bob });
    const postern = setUp('[limits]\nmessage_bytes = 10000\nsender_messages_per_hour = 1', {
      files: { box },
    });
    const { code, lines } = await deliverAll(postern, 'box');
    expect(code).toBe(75);
    expect(lines).toMatchObject([
      { source: 'box:1', reason: 'too-large' },
      { outcome: 'created' },
      { outcome: 'deferred' },
      { outcome: 'created' },
    ]);
  });

  test('an archive is filed by its own dates, past the hourly limit, and nobody is told', async () => {
    const newestFirst = mbox(
      { inReplyTo: '<1@a>', text: 'Third.', headers: dated(3) },
      { from: bob, inReplyTo: '<1@a>', text: 'Second.', headers: dated(2) },
      { id: '<1@a>', text: 'First.', headers: dated(1) },
    );
    const postern = setUp('[limits]\nsender_messages_per_hour = 1', { files: { 'old.mbox': newestFirst } });

    expect((await deliverAll(postern, 'old.mbox', '--archive')).code).toBe(0);

    expect((await postern.show()).messages.map((each) => each.text)).toEqual(['First.', 'Second.', 'Third.']);
    expect(await postern.sql('select creation, activity from items')).toEqual([
      { creation: new Date(dated(1).Date), activity: new Date(dated(3).Date) },
    ]);
    expect(await postern.sql('select id from outbox')).toEqual([]);
  });

  test('a Maildir goes by date, with a parent before a reply whose clock is wrong', async () => {
    const files = {
      'box/new/1': mail({ from: bob, id: '<2@a>', inReplyTo: '<1@a>', headers: dated(2) }),
      'box/cur/2:2,S': mail({ id: '<1@a>', headers: dated(5) }),
      'box/cur/3:2,S': mail({ subject: 'Oldest', headers: dated(1) }),
      'box/cur/4:2,ST': mail({ subject: 'Deleted' }),
      'box/new/5': mail({ id: '<hen@a>', inReplyTo: '<egg@a>', headers: dated(8) }),
      'box/new/6': mail({ id: '<egg@a>', inReplyTo: '<hen@a>', headers: dated(9) }),
      'box/tmp/7': 'From: half',
    };
    const postern = setUp('', { files });
    const { lines } = await deliverAll(postern, 'box');
    expect(lines.map((line) => line.source.slice(8, 9))).toEqual(['3', '2', '1', '6', '5']);
    expect(await postern.show('issue2')).toMatchObject({ creator: alice, nosy: [alice, bob] });
  });

  test('an mbox in which no mail could be told from the next is refused, with the cause', async () => {
    const box = mbox({}, {});
    const postern = setUp('', {
      files: { mac: box.replaceAll('\n', '\r'), wide: Buffer.from(`\ufeff${box}`, 'utf16le') },
    });
    expect(await deliverAll(postern, 'mac', 'wide')).toMatchObject({
      code: 65,
      lines: [{ error: expect.stringContaining('bare CR') }, { error: expect.stringContaining('UTF-16') }],
    });
  });

  test('an import stops when the database fails, so that no reply gets in before its parent', async () => {
    const postern = setUp('', { files: { box: mbox({}, { subject: 'Fails' }, {}) } });
    await postern.json('mail', 'list');
    await postern.sql(`create function fail() returns trigger language plpgsql as $$ begin raise disk_full; end $$;
      create trigger fail before insert on mails for each row when (new.subject = 'Fails') execute function fail()`);
    expect(await deliverAll(postern, 'box')).toMatchObject({
      code: 75,
      outcomes: ['created issue1', 'deferred'],
    });
  });

  test('an mbox may come through a named pipe', async () => {
    const postern = setUp();
    execFileSync('mkfifo', [join(postern.folder, 'fifo')]);
    createWriteStream(join(postern.folder, 'fifo')).end(mbox({}, {}));
    expect((await deliverAll(postern, 'fifo')).outcomes).toEqual(['created issue1', 'created issue2']);
  });
});
