import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { helpDesk, sam } from '../support/desk.js';
import { alice, bob, mail, multipart, textEntity } from '../support/mail.js';
import { start } from '../support/postern.js';
import { signedIn } from '../web/visitor.js';

const SECRET = 'My password is hunter22, please keep it to yourself.';

/** All that removal could touch. */
const contentsOf = ({ sql }) =>
  Promise.all(
    ['items', 'journal', 'files', 'blobs', 'mails', 'users', 'addresses', 'removals'].map((table) =>
      sql(`select ${table}::text from ${table} order by 1`),
    ),
  );

test('words that are nowhere cost no file, however large', async () => {
  const postern = await start();
  const evidence = mail({ files: [{ name: 'video.mp4', content: randomBytes(26_000_000) }] });
  const entity = multipart(
    'mixed',
    textEntity('See this.'),
    `Content-Type: message/rfc822; name=evidence.eml\n\n${evidence}`,
  );
  expect(await postern.send({ from: bob, entity })).toMatch(/^250/);
  expect(await postern.run('issue', 'redact', '1', '--text', 'words that are nowhere')).toMatchObject({
    code: 65,
    stderr: expect.stringContaining('file1'),
  });
  expect((await postern.show()).files[0].size).toBeGreaterThan(35_000_000);
  expect(await postern.sql('select pruned from mails')).toEqual([{ pruned: false }]);
});

test('what cannot be searched is kept, and named', async () => {
  const desk = await helpDesk();
  await desk.send({ subject: '[issue1]', text: SECRET });
  await desk.proved(sam, { files: [{ name: 'log.gz', content: gzipSync(SECRET.repeat(20)) }] });
  const { stdout } = await desk.run('issue', 'redact', '1', '--text', 'hunter22');
  expect(stdout).toMatch(/It may still be in:\n {2}file1 of issue1 \(log\.gz\): .*cannot be searched/);
  expect((await desk.show()).files).toMatchObject([{ name: 'log.gz' }]);
});

describe.each([
  ['/issue1/redact', ['issue', 'redact', '1', '--text', 'hunter22']],
  ['/issue1/messages/', ['issue', 'redact', '1', '--message', '2']],
  ['/file1/delete', ['file', 'delete', 'file1']],
  ['/issue1/delete', ['issue', 'delete', '1']],
  [`/users/${alice}/erase`, ['user', 'erase', alice, '--yes']],
])('before %s', (path, command) => {
  async function withHeldReply() {
    const desk = await helpDesk('[outgoing]\npaused = true');
    const files = [{ name: 'login.bin', content: Buffer.from(`\0\x01${SECRET}`) }];
    await desk.send({ subject: '[issue1] Payroll', text: SECRET, files });
    await desk.send({
      from: bob,
      subject: 'Re: [issue1] Payroll',
      text: `Me too.\n\n${alice} wrote:\n> ${SECRET}`,
      files,
      headers: { 'X-Spam-Flag': 'YES' },
    });
    const { id } = (await desk.json('mail', 'list')).at(-1);
    return { desk, heldId: id, admin: await signedIn(desk, 'admin') };
  }

  test('a dry run changes nothing, and says what the real one then does', async () => {
    const { desk, heldId } = await withHeldReply();
    await expect.poll(() => desk.sql('select from users where words is null')).toEqual([]);
    const before = await contentsOf(desk);
    const planned = await desk.json(...command, '--dry-run');
    const { stdout } = await desk.run(...command, '--dry-run');
    expect(await contentsOf(desk)).toEqual(before);
    expect(planned).toMatchObject({ dryRun: true, deletedFiles: ['file1'], lost: [{ id: heldId }] });
    expect(stdout).toMatch(new RegExp(`login\\.bin[^]*would be lost with it:\\n  mail ${heldId}`));

    const { messages, deletedFiles, changedFiles, rawMails, lost } = planned;
    expect(await desk.json(...command)).toMatchObject({
      messages,
      deletedFiles,
      changedFiles,
      rawMails,
      lost,
    });
    expect((await desk.run('mail', 'retry', heldId, '--release')).code).not.toBe(0);
  });

  test('the page lists what will go', async () => {
    const { desk, admin } = await withHeldReply();
    const item = await admin.open('/issue1');
    const [{ id }] = await desk.sql('select id from journal where text = $1', [SECRET]);
    const page = path.endsWith('redact')
      ? await item.submit(path, { 'redact.text': 'hunter22' })
      : await admin.open(path.endsWith('/') ? `${path}${id}/delete` : path);
    expect(page.text).toMatch(new RegExp(`This is deleted.*login\\.bin.*is lost with it.*${bob}`));
    expect((await desk.show()).files).toHaveLength(1);
  });
});

test('spam that is undone gets back the mail that waited to go out, and the mail that was held', async () => {
  const desk = await helpDesk();
  await desk.sent();
  await desk.sql(`alter table outbox alter due set default 'infinity'`);
  await desk.send({ from: bob, subject: 'Not spam at all' });
  await desk.json('issue', 'spam', '2');
  await desk.send({ from: bob, subject: '[issue2]', text: 'Is anyone there?' });
  await desk.sql(`update outbox set due = now() where state = 'pending'`);
  expect(await desk.sentTo(bob)).toEqual([]);

  expect(await desk.json('issue', 'spam', '--undo', '2')).toMatchObject({ released: { length: 1 } });
  expect(await desk.sentTo(bob)).toMatchObject([{ subject: expect.stringContaining('Not spam at all') }]);
  expect(await desk.lastMessage('issue2')).toMatchObject({ text: 'Is anyone there?' });
});

test("a removed message's subject that is a part of the title costs nobody else their mail", async () => {
  const postern = await start();
  const subject = '[issue1] Printer broken on floor two';
  await postern.send({ subject: 'Printer broken on floor two' });
  await postern.send({ from: bob, subject: '[issue1] Printer broken', text: SECRET });
  await postern.send({ subject: `Re: ${subject}`, text: 'Any news?', headers: { 'X-Spam-Flag': 'YES' } });
  expect(await postern.json('issue', 'redact', '1', '--message', '2')).toMatchObject({
    rawMails: 1,
    lost: [],
  });
  expect((await postern.json('mail', 'list')).at(-1)).toMatchObject({
    subject: `Re: ${subject}`,
    pruned: false,
  });
});
