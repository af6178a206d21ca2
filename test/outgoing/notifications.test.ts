import { expect, test } from 'vitest';
import { alice, bob, eve, newMessageId } from '../support/mail.js';
import { setUp, start } from '../support/postern.js';

test('each reader gets a mail of their own, in one thread, with the changes; the author gets none', async () => {
  const postern = await start();
  await postern.addUser(eve);
  await postern.send({ cc: eve });
  const id = newMessageId();
  await postern.send({ id, from: `Bob <${bob}>`, subject: '[issue1] [priority=bug]', text: 'On it.' });

  const sent = await postern.sent();
  expect(sent.map(({ to }) => to)).toEqual([alice, alice, eve]);
  expect(new Set(sent.map(({ messageId }) => messageId)).size).toBe(3);
  expect(new Set(sent.map(({ references }) => references[0])).size).toBe(1);
  expect(sent[2]).toMatchObject({
    inReplyTo: id,
    from: { value: [{ name: 'Bob (via Postern)', address: 'tracker@localhost' }] },
  });
  expect(sent[2].text).toMatch(/^On it\.\n\n:: status: unread -> chatting\n:: priority: bug\n\n-- \n/);
  expect(Object.fromEntries(sent[2].headers)).toMatchObject({
    'x-postern-loop': 'tracker@localhost',
    'x-postern-item': 'issue1',
    'x-postern-status': 'chatting',
    'x-postern-priority': 'bug',
    'x-ms-reactions': 'disallow',
  });
});

test('Access is asked when the mail is sent, and a trust on it does not stop mail', async () => {
  const roles = '[roles.Careful]\npermissions = [{ name = "Access", trust = "admin-key" }]';
  const postern = await start(`[outgoing]\npaused = true\n${roles}`);
  await Promise.all([postern.addUser(bob), postern.addUser(eve, 'Careful')]);
  await postern.send({ subject: 'Leak [nosy=+bob,+eve]' });
  await postern.json('user', 'set', 'bob', '--no-roles');
  expect(await postern.json('outbox', 'list', '--state', 'pending')).toHaveLength(3);

  postern.write('postern.toml', roles);
  await postern.reload();
  expect((await postern.sent()).map(({ to }) => to)).toEqual([eve, alice]);
  expect(await postern.json('outbox', 'list', '--state', 'dropped')).toMatchObject([{ recipient: 'bob' }]);
});

test('files are attached up to a size, and the others are named', async () => {
  const postern = await start('[outgoing]\nattachment_bytes = 1000');
  await postern.send();
  const files = [
    { name: 'large.bin', content: 'x'.repeat(1001) },
    { name: 'small.txt', type: 'text/plain', content: 'a\nb\r\n' },
  ];
  await postern.send({ from: bob, subject: '[issue1]', files });
  const { attachments, text } = (await postern.sent())[1];
  expect(attachments).toMatchObject([{ filename: 'small.txt', content: Buffer.from('a\nb\r\n') }]);
  expect(text).toMatch(/large\.bin .*too large to attach/);
});

test.each(['Plain.\n.\nFrom here', 'Grüße = 日本語  \n.', 'x'.repeat(3000)])(
  'a text comes through unchanged, in lines that any server takes (%#)',
  async (text) => {
    const postern = setUp();
    await postern.deliver();
    await postern.json('issue', 'set', 'issue1', '--message', text);
    const [, notification] = await postern.sent();
    expect(notification.text.slice(0, text.length + 1)).toBe(`${text}\n`);
    expect(notification.raw.toString()).toMatch(/^([\t -~]{0,998}\r\n)+$/);
  },
);

test('a huge text is cut in the notification, and kept whole in the tracker', async () => {
  const postern = await start();
  await postern.send();
  await postern.send({ from: bob, subject: '[issue1]', text: 'A line.\n'.repeat(50_000) });
  expect((await postern.sent())[1].text).toMatch(/^[^]{200000,201000}\[Cut here/);
  expect((await postern.show()).messages[1].text).toHaveLength(399_999);
});

test("a user's text adds no header, runs no template and commands nobody's reply", async () => {
  const postern = await start();
  await postern.send();
  const evil = `=?utf-8?b?${Buffer.from('x\r\nBcc: victim@example.com').toString('base64')}?=`;
  await postern.send({
    from: `${evil} <${eve}>`,
    subject: '[issue1]',
    text: '/set title=[priority=wish] {{ 6 | times: 7 }} =?utf-8?q?a?=\n<else>',
  });
  await postern.json('issue', 'set', 'issue1', 'title=one\r\nBcc: victim@example.com');

  const sent = await postern.sent();
  for (const { headers } of sent) expect(headers.has('bcc')).toBe(false);
  expect(sent[1].text).toMatch(/<else>[^]*{{ 6 \| times: 7 }}/);
  await postern.send({ subject: `Re: ${sent[1].subject}`, inReplyTo: sent[1].messageId });
  expect(await postern.show()).toMatchObject({ priority: null, messages: { length: 3 } });
});

test('one address gets ten automatic answers an hour, however fast it writes', async () => {
  const postern = await start();
  const replies = await Promise.all(
    Array.from({ length: 16 }, (_each, index) =>
      postern.send(index % 2 ? { subject: 'x'.repeat(index) } : { subject: 'help', text: '' }),
    ),
  );
  expect(replies.filter((reply) => !reply.startsWith('250'))).toEqual([]);
  expect(await postern.sent()).toHaveLength(10);
  await postern.sql('update tallies set minute = minute - 61');
  await postern.send({ subject: 'Mouse squeaks' });
  expect(await postern.sent()).toHaveLength(11);
});

test('without a daemon, a command sends its own mail', async () => {
  const postern = setUp();
  await postern.deliver();
  await postern.json('issue', 'set', 'issue1', 'status=testing');
  expect(await postern.json('outbox', 'list')).toMatchObject([{ state: 'sent' }, { state: 'sent' }]);
  expect((await postern.sent())[1].text).toContain('status: unread -> testing');
});

test("a notification that is not sent for lack of Access uses none of an unproved address's allowance", async () => {
  const postern = await start('[limits]\nunproved_notifications_per_day = 1');
  await postern.addUser(bob, 'Admin');
  await postern.send();
  await postern.send({ from: bob, subject: '[issue1]', text: '/note Not for her.' });
  await postern.sent();
  await postern.send({ from: bob, subject: '[issue1]', text: 'For her.' });
  expect((await postern.sent()).at(-1)).toMatchObject({
    to: alice,
    text: expect.stringContaining('For her.'),
  });
});
