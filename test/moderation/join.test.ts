import pg from 'pg';
import { expect, test } from 'vitest';
import { allTables } from '../../src/moderation/columns.js';
import { helpDesk, sam, sue } from '../support/desk.js';
import { startWithGate } from '../support/gate.js';
import { alice, bob } from '../support/mail.js';
import { keyHolder } from '../support/pgp.js';
import { setUp, start } from '../support/postern.js';
import { expectGone, tablesWith } from '../support/traces.js';
import { signedIn } from '../web/visitor.js';

const old = 'chief@old.example';

test('all that named the one user names the other, and mail still goes where it went', async () => {
  const desk = await helpDesk(`[classes.issue.properties]
    testers = { type = "user", multiple = true }`);
  await desk.json('user', 'add', 'samuel', '--address', old, '--role', 'Staff');
  await desk.json('user', 'set', 'sam', '--address', 'sam@new.example', '--remove-address', sam);
  await desk.json('key', 'add', 'samuel', desk.write('key.asc', (await keyHolder(old)).armored));
  await desk.json('issue', 'set', '1', 'assignedto=samuel', 'testers=samuel,sue,sam');
  await desk.proved(old, { text: 'I am on it.' });
  await desk.json('issue', 'create', 'title=Called', '--for', bob, '--as', 'samuel', '-m', 'By phone.');
  const session = await signedIn(desk, 'samuel');
  await desk.sent();

  expect(await desk.json('user', 'join', 'samuel', 'sam', '--yes')).toMatchObject({
    username: 'sam',
    addresses: ['sam@new.example', old],
  });
  const issue = await desk.show();
  expect(issue).toMatchObject({ assignedto: 'sam', nosy: [alice, 'sam'], testers: ['sam', 'sue'] });
  expect(issue.messages.at(-1)).toMatchObject({ author: 'sam', trust: 'domain', text: 'I am on it.' });
  expect(await desk.json('user', 'show', 'sam')).toMatchObject({ addresses: ['sam@new.example', old] });
  expect(await desk.json('key', 'list', 'sam')).toMatchObject([{ trust: 'admin-key' }]);
  expect((await session.open('/account')).status).toBe(403);
  // The log's explanations are prose, and tell what was decided at the time.
  await desk.sql(`update mails set explanation = '{}'`);
  expect(await tablesWith(desk, 'samuel')).toEqual(['former_names']);
  await expectGone(desk);
});

test('a text that reads like the name stays, and settings and scripts may go on using it', async () => {
  const desk = await helpDesk(`[classes.issue.properties]\nremark = { type = "text" }
    [addresses."billing@example.org"]\nproperties = { assignedto = "sue" }`);
  await desk.json('issue', 'set', '1', 'remark=sue', 'nosy=+sue');
  await desk.json('user', 'join', sue, sam, '--yes');
  const issue = await desk.show();
  expect(issue.remark).toBe('sue');
  expect(issue.journal.at(-1).changes).toContainEqual({ property: 'remark', from: null, to: 'sue' });

  await desk.send({ to: 'billing@example.org', subject: 'Invoice' }, { to: ['billing@example.org'] });
  expect((await desk.show('issue2')).assignedto).toBe('sam');
  expect((await desk.run('user', 'add', 'sue', '--address', bob)).stderr).toContain('former name of sam');
});

test('every column that refers to a user is one that a join renames', async () => {
  const postern = setUp();
  await postern.json('check');
  const referring = await postern.sql(
    `select attrelid::regclass || '.' || attname as name from pg_attribute join pg_class on pg_class.oid = attrelid
     where relnamespace = to_regnamespace($1) and relkind = 'r' and relname <> 'users' and not attisdropped and (
       attname ~ '^(user|username|author|owner|delegate|actor|person)$' or
       exists (select from pg_constraint where conrelid = attrelid and attnum = any (conkey) and confrelid = 'users'::regclass))`,
    [postern.schema],
  );
  const renamed = allTables.flatMap(([table, { personal = {} }]) =>
    Object.keys(personal)
      .filter((column) => ['user', 'actor'].includes(personal[column]))
      .map((column) => `${table}.${column}`),
  );
  expect(referring.length).toBeGreaterThan(10);
  expect(referring.filter(({ name }) => !renamed.includes(name))).toEqual([]);
});

