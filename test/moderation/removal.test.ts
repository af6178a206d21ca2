import { describe, expect, test } from 'vitest';
import { helpDesk, sam, sue } from '../support/desk.js';
import { bothVersions, htmlEntity, withPicture } from '../support/html-mail.js';
import { alice, bob, eve, mail } from '../support/mail.js';
import { keyHolder } from '../support/pgp.js';
import { start } from '../support/postern.js';
import { scriptedRelay } from '../support/relay.js';
import { expectGone, tablesWith } from '../support/traces.js';
import { png, signedIn } from '../web/visitor.js';

const base64 = (text: string) => Buffer.from(text).toString('base64');
const quoting = (text: string) => `On Mon, 4 May 2026 at 10:02, Alice wrote:\n${text.replace(/^/gm, '> ')}`;
const linesOf = ({ journal }) =>
  journal.flatMap(({ author, changes }) =>
    changes.flatMap(({ property, to }) => (property === 'moderation' ? `${author} ${to}` : [])),
  );

describe('redacting a text', () => {
  test('removes it from every table and encoding, and a second delivery does not bring it back', async () => {
    const desk = await helpDesk('[outgoing]\npaused = true');
    const subject = '[issue1] Payroll';
    const mails = [
      mail({
        subject: `[issue1] =?utf-8?b?${base64('It is hunter22')}?=`,
        entity: `Content-Transfer-Encoding: base64\n\n${base64('My password is hunter22, OK?')}`,
      }),
      mail({ subject, entity: 'Content-Transfer-Encoding: quoted-printable\n\nAgain: HUNT=\ner22' }),
      mail({
        subject,
        entity: bothVersions('Only in the HTML.', 'Only in the HTML. <i hidden>hun<b>ter</b>22</i>'),
      }),
      mail({
        subject,
        files: [
          { name: 'hunter22.txt', type: 'text/plain', content: 'login: hunter22\n' },
          { name: 'wide.txt', content: Buffer.from('hunter22', 'utf16le') },
          {
            name: 'old.eml',
            type: 'message/rfc822',
            content: mail({ files: [{ name: 'a.txt', content: 'hunter22' }] }),
          },
          { name: 'smoke.png', type: 'image/png', content: png },
        ],
      }),
    ];
    for (const each of [...mails, mails[0]]) await desk.send(each);
    await desk.send({
      subject: `Re: ${subject}`,
      text: 'I am away. You wrote: hunter22',
      headers: { 'Auto-Submitted': 'auto-replied' },
    });
    await desk.send({ subject, text: '/set priority=hunter22' });
    await desk.proved(sam, {
      inReplyTo: '<payroll@example.org>',
      text: `Change it.\n/set title=About hunter22\n\n${quoting('My password is hun\nter22, OK?')}`,
    });
    await desk.proved(sue, {
      subject: 'Re: [issue1] [keyword=hunter22]',
      inReplyTo: '<elsewhere@example.org>',
      to: `${alice}, tracker@localhost`,
    });
    const staff = await signedIn(desk, 'sam');
    expect((await staff.open('/?q=hunter22')).items).toEqual(['issue1']);
    expect(await tablesWith(desk, 'hunter22')).toEqual(
      'blobs files items journal mails outbox search_parts threads'.split(' '),
    );

    expect(await desk.json('issue', 'redact', 'issue1', '--text', 'hunter22', '--as', 'sam')).toMatchObject({
      changedFiles: ['file1'],
      deletedFiles: ['file2', 'file3'],
    });
    for (const each of mails) expect(await desk.send(each)).toMatch(/^250 .*duplicate/);
    expect((await staff.open('/?q=hunter22')).items).toEqual([]);
    expect((await staff.open('/?q=password')).items).toEqual(['issue1']);
    await expectGone(desk, 'hunter22', 'ter22');

    const item = await desk.show();
    expect(item).toMatchObject({
      title: 'About [removed]',
      files: [{ name: '[removed].txt' }, { name: 'smoke.png' }],
    });
    expect(item.messages[1].text).toBe('My password is [removed], OK?');
    expect(linesOf(item)).toEqual(['sam redacted a text']);
    expect((await desk.run('file', 'get', 'file1')).stdout).toBe('login: [removed]\n');
    const [untouched] = await desk.json('mail', 'list');
    expect((await desk.run('mail', 'show', untouched.id, '--raw')).stdout).toContain('It smokes.');
  });

  test('keeps names and statuses valid, and says if the text is not there', async () => {
    const desk = await helpDesk();
    await desk.send({ subject: '[issue1]', text: 'sam left it unread' });
    for (const text of ['sam', 'unread']) await desk.json('issue', 'redact', '1', '--text', text);
    expect(await desk.show()).toMatchObject({
      nosy: [alice, 'sam'],
      status: 'unread',
      messages: [{}, { text: '[removed] left it [removed]' }],
    });
    for (const text of ['absent', 'a'])
      expect((await desk.run('issue', 'redact', '1', '--text', text)).code).toBe(65);
  });
});

