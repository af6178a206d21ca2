import { readFileSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { helpDesk } from '../support/desk.js';
import { alice, bob, mail } from '../support/mail.js';
import { start } from '../support/postern.js';
import { dial } from '../support/smtp.js';
import { signedIn } from '../web/visitor.js';

test('any number of linked items are changed in one commit, and the page counts those that it does not name', async () => {
  const desk = await helpDesk('[outgoing]\npaused = true');
  const client = await dial(desk.smtp);
  for (let count = 0; count < 250; count++) await client.send(mail({ from: `customer${count}@example.net` }));
  client.close();
  await desk.sql(`insert into links select one.key, other.key, true from items as one, items as other
    where one.number = 1 and other.number > 1`);

  expect((await (await signedIn(desk, 'sam')).open('/issue1')).text).toMatch(/Also on .* and 50 more/);
  const changed = await desk.json('issue', 'set', '1', '--linked', 'status=resolved', '--message', 'Fixed.');
  expect(changed.filter(({ status }) => status === 'resolved')).toHaveLength(251);
  expect(
    await desk.sql(`select count(*)::int from journal where text = 'Fixed.' group by xmin::text`),
  ).toEqual([{ count: 251 }]);
});

test('if the commit fails for one item, none is changed, and each auditor has run once', async () => {
  const auditor = `import { appendFileSync } from 'node:fs';
    export default () => appendFileSync(new URL('runs', import.meta.url), 'x');`;
  const postern = await start('[tracker]\nauditors = ["count.mjs"]', { files: { 'count.mjs': auditor } });
  for (const subject of ['One', 'Two']) await postern.send({ subject });
  const runs = postern.write('runs', '');
  await postern.sql(`alter table items add check (number <> 2 or properties ->> 'status' <> 'resolved')`);
  expect((await postern.run('issue', 'set', '1', '2', 'status=resolved')).code).not.toBe(0);
  expect(await postern.json('issue', 'list', 'status=resolved')).toEqual([]);
  expect(readFileSync(runs, 'utf8')).toBe('xx');
});

test('an unknown address that joins several items is registered once', async () => {
  const postern = await start();
  for (const subject of ['One', 'Two']) await postern.send({ subject });
  expect(await postern.json('issue', 'set', '1', '2', `nosy=+${bob}`)).toMatchObject([
    { nosy: [alice, bob] },
    { nosy: [alice, bob] },
  ]);
});

test('--quiet mails nobody and the journal says so, but the work counts as any other', async () => {
  const desk = await helpDesk(
    '[webhooks.crm]\nurl = "http://127.0.0.1:1/"\nsecret = "whsec_c2VjcmV0c2VjcmV0c2VjcmV0c2VjcmV0"\nuser = "admin"\n[outgoing]\npaused = true',
  );
  await desk.sql('delete from outbox');
  await desk.json('issue', 'set', '1', '--quiet', '-m', 'Settled by phone.');
  await desk.json('issue', 'create', 'title=Old case', '--for', bob, '--quiet', '-m', 'From the old desk.');
  expect(await desk.sql('select kind from outbox')).toEqual([{ kind: 'webhook' }, { kind: 'webhook' }]);
  expect((await desk.show()).journal.map(({ quiet }) => quiet)).toEqual([false, false, true]);
  expect((await desk.run('issue', 'show', '1')).stdout).toContain('nobody was mailed');
  expect((await (await signedIn(desk, 'sam')).open('/issue1')).text).toContain('nobody was mailed');
  expect(await desk.json('issue', 'list', '--view', 'waiting')).toEqual([]);
});

test('--file attaches files, or says why not and changes nothing', async () => {
  const postern = await start('[limits]\nmessage_bytes = 2000');
  const [log, large] = [postern.write('logs/build.txt', 'failed'), postern.write('large', 'x'.repeat(2001))];
  const sparse = postern.write('sparse', '');
  truncateSync(sparse, 2 ** 31 + 1);
  await postern.pipe('piped', 'issue', 'create', 'title=Build', '--file', log, '--file', '-');
  expect((await postern.show()).files).toMatchObject([
    { name: 'build.txt', type: 'text/plain' },
    { size: 5 },
  ]);
  for (const [path, code, stderr] of [
    ['absent', 66, 'no such file'],
    ['logs', 66, 'folder'],
    [large, 65, '2 kB'],
    [sparse, 65, '2 GiB'],
  ] as const)
    expect(await postern.run('issue', 'set', '1', 'status=resolved', '--file', path)).toMatchObject({
      code,
      stderr: expect.stringContaining(stderr),
    });
  expect((await postern.show()).journal).toHaveLength(1);
});

test('a command keeps every --message, and names what is missing or doubled', async () => {
  const postern = await start();
  await postern.json('issue', 'create', 'title=Two parts', '-m', 'One.', '-m', 'Two.');
  expect((await postern.show()).messages).toMatchObject([{ text: 'One.\n\nTwo.' }]);
  for (const [words, stderr] of [
    [['status=resolved', '--quiet'], 'name an item before "status=resolved"'],
    [['1', '--file', '-', '--file', '-'], 'only once'],
  ] as const)
    expect(await postern.run('issue', 'set', ...words)).toMatchObject({
      code: 64,
      stderr: expect.stringContaining(stderr),
    });
});

test('--linked counts the items that it leaves because only a sender linked them', async () => {
  const desk = await helpDesk();
  await desk.send({ from: bob, subject: '[issue1] Me too' });
  expect(await desk.run('issue', 'set', '1', '--linked', 'status=resolved')).toMatchObject({
    stdout: 'issue1\n',
    stderr: expect.stringContaining('issue1: 1 of its linked items did not change'),
  });
});
