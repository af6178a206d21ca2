import { once } from 'node:events';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';
import { startReceiver } from '../support/webhook.js';

test('a webhook gets signed events, and a failed one again under the same id', async () => {
  const { calls, settings } = await startReceiver(500);
  const postern = await start(settings);
  await postern.send();
  await expect.poll(() => calls).toHaveLength(2);
  expect(calls[1]).toEqual(calls[0]);
  expect(calls[0].event).toMatchObject({
    type: 'item.created',
    data: { id: 'issue1', author: alice, text: 'It smokes.' },
  });

  await postern.json('issue', 'set', 'issue1', 'priority=bug');
  await expect
    .poll(() => calls[2]?.event)
    .toMatchObject({
      type: 'item.updated',
      data: { changes: [{ property: 'priority', from: null, to: 'bug' }] },
    });
});

test('a webhook sees only what its user may see', async () => {
  const { calls, settings } = await startReceiver();
  const postern = await start(`[tracker]\npreset = "helpdesk"\n${settings}user = "bob"`);
  await postern.addUser(bob);
  await postern.send();
  await postern.send({ from: bob });
  await postern.sent();
  expect(calls).toMatchObject([{ event: { data: { id: 'issue2' } } }]);
});

test('a program that shares the database hears of a change and reads it through the views', async () => {
  const postern = await start();
  const listener = new pg.Client(postern.env.POSTERN_DATABASE_URL);
  await listener.connect();
  onTestFinished(() => listener.end());
  await listener.query(`listen ${postern.schema}_events`);
  const [[{ payload }]] = await Promise.all([
    once(listener, 'notification'),
    postern.send({ files: [{ name: 'a.txt', content: 'abc' }] }),
  ]);

  const { type, item, entry } = JSON.parse(payload);
  expect([type, item]).toEqual(['item.created', 'issue1']);
  expect(await postern.sql('select * from issues_v1')).toMatchObject([
    { id: item, title: 'Printer is on fire', status: 'unread', nosy: [alice] },
  ]);
  expect(await postern.sql('select * from journal_v1')).toMatchObject([{ id: entry, item, via: 'mail' }]);
  expect(await postern.sql('select * from messages_v1')).toMatchObject([
    { id: entry, author: alice, text: 'It smokes.' },
  ]);
  expect(await postern.sql('select * from files_v1')).toMatchObject([
    { id: 'file1', entry, content: Buffer.from('abc') },
  ]);
  expect(await postern.sql('select * from users_v1 where username = $1', [alice])).toMatchObject([
    { addresses: [alice], roles: ['User'] },
  ]);
  expect(await postern.sql('select * from mails_v1')).toMatchObject([
    { sender: alice, outcome: 'created', item },
  ]);
});