test('redacting a message takes its files and the quotations of it along', async () => {
  const desk = await helpDesk();
  const text = 'My card number is 4111 1111, and it\nruns out in May.\nThanks';
  await desk.send({ subject: '[issue1]', text, files: [{ name: 'card.txt', content: 'a scan of it' }] });
  await desk.proved(sam, {
    inReplyTo: '<payroll@example.org>',
    text: `Never send that.\n\n${quoting('My card number is 4111 1111,\nand it runs out in\nMay.\nThanks')}`,
  });
  await desk.json('issue', 'redact', '1', '--message', '2');
  await expectGone(desk, '4111 1111', 'runs out', 'a scan of it', 'card.txt');
  expect((await desk.show()).messages.slice(1)).toMatchObject([
    { text: '[removed]' },
    { text: 'Never send that.', fullText: `Never send that.\n\n${quoting('[removed]')}` },
  ]);
});

test('redacting a message leaves the same file, and the raw mail, of another message', async () => {
  const desk = await helpDesk();
  const files = [{ name: 'log.txt', content: 'the same log' }];
  for (const text of ['First try.', 'Second go.']) await desk.send({ subject: '[issue1]', text, files });
  expect(await desk.json('issue', 'redact', '1', '--message', '3')).toMatchObject({
    deletedFiles: ['file2'],
    rawMails: 1,
  });
  await desk.json('issue', 'redact', '1', '--message', '2');
  await expectGone(desk, 'the same log');
});

test('deleting a file deletes its copies on that item, and leaves those of another', async () => {
  const desk = await helpDesk();
  const entity = withPicture(htmlEntity('See <img src="cid:a">'), 'a', Buffer.from('a passport'));
  for (const subject of ['[issue1]', '[issue1]', 'Another']) await desk.send({ subject, entity });
  await desk.json('file', 'delete', 'file1');
  expect(await desk.show()).toMatchObject({
    files: [],
    messages: [{}, { text: 'See [image: removed]' }, {}],
  });
  expect((await desk.run('file', 'get', 'file2')).stdout).toBe('a passport');
  await desk.json('file', 'delete', 'file2');
  await expectGone(desk, 'a passport');
});

test('a deleted item leaves its number and one journal line', async () => {
  const desk = await helpDesk('[outgoing]\npaused = true\nreply_tokens = true');
  const first = mail({
    from: bob,
    subject: 'Embarrassing',
    text: 'A confession.',
    files: [{ name: 'a.txt', content: 'the proof' }],
  });
  await desk.send(first);
  await desk.proved(sam, { subject: '[issue2]', text: '/note What a confession.' });
  await (await signedIn(desk, 'sam')).open('/?q=confession');
  expect((await desk.run('issue', 'delete', '2', '99')).code).toBe(66);
  expect(await desk.json('issue', 'delete', '2')).toMatchObject({
    deleted: ['issue2'],
    deletedFiles: ['file1'],
  });

  expect(await desk.send(first)).toMatch(/duplicate/);
  await expectGone(desk, 'Embarrassing', 'confess', 'the proof');
  expect((await desk.run('issue', 'show', '2')).code).toBe(66);
  expect(await desk.sql(`select id from issues_v1`)).toEqual([{ id: 'issue1' }]);
  expect(
    await desk.sql(`select author, changes -> 0 ->> 'to' as line from journal_v1 where item = 'issue2'`),
  ).toEqual([{ author: 'admin', line: 'deleted the item' }]);
  expect(await desk.send({ from: bob, subject: 'Re: [issue2] Again' })).toMatch(/created issue3/);
});