test('a role is never gained or lost in silence, and the stricter trust stays', async () => {
  const desk = await helpDesk();
  await desk.json('user', 'set', alice, '--require-trust', 'domain');
  expect((await desk.run('user', 'join', 'sue', alice, '--yes')).stderr).toContain('lacks the role Staff');
  expect((await desk.run('user', 'join', alice, 'sue')).code).toBe(64);
  const { stdout } = await desk.run('user', 'join', alice, 'sue', '--dry-run');
  expect(stdout).toMatch(/gain the role Staff[^]*User is not taken over[^]*Nothing has proved alice/);
  expect((await desk.show()).creator).toBe(alice);

  await desk.json('user', 'join', alice, 'sue', '--yes');
  expect(await desk.json('user', 'show', alice)).toMatchObject({
    username: 'sue',
    roles: ['Staff'],
    requiredTrust: 'domain',
  });
});

test.each([
  [65, 'admin sam'],
  [65, 'sam anonymous'],
  [65, `sam ${sam}`],
  [66, 'sam nobody'],
  [77, 'sue sam --as sam'],
])('exit %i for user join %s', async (code, args) => {
  const desk = await helpDesk();
  expect((await desk.run('user', 'join', ...args.split(' '), '--yes')).code).toBe(code);
});

test('of a key that both have, a revocation wins', async () => {
  const desk = await helpDesk();
  const { armored, fingerprint } = await keyHolder(sam);
  for (const name of ['sam', 'sue']) await desk.json('key', 'add', name, desk.write('key.asc', armored));
  await desk.json('key', 'revoke', fingerprint, '--user', 'sue');
  await desk.json('user', 'join', 'sue', 'sam', '--yes');
  expect(await desk.json('key', 'list', 'sam')).toMatchObject([{ trust: 'revoked' }]);
});

test('a signature that was spent before the join cannot be replayed after it', async () => {
  const desk = await helpDesk();
  const holder = await keyHolder(sue);
  await desk.json('key', 'add', 'sue', desk.write('key.asc', holder.armored));
  const signed = { from: sue, text: await holder.clearSign('Approved.') };
  expect((await desk.deliver({ ...signed, subject: '[issue1]' })).trust).toBe('admin-key');
  await desk.json('user', 'join', 'sue', 'sam', '--yes');
  expect((await desk.deliver({ ...signed, subject: 'Another' })).explanation.join()).toContain('replay');
});

test('someone who followed an item under both names is sent its waiting mail once', async () => {
  const postern = setUp('[outgoing]\npaused = true');
  await Promise.all([postern.addUser(sam), postern.addUser(sue)]);
  await postern.json('issue', 'create', 'title=Both', 'nosy=sam,sue');
  await postern.json('issue', 'create', 'title=One', 'nosy=sue');
  await postern.json('user', 'join', 'sue', 'sam', '--yes');
  const waiting = (await postern.json('outbox', 'list')).map(({ recipient, item }) => `${recipient} ${item}`);
  expect(waiting.sort()).toEqual(['sam issue1', 'sam issue2']);
});

test('a mail that was decided before the join is decided again', async () => {
  const postern = await startWithGate();
  await postern.addUser(alice);
  await postern.send({ from: bob });
  const reply = postern.send({ from: bob, subject: '[issue1]', text: 'Wait for me.' });
  await postern.untilWaiting(1);
  await postern.json('user', 'join', bob, 'alice', '--yes');
  postern.open();
  expect(await reply).toMatch(/^250/);
  expect((await postern.show()).messages.map(({ author }) => author)).toEqual(['alice', 'alice']);
});

/** Stops a join after it has rewritten the history, where it waits for the commits that are under way. */
async function stoppedJoin(postern: Awaited<ReturnType<typeof start>>) {
  const holder = new pg.Client({ connectionString: process.env.TEST_DATABASE_URL });
  await holder.connect();
  await holder.query(`begin; select from ${postern.schema}.removals for key share`);
  const [{ pid }] = (await holder.query('select pg_backend_pid() as pid')).rows;
  const page = await (await signedIn(postern, 'admin')).open(`/users/${bob}/join?into=alice`);
  const answer = page.submit(page.all('form').at(-1)!);
  const waiting = () => postern.sql('select pid from pg_locks where $1 = any (pg_blocking_pids(pid))', [pid]);
  await expect.poll(waiting).not.toEqual([]);
  return { answer, backend: (await waiting())[0].pid, release: () => holder.end() };
}

