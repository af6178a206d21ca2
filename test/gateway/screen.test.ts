import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { alice, bounce, bob, trustingRelay } from '../support/mail.js';
import { start } from '../support/postern.js';

const fixture = (name: string) => readFileSync(`fixtures/reported/${name}.eml`);

test('every reported mail goes through SMTP into Postgres, and machine answers change nothing', async () => {
  const postern = await start();
  for (const file of readdirSync('fixtures/reported').filter((name) => name.endsWith('.eml'))) {
    const { automatic } = JSON.parse(
      readFileSync(`fixtures/reported/${file.replace('.eml', '.json')}`, 'utf8'),
    );
    const isAnswer = automatic && automatic !== 'generated';
    expect(await postern.send(fixture(file.replace('.eml', ''))), file).toMatch(
      isAnswer ? /^250 .*ignored/ : /^250 .*(created|updated)/,
    );
  }
});

test('an absence notice does not reopen an issue or register its sender', async () => {
  const postern = await start();
  await postern.send({ subject: 'Done [status=resolved]' });
  await postern.send({
    from: bob,
    subject: 'Re: [issue1] Done',
    headers: { 'Auto-Submitted': 'auto-replied' },
  });
  await postern.send(
    { from: bob, subject: 'Re: [issue1] Done', inReplyTo: (await postern.sent())[0].messageId },
    { from: '' },
  );
  expect(await postern.json('mail', 'list', '--outcome', 'ignored')).toMatchObject([
    { reason: 'auto-reply' },
    { reason: 'auto-reply' },
  ]);
  expect(await postern.show()).toMatchObject({ status: 'resolved', nosy: [alice] });
});

test('our own mail is ignored when it comes back, also under another From', async () => {
  const postern = await start();
  await postern.send();
  await postern.send({ from: bob, subject: '[issue1]' });
  const notification = (await postern.sent())[1].raw.toString();
  await postern.send(notification);
  await postern.send(
    notification.replace(/^From: .*/m, 'From: list@example.org').replace(/^Auto-Submitted.*\r\n/m, ''),
  );
  expect(await postern.json('mail', 'list', '--outcome', 'ignored')).toMatchObject([
    { reason: 'own-mail' },
    { reason: 'own-mail' },
  ]);
});

test('machine notices and list mail open issues and get no answer', async () => {
  const postern = await start();
  expect(await postern.send(fixture('monitoring-alert-generated'))).toMatch(/created/);
  expect(await postern.send(fixture('from-list-rewritten-via'))).toMatch(/created/);
  await postern.send({ subject: 'help', headers: { 'Auto-Submitted': 'auto-generated' } });
  expect(await postern.show('issue2')).toMatchObject({ creator: 'helpdesk@example.org' });
  expect(await postern.json('outbox', 'list')).toEqual([]);
});

test('mail from a further address of ours is filed, and nothing goes back to it', async () => {
  const postern = await start('[addresses."web@localhost"]');
  expect(await postern.send({ from: 'web@localhost' })).toMatch(/created/);
  expect(await postern.show()).toMatchObject({ nosy: [] });
  expect(await postern.json('outbox', 'list')).toEqual([]);
});

test("a named list's rewritten From is undone, if the list is proved", async () => {
  const postern = await start(`${trustingRelay}lists = ["helpdesk@example.org"]`);
  const raw = fixture('from-list-rewritten-via').toString();
  await postern.send(
    `Authentication-Results: mx.test; spf=pass smtp.mailfrom=helpdesk+bnc1@example.org\r\n${raw}`,
  );
  await postern.send(raw.replace(/^Message-ID: </im, '$&other'));
  expect(await postern.sql('select author, trust from messages_v1 order by position')).toEqual([
    { author: 'theo.brandvold@example.net', trust: 'address' },
    { author: 'helpdesk@example.org', trust: 'address' },
  ]);
});

describe('bounces', () => {
  async function withMailsToAlice(count: number) {
    const postern = await start();
    await postern.send();
    for (let sent = 1; sent < count; sent++) await postern.send({ from: bob, subject: '[issue1]' });
    const states = async () => (await postern.json('outbox', 'list')).map(({ state }) => state);
    return { postern, states, sent: await postern.sent() };
  }

  test('a bounce is matched by its return address or by the returned Message-ID, and not by a guess', async () => {
    const { postern, states, sent } = await withMailsToAlice(4);
    await postern.send(bounce('Subject: gone'), { from: '', to: [sent[0].headers.get('return-path').text] });
    await postern.send(bounce(`Message-ID: ${sent[1].messageId}`), { from: '' });
    await postern.send(bounce(`Message-ID: ${sent[2].messageId.replace(/[0-9a-f]{32}/, '0'.repeat(32))}`), {
      from: '',
    });
    await postern.send(bounce(`Message-ID: ${sent[3].messageId}`, '4.2.2'), { from: '' });
    expect(await states()).toEqual(['bounced', 'bounced', 'sent', 'sent']);
    expect((await postern.json('outbox', 'list'))[0].error).toContain('no such user');
  });

  test.each([
    ['it writes again', (postern) => postern.send({ subject: '[issue1]', text: '/set priority=bug' })],
    ['an admin resumes it', (postern) => postern.json('user', 'resume', alice)],
  ])('three hard bounces pause mail to an address until %s', async (_case, resume) => {
    const { postern, sent } = await withMailsToAlice(3);
    for (const index of [0, 0, 0, 1])
      await postern.send(bounce(`Message-ID: ${sent[index].messageId}`), { from: '' });
    expect(await postern.json('user', 'show', alice)).toMatchObject({ paused: [] });
    await postern.send(bounce(`Message-ID: ${sent[2].messageId}`), { from: '' });
    expect(await postern.send({ from: bob, subject: '[issue1]', text: 'Still there?' })).toContain(
      'reaches nobody',
    );
    const toAlice = async () => (await postern.sent()).filter(({ to }) => to === alice);
    expect(await toAlice()).toHaveLength(3);
    expect(await postern.json('user', 'show', alice)).toMatchObject({ paused: [alice] });

    await resume(postern);
    expect((await toAlice())[3]).toMatchObject({
      text: expect.stringContaining('Still there?'),
    });
  });
});