test('removal is for moderators, and erasing for admins', async () => {
  const desk = await helpDesk();
  await desk.send({ subject: '[issue1]', files: [{ name: 'a.txt', content: 'a' }] });
  for (const command of [
    'issue redact 1 --text smokes',
    'issue delete 1',
    'issue spam 1',
    'issue merge 1 1',
    'file delete 1',
  ])
    expect((await desk.run(...command.split(' '), '--as', alice)).code, command).toBe(77);
  for (const command of [`user erase ${alice} --yes`, `user export ${alice}`])
    expect((await desk.run(...command.split(' '), '--as', 'sam')).code, command).toBe(77);
  expect((await desk.run('user', 'erase', alice)).code).toBe(64);
  const customer = await signedIn(desk, alice);
  expect((await customer.open('/issue1')).html).not.toMatch(/delete|redact/);
  expect((await customer.open('/issue1/delete')).status).toBe(403);
  expect((await customer.open('/held')).status).toBe(404);
});

test('the pages ask before they remove', async () => {
  const desk = await helpDesk();
  await desk.send({ subject: '[issue1]', text: 'It is hunter22.', files: [{ name: 'a.txt', content: 'a' }] });
  const staff = await signedIn(desk, 'sam');
  const page = await staff.open('/issue1');
  const questions = [
    await page.submit('/redact', { 'redact.text': 'hunter22' }),
    await staff.open('/file1/delete'),
    await page.submit('/messages/'),
  ];
  expect(await desk.show()).toMatchObject({
    files: { length: 1 },
    messages: [{ text: 'It smokes.' }, { text: 'It is hunter22.' }],
  });
  for (const question of questions) expect((await question.submit('/')).text).toContain('It is removed.');
  expect(await desk.show()).toMatchObject({
    files: [],
    messages: [{ text: '[removed]' }, { text: 'It is [removed].' }],
  });
  await (await staff.open('/issue1/delete')).submit('/delete');
  expect(await desk.json('issue', 'list')).toEqual([]);
});

describe('a person', () => {
  async function withBob() {
    const desk = await helpDesk('[outgoing]\nreply_tokens = true');
    const first = mail({
      from: `Bob Birk <${bob}>`,
      subject: 'My divorce',
      id: '<first@mua.example>',
      text: 'Please change my surname.',
      files: [{ name: 'a.txt', content: 'the decree' }],
      headers: (await keyHolder(bob)).autocrypt(bob),
    });
    await desk.send(first);
    await desk.send({ from: bob, subject: '[issue1]', text: '/set title=Refused' });
    await desk.proved(sam, {
      subject: '[issue2]',
      inReplyTo: '<first@mua.example>',
      to: `${bob}, tracker@localhost`,
      text: `Dear Bob Birk, it is done.\n\n${quoting('Please change my surname.')}`,
    });
    await desk.proved(sue, { subject: '[issue2]', text: '/note He pays late.' });
    await desk.proved(sam, { text: `Ask ${bob}, or jim${bob}.\n/set nosy=+${bob}` });
    await signedIn(desk, bob);
    await desk.sent();
    return { desk, first };
  }

  test('is given all that is stored of them, and no note', async () => {
    const { desk } = await withBob();
    const { stdout } = await desk.run('user', 'export', bob);
    const exported = JSON.parse(stdout);
    expect(exported).toMatchObject({
      user: { name: 'Bob Birk', addresses: [bob] },
      keys: { length: 1 },
      items: [
        { id: 'issue1' },
        {
          title: 'My divorce',
          journal: [{ text: 'Please change my surname.', files: [{ base64: base64('the decree') }] }, {}],
        },
      ],
      mails: [{ outcome: 'created' }, { outcome: 'refused' }],
    });
    expect(Buffer.from(exported.mails[0].base64, 'base64').toString()).toContain('Subject: My divorce');
    expect(stdout).not.toContain('pays late');
    const own = await (await signedIn(desk, bob)).request('/account/export');
    expect((await own.json()).items).toEqual(exported.items);
  });

  test("is erased, and others' work stays whole", async () => {
    const { desk, first } = await withBob();
    await (await (await signedIn(desk, 'admin')).open(`/users/${bob}/erase`)).submit('/erase');
    expect(await desk.send(first)).toMatch(/duplicate/);
    expect((await desk.show('issue1')).messages[1].text).toBe(`Ask [removed], or jim${bob}.`);
    await desk.json('issue', 'redact', '1', '--text', `jim${bob}`);
    await expectGone(desk, bob, 'Birk', 'divorce', 'surname', 'the decree', 'PUBLIC KEY');
    expect(await desk.show('issue2')).toMatchObject({
      creator: expect.stringMatching(/^erased-/),
      nosy: ['sam', 'sue'],
      messages: [{ text: '[removed]' }, { text: 'Dear [removed], it is done.' }, { text: 'He pays late.' }],
    });
    expect(await desk.send({ from: bob })).toMatch(/created issue3/);
    for (const name of ['admin', 'anonymous', eve])
      expect((await desk.run('user', 'erase', name, '--yes')).code).not.toBe(0);
  });
});

