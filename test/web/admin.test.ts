import { generateKey } from 'openpgp';
import { expect, test } from 'vitest';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';
import { signedIn } from './visitor.js';

test('an admin sees why a mail was refused, mends the cause and retries it', async () => {
  const postern = await start();
  await postern.addUser(alice, 'Anonymous');
  expect(await postern.send()).toMatch(/^550/);
  const admin = await signedIn(postern, 'admin');
  const log = await admin.open('/mail?outcome=refused');
  expect(log.text).toMatch(/Printer is on fire.*not-permitted.*no role of alice grants it/);

  await (await admin.open('/users/alice')).submit('/users/alice', { roles: ['User'] });
  const retried = await log.submit('/retry');
  expect(retried.text).toMatch(/created issue1/);
  const { _csrf } = (await admin.open('/account')).fields('/logout');
  expect((await log.submit('/retry', { _csrf })).status).toBe(400);
  expect((await admin.open(retried.link.replace(/\?.*/, '/raw'))).html).toContain(
    'Subject: Printer is on fire',
  );
});

test('the outbox shows what failed, and sends it again', async () => {
  const postern = await start();
  await postern.send();
  await postern.sent();
  await postern.sql(`update outbox set state = 'failed', error = '550 mailbox full'`);
  const outbox = await (await signedIn(postern, 'admin')).open('/outbox');
  expect(outbox.text).toMatch(/acknowledgement about issue1.*550 mailbox full/);
  await outbox.submit('/outbox/1/retry');
  await postern.sent();
  expect(await postern.json('outbox', 'list')).toMatchObject([{ state: 'sent', attempts: 2 }]);
});

test('roles change by the boxes that were changed, and the last admin stays', async () => {
  const postern = await start();
  await postern.addUser(bob, 'User');
  const users = await (await signedIn(postern, 'admin')).open('/users');
  expect(await users.submit('/users/admin', { roles: null })).toMatchObject({
    status: 400,
    text: expect.stringContaining('last admin'),
  });
  await postern.json('user', 'set', 'bob', '--role', 'User', '--role', 'Developer');
  await users.submit('/users/bob', { roles: ['Admin'] });
  expect((await postern.json('user', 'show', 'bob')).roles).toEqual(['Developer', 'Admin']);
});

test('an admin approves a pending key, and its owner sees it beside addresses and subscriptions', async () => {
  const postern = await start();
  await postern.send();
  const { publicKey } = await generateKey({ userIDs: [{ email: alice }] });
  await postern.send({
    subject: '[issue1]',
    files: [{ name: 'key.asc', type: 'application/pgp-keys', content: publicKey }],
  });
  await (await (await signedIn(postern, 'admin')).open('/users')).submit('/approve');
  const [{ fingerprint, trust }] = await postern.json('key', 'list', alice);
  expect(trust).toBe('admin-key');

  const account = await (await signedIn(postern, alice)).open('/account');
  expect(account.text).toMatch(new RegExp(`${alice}.*${fingerprint}.*Printer is on fire`));
  expect((await account.submit('/unfollow')).items).toEqual([]);
  expect((await postern.show()).nosy).toEqual([]);
});

test('Access on everything shows the admin pages, and changes nothing', async () => {
  const postern = await start('[roles.Auditor]\npermissions = ["Web Access", "Access"]');
  await postern.addUser(bob, 'Auditor');
  const auditor = await signedIn(postern, 'bob');
  expect(await auditor.open('/users')).toMatchObject({
    status: 200,
    html: expect.not.stringContaining('Save'),
  });
  const _csrf = (await auditor.open('/account')).fields('/logout')._csrf as string;
  for (const path of ['/users/bob', '/outbox/retry']) {
    const body = new URLSearchParams({ _csrf, roles: 'Admin' });
    expect((await auditor.open(path, { method: 'POST', body })).status).toBe(403);
  }
});

test("an admin corrects a user's name and mistyped address, and a refusal keeps what was typed", async () => {
  const postern = await start();
  await Promise.all([postern.addUser('bob@exmaple.org'), postern.addUser(alice)]);
  const page = await (await signedIn(postern, 'admin')).open('/users/bob');
  const refused = await page.submit('/users/bob/details', { address: alice });
  expect(refused.text).toContain('belongs to alice');
  expect(refused.fields('/users/bob/details').address).toBe(alice);

  const added = await refused.submit('/users/bob/details', { address: bob });
  const removed = await added.submit('/users/bob/addresses/remove');
  await removed.submit('/users/bob/details', { name: 'Bob Birk' });
  expect(await postern.json('user', 'show', 'bob')).toMatchObject({ name: 'Bob Birk', addresses: [bob] });
});

test('a user who is named by a mistyped address can be mailed at the right one', async () => {
  const postern = await start();
  await postern.send({ from: 'bob@exmaple.org' });
  await postern.json('user', 'set', 'bob@exmaple.org', '--address', bob, '--mail-to', bob);
  await postern.json('issue', 'set', '1', '-m', 'Is this you?');
  expect((await postern.sent()).at(-1)!.to).toBe(bob);
});

test.each(['BIRKEN', 'Hof.exa', 'özdem', 'ÖZDEMIR'])('a user is found by the part %s', async (part) => {
  const postern = await start();
  await postern.addUser(alice);
  await postern.json('user', 'add', 'bo', '--address', bob, '--address', 'b@birkenhof.example');
  await postern.json('user', 'set', 'bo', '--name', 'Bora Özdemir');
  expect(await postern.json('user', 'list', '--search', part)).toMatchObject([{ username: 'bo' }]);
  const admin = await signedIn(postern, 'admin');
  expect((await admin.open(`/users?q=${encodeURIComponent(part)}`)).items).toEqual(['users/bo']);
});
