import { expect, test } from 'vitest';
import { alice, bob, mail, newMessageId } from '../../support/mail.js';
import { start } from '../../support/postern.js';

const times = <T>(count: number, make: (index: number) => Promise<T>) =>
  Promise.all(Array.from({ length: count }, (_each, index) => make(index)));

test('a mail acts once, whichever way and however often it comes', async () => {
  const postern = await start();
  const raw = mail();
  const replies = await times(10, (index) => postern.send(`Received: by relay${index}\r\n${raw}`));
  expect(replies.map((reply) => /^250 .*(created|duplicate) issue1/.exec(reply)?.[1]).sort()).toEqual([
    'created',
    ...Array(9).fill('duplicate'),
  ]);
  expect(await postern.deliver(raw.replaceAll('\r\n', '\n'))).toMatchObject({
    outcome: 'duplicate',
    item: 'issue1',
  });
  expect(await postern.json('mail', 'list')).toHaveLength(11);
  expect(await postern.sent()).toHaveLength(1);
});

test('different mails that share a Message-ID are all kept', async () => {
  const postern = await start();
  const id = newMessageId();
  for (const difference of [
    {},
    { text: 'Other.' },
    { subject: 'Other' },
    { from: bob },
    { files: [{ name: 'a', content: 'a' }] },
  ]) {
    expect(await postern.send({ id, ...difference })).toMatch(/created/);
  }
});

test('without a Message-ID, the date tells a new mail from a redelivery', async () => {
  const postern = await start();
  const dated = (day: number) =>
    postern.send({ id: null, headers: { Date: `${day} Mar 2025 03:00:00 +0000` } });
  expect([await dated(3), await dated(3), await dated(4)]).toEqual(
    [/created/, /duplicate/, /created/].map((outcome) => expect.stringMatching(outcome)),
  );
});

test('a refused mail can be sent again once the cause is gone', async () => {
  const postern = await start();
  const raw = mail({ subject: 'Help me [nosy=+bob]' });
  expect(await postern.send(raw)).toMatch(/^550/);
  await postern.addUser(bob);
  expect(await postern.send(raw)).toMatch(/created/);
});

test('first mails that race make one user, and numbers without gaps', async () => {
  const postern = await start();
  await times(20, () => postern.send());
  expect((await postern.json('issue', 'list')).map(({ id }) => id)).toEqual(
    Array.from({ length: 20 }, (_each, index) => `issue${index + 1}`),
  );
  expect((await postern.json('user', 'list')).map(({ username }) => username)).toEqual([
    'admin',
    alice,
    'anonymous',
  ]);
});

test('mails that race on one issue lose no change', async () => {
  const postern = await start();
  await postern.send();
  const replies = await times(40, (index) =>
    postern.send({ from: `user${index}@example.org`, subject: `[issue1] [keyword=+k${index}]` }),
  );
  expect(replies.filter((reply) => !reply.startsWith('250'))).toEqual([]);
  expect(await postern.show()).toMatchObject({
    keyword: { length: 40 },
    nosy: { length: 41 },
    messages: { length: 41 },
  });
});

test('each of them is judged against the issue as it then stands', async () => {
  const postern = await start(
    '[roles.User]\npermissions = ["Access", { name = "Edit", where = { status = "unread" } }]',
  );
  await postern.send();
  const replies = await times(10, (index) =>
    postern.send({ from: `user${index}@example.org`, subject: '[issue1] [status=in-progress]' }),
  );
  expect(replies.map((reply) => reply.slice(0, 3)).sort()).toEqual(['250', ...Array(9).fill('550')]);
  expect(await postern.json('user', 'list')).toHaveLength(4);
});

test('a mail that the database rejects is held, and fails none that share its commit', async () => {
  const postern = await start();
  await postern.sql(`alter table journal add check (text <> 'poison')`);
  const replies = await times(16, (index) =>
    postern.send({ from: `user${index}@example.org`, text: index === 7 ? 'poison' : 'fine' }),
  );
  expect(replies.map((reply) => /^250 .*(created|held)/.exec(reply)?.[1])).toEqual(
    Array(16).fill('created').with(7, 'held'),
  );
  expect(await postern.json('user', 'list')).toHaveLength(17);
});
