import { expect, test } from 'vitest';
import { alice, bob, eve, newMessageId } from '../../support/mail.js';
import { start } from '../../support/postern.js';

const [first, second] = [newMessageId(), newMessageId()];

test('the designator counts before the address, and the address before the headers', async () => {
  const postern = await start();
  for (const id of [first, second, newMessageId()]) await postern.send({ id });
  const to = ['tracker+issue2@localhost'];
  expect(await postern.send({ subject: '[issue3]', inReplyTo: first }, { to })).toMatch(/updated issue3/);
  expect(await postern.send({ subject: 'x', inReplyTo: first }, { to })).toMatch(/updated issue2/);
  expect(await postern.send({ subject: 'x', inReplyTo: first })).toMatch(/updated issue1/);
});

test('a reply to our mail finds its issue without the subject', async () => {
  const postern = await start();
  await postern.send();
  const [{ messageId }] = await postern.sent();
  expect(
    await postern.send({
      subject: 'New words',
      headers: { References: `${messageId} <unseen@example.org>` },
    }),
  ).toMatch(/updated issue1/);
});

test("a Cc recipient's reply-all lands on the same issue, even if it comes first", async () => {
  const postern = await start();
  await postern.addUser(alice);
  expect(
    await postern.send({ from: bob, subject: 'AW: Printer is on fire', inReplyTo: first, cc: alice }),
  ).toMatch(/created issue1/);
  expect(
    await postern.send({
      from: eve,
      subject: 'Re: Printer is on fire',
      inReplyTo: first,
      cc: `${alice}, ${bob}`,
    }),
  ).toMatch(/updated issue1/);
  expect(await postern.send({ id: first, cc: bob })).toMatch(/updated issue1/);
});

test('a mail and its reply that arrive together make one issue', async () => {
  const postern = await start();
  await Promise.all([
    postern.send({ id: first }),
    postern.send({ from: bob, subject: 'Re: Printer is on fire', inReplyTo: first }),
  ]);
  expect(await postern.json('issue', 'list')).toHaveLength(1);
});

test('a stranger captures no thread by reusing or guessing a Message-ID', async () => {
  const postern = await start();
  await postern.send({ id: first });
  expect(await postern.send({ from: eve, id: first, subject: 'Mine now' })).toMatch(/created issue2/);
  expect(await postern.send({ from: bob, subject: 'Re: x', inReplyTo: first })).toMatch(/updated issue1/);

  await postern.send({ from: eve, subject: 'A trap', inReplyTo: second });
  expect(await postern.send({ id: second, subject: 'Payroll' })).toMatch(/created issue4/);
  expect(await postern.send({ from: bob, subject: 'Re: Payroll', inReplyTo: second })).toMatch(
    /updated issue4/,
  );
});

test('a title finds only a recent issue that the sender takes part in, and only in a reply', async () => {
  const postern = await start();
  await postern.send();
  expect(await postern.send({ subject: 'SV: printer is on fire' })).toMatch(/updated issue1/);
  expect(await postern.send({ subject: 'Re: Printer is on fire', from: bob })).toMatch(/created issue2/);
  expect(await postern.send({ subject: 'Printer is on fire' })).toMatch(/created issue3/);
  await postern.sql(`update items set activity = now() - interval '60 days'`);
  expect(await postern.send({ subject: 'Re: Printer is on fire' })).toMatch(/created issue4/);
});

test("commands inherited from the parent's subject do not act again, but new ones do", async () => {
  const postern = await start();
  await postern.send();
  await postern.send({ id: first, subject: '[issue1] [status=resolved]' });
  await postern.send({
    id: second,
    from: bob,
    subject: 'Re: [issue1] [status=resolved;priority=bug]',
    inReplyTo: first,
  });
  expect(await postern.show()).toMatchObject({ status: 'chatting', priority: 'bug' });
  await postern.send({ subject: 'Re: Re: [issue1] [status=resolved;priority=bug]', inReplyTo: second });
  expect(await postern.show()).toMatchObject({ status: 'chatting' });
});

test("a refused command does not act through someone else's reply", async () => {
  const postern = await start();
  await Promise.all([postern.send(), postern.json('user', 'add', 'eve', '--address', eve, '--no-roles')]);
  expect(
    await postern.send({ id: first, from: eve, subject: '[issue1] [status=resolved]', cc: alice }),
  ).toMatch(/^550/);
  await postern.send({ subject: 'Re: [issue1] [status=resolved]', inReplyTo: first, text: 'Who are you?' });
  await postern.send({ subject: 'Re: [issue1] [status=resolved]', inReplyTo: '<never-seen@example.com>' });
  expect(await postern.show()).toMatchObject({ status: 'unread', messages: { length: 3 } });
});