test('a text is found where HTML, JSON or a URL has escaped it', async () => {
  const desk = await helpDesk();
  const content = 'Zq7p&auml;ss&amp;"9 Zq7p&#228;ss&#x26;&quot;9 Zq7p\\u00e4ss&\\"9 Zq7p%C3%A4ss&%229';
  await desk.send({ subject: '[issue1]', files: [{ name: 'dump.txt', content }] });
  await desk.json('issue', 'redact', '1', '--text', 'Zq7päss&"9');
  expect((await desk.run('file', 'get', 'file1')).stdout).toBe(Array(4).fill('[removed]').join(' '));
  await desk.send({ subject: '[issue1]', text: '密'.repeat(1000) });
  await desk.json('issue', 'redact', '1', '--text', '密'.repeat(1000));
  await expectGone(desk, 'Zq7p', '密密');
});

test('mail that was turned away does not bring removed words back either', async () => {
  const desk = await helpDesk();
  const fields = { subject: 'Re: [issue1] hunter22', text: 'It is hunter22.' };
  const mails = [
    mail(fields),
    mail({ ...fields, headers: { 'X-Spam-Flag': 'YES' } }),
    mail({ ...fields, headers: { 'Auto-Submitted': 'auto-replied' } }),
    mail({ ...fields, text: '/set priority=hunter22' }),
  ];
  for (const each of mails) await desk.send(each);
  await desk.json('issue', 'redact', '1', '--text', 'hunter22');
  for (const each of mails) expect(await desk.send(each)).toMatch(/^250/);
  await expectGone(desk, 'hunter22');
});

test('erasing a person takes every title that they gave, also that of a merged item', async () => {
  const postern = await start();
  await postern.send({ subject: 'Printer' });
  await postern.send({ from: bob, subject: 'My diagnosis' });
  await postern.send({ from: bob, subject: '[issue2] [title=My second opinion]' });
  await postern.json('issue', 'merge', '2', '1');
  await postern.json('user', 'erase', bob, '--yes');
  await expectGone(postern, 'diagnosis', 'opinion');
  expect(await postern.show()).toMatchObject({ title: 'Printer' });
});

test.each([
  ['behind another', ({ verb }) => verb === '.'],
  ['for the relay to ask for it', ({ verb, sent }) => verb === 'DATA' && sent === 1],
])('mail that waits %s goes out without the removed text', async (_when, isStalled) => {
  let goOn;
  let hasStalled = false;
  const waiting = new Promise<undefined>((resolve) => (goOn = resolve));
  const relay = await scriptedRelay((turn) => {
    hasStalled ||= isStalled(turn);
    return hasStalled ? waiting : undefined;
  });
  const postern = await start(`${relay.settings}relay_connections = 1`);
  await postern.sql(`alter table outbox alter due set default 'infinity'`);
  await postern.send();
  await postern.send({ from: bob, subject: '[issue1]', text: 'It is hunter22.' });
  await postern.send({ from: eve, subject: 'Another item' });
  await postern.sql('update outbox set due = now()');
  await expect.poll(() => hasStalled).toBe(true);
  await postern.json('issue', 'redact', '1', '--text', 'hunter22');
  // The courier learns of it when it next renews its claim, which the other item's row shows.
  const claimEnd = () => postern.sql('select max(claimed_until)::text from outbox');
  const before = await claimEnd();
  await expect.poll(claimEnd, { timeout: 30_000 }).not.toEqual(before);
  goOn();
  await postern.sql('update outbox set claimed_until = now()');
  await expect.poll(() => JSON.stringify(relay.accepted), { timeout: 30_000 }).toContain('It is [removed].');
  expect(JSON.stringify(relay.accepted)).not.toContain('hunter22');
});