test('a mail that is filed while the history is rewritten is taken along', async () => {
  const postern = await start();
  await postern.addUser(alice);
  await postern.send({ from: bob });
  const { answer, release } = await stoppedJoin(postern);
  expect(await postern.send({ from: bob, subject: 'Meanwhile' })).toMatch(/^250/);
  await release();
  expect((await answer).text).toContain('The two users are joined');
  expect(await postern.show('issue2')).toMatchObject({ creator: 'alice', messages: [{ author: 'alice' }] });
  expect(await postern.sql('select distinct username from mails')).toEqual([{ username: 'alice' }]);
});

test('a join that is cut off has changed nothing', async () => {
  const postern = await start();
  await postern.addUser(alice);
  await postern.send({ from: bob });
  const before = await postern.show();
  const { answer, backend, release } = await stoppedJoin(postern);
  await postern.sql('select pg_terminate_backend($1)', [backend]);
  expect((await answer).status).toBe(503);
  await release();
  expect(await postern.show()).toEqual(before);
  expect((await postern.json('user', 'join', bob, 'alice', '--yes')).addresses).toEqual([alice, bob]);
});

test('the page shows both, and joins them only as it showed them', async () => {
  const desk = await helpDesk();
  const admin = await signedIn(desk, 'admin');
  expect(await admin.open('/users/sue/join?into=sma')).toMatchObject({
    status: 400,
    text: expect.stringContaining('no user "sma"'),
  });
  const asking = await admin.open(`/users/${alice}/join?into=${sam}`);
  expect(asking.text).toMatch(/alice@example.org goes.*sam stays.*gain the role Staff/);

  await desk.json('user', 'set', 'sam', '--role', 'Admin');
  const again = await asking.submit(asking.all('form').at(-1)!);
  expect(again.text).toMatch(/changed meanwhile.*gain the role Admin/);
  expect((await desk.show()).creator).toBe(alice);
  expect((await again.submit(again.all('form').at(-1)!)).link).toBe('/users/sam?done=joined');
});

test('export and erasure cover what a person did, and was called, under the other name', async () => {
  const postern = await start();
  await postern.json('user', 'add', 'pmeier', '--address', old, '--name', 'Petra Meier');
  await postern.json('user', 'add', 'pschulz', '--address', bob, '--name', 'Petra Schulz');
  await postern.send({ from: old, text: 'My badge is lost.' });
  await postern.send({ from: alice, subject: '[issue1]', text: 'I gave Petra Meier a new one.' });
  await postern.json('user', 'join', 'pmeier', 'pschulz', '--yes');

  const { stdout } = await postern.run('user', 'export', 'pschulz');
  expect(JSON.parse(stdout)).toMatchObject({
    formerNames: [{ alias: 'pmeier', name: 'Petra Meier' }],
    mails: [{ sender: old }],
  });
  expect(stdout).toContain('My badge is lost.');
  await postern.json('user', 'erase', 'pschulz', '--yes');
  await expectGone(postern, 'meier', 'schulz', old, 'badge');
});

test('a form that was decided before the join files nothing under the name that is gone', async () => {
  const postern = await startWithGate();
  await postern.addUser(alice);
  await postern.send({ from: bob });
  const answer = (await (await signedIn(postern, bob)).open('/issue1')).submit('/issue1', {
    message: 'Wait for me.',
  });
  await postern.untilWaiting(1);
  await postern.json('user', 'join', bob, 'alice', '--yes');
  postern.open();
  expect(await answer).toMatchObject({ status: 403, text: expect.stringContaining('Wait for me.') });
  expect((await postern.show()).messages).toHaveLength(1);
});

test('an unsubscribe link from before the join still works', async () => {
  const postern = await start('[web]\npublic_url = "https://tracker.example.org"');
  await Promise.all([postern.addUser(sam), postern.addUser(sue)]);
  await postern.json('issue', 'create', 'title=Followed', 'nosy=sue');
  const [link] = /\/unsubscribe\/[^>]+/.exec(
    (await postern.sent())[0].raw.toString().replace(/\r?\n /g, ''),
  )!;
  await postern.json('user', 'join', 'sue', 'sam', '--yes');
  await fetch(postern.web + link, { method: 'POST' });
  expect((await postern.show()).nosy).toEqual([]);
});
