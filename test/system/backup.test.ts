import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { applyMigrations, knownMigrations } from '../../src/store/migrate.js';
import { openPool } from '../../src/store/pool.js';
import { expectConsistent } from '../support/load.js';
import { alice, bob, mail } from '../support/mail.js';
import { setUp, start } from '../support/postern.js';

type Postern = ReturnType<typeof setUp>;

async function everyRow({ sql }: Postern) {
  const tables = await sql('select tablename from pg_tables where schemaname = current_schema() order by 1');
  const selects = tables.map(
    ({ tablename }) => `select '${tablename} ' || each::text as row from ${tablename} as each`,
  );
  return (await sql(`${selects.join(' union all ')} order by 1`)).map(({ row }) => row);
}

async function backupOf(postern: Postern) {
  return (await postern.json('db', 'backup', join(postern.folder, 'tracker.backup'))).file as string;
}

test('a tracker moves from the embedded Postgres to another and back, and carries on', async () => {
  const [embedded, external, embeddedAgain] = [
    setUp('', { embedded: true }),
    setUp(),
    setUp('', { embedded: true }),
  ];
  const content = randomBytes(400_000);
  const first = mail({ text: 'Tab\t, \\. \\N,\n\\.\n\u2028 and 🔥', files: [{ name: 'core', content }] });
  await embedded.deliver(first);
  await embedded.deliver({ from: bob, subject: '[issue1] [status=testing]' });
  const issue = await embedded.show();

  const file = await backupOf(embedded);
  await external.json('db', 'restore', file);
  const piped = await external.run('db', 'backup', '-');
  expect(await embeddedAgain.pipe(piped.bytes, 'db', 'restore', '-')).toMatchObject({ code: 0 });

  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(await embeddedAgain.show()).toEqual(issue);
  expect((await embeddedAgain.run('file', 'get', 'file1')).bytes.equals(content)).toBe(true);
  expect(await embeddedAgain.deliver(first)).toMatchObject({ outcome: 'duplicate' });
  // Each of the two restores skipped 1,000 numbers.
  expect(await embeddedAgain.deliver({ files: [{ name: 'next', content: 'x' }] })).toMatchObject({
    item: 'issue2002',
  });
  expect((await embeddedAgain.show('issue2002')).files).toMatchObject([{ id: 'file2002' }]);
  await expectConsistent(embeddedAgain);
});

test('every row of every table comes back, also into a store that a command has touched', async () => {
  const [source, target] = [setUp(), setUp()];
  await source.deliver({ files: [{ name: 'a.txt', content: 'a' }] });
  await source.deliver({ from: bob, subject: '[issue9]' });
  await target.json('check');

  await target.json('db', 'restore', await backupOf(source), '--skip', '0');

  expect(await everyRow(target)).toEqual(await everyRow(source));
  const rules = `select (select count(*) from pg_constraint where connamespace = current_schema()::regnamespace) as constraints,
    array(select tgname || tgenabled::text from pg_trigger join pg_class on pg_class.oid = tgrelid
          where not tgisinternal and relnamespace = current_schema()::regnamespace order by 1) as triggers`;
  expect(await target.sql(rules)).toEqual(await source.sql(rules));
});

test('a backup taken while mail pours in shows one moment', async () => {
  const [source, target] = [await start('[limits]\nsender_messages_per_hour = 0'), setUp()];
  await source.send();
  let isOver = false;
  const senders = Array.from({ length: 8 }, async () => {
    while (!isOver) await source.send({ files: [{ name: 'core', content: randomBytes(50_000) }] });
  });

  const file = await backupOf(source).finally(() => (isOver = true));
  await Promise.all(senders);
  await target.json('db', 'restore', file);

  expect(await target.json('mail', 'list')).toHaveLength((await target.json('issue', 'list')).length);
  await expectConsistent(target);
});

test('a backup migrates nothing, and one of an older format is migrated when it is restored', async () => {
  const [old, target] = [setUp(), setUp()];
  const pool = openPool({ url: old.env.POSTERN_DATABASE_URL!, schema: old.schema, connections: 1 });
  await pool.transaction((sql) => applyMigrations(sql, old.schema, knownMigrations().slice(0, 2)));
  await pool.query(`insert into users (username, roles) values ('veteran', '{User}')`).finally(pool.close);
  await target.json('check');

  await target.json('db', 'restore', await backupOf(old));

  expect(await old.sql('select from migrations')).toHaveLength(2);
  expect(await target.sql('select from migrations')).toHaveLength(knownMigrations().length);
  expect(await target.json('user', 'show', 'veteran')).toMatchObject({ roles: ['User'] });
});

test('a file that is cut, damaged, newer or something else restores nothing', async () => {
  const [source, target] = [setUp(), setUp()];
  await source.deliver({ files: [{ name: 'core', content: randomBytes(100_000) }] });
  const whole = readFileSync(await backupOf(source));
  const flipped = (at: number) => Buffer.from(whole).fill(whole[at]! ^ 1, at, at + 1);
  await source.sql(`insert into migrations values (999, '999-future.sql')`);

  for (const [bytes, code, message] of [
    [whole.subarray(0, whole.length >> 1), 65, 'cut short'],
    [whole.subarray(0, -1), 65, 'cut short'],
    [Buffer.alloc(0), 65, 'cut short'],
    [flipped(whole.length - 6), 65, 'damaged'],
    [flipped(whole.length >> 1), 65, 'nothing was restored'],
    [
      gzipSync(Buffer.from(gunzipSync(whole).toString('latin1').replace('\\\\x', '\\\\?'), 'latin1')),
      65,
      'nothing was restored',
    ],
    [Buffer.from(mail()), 65, 'no backup of Postern'],
    [readFileSync(await backupOf(source)), 78, 'upgrade Postern'],
  ] as const) {
    expect(await target.run('db', 'restore', target.write('bad', bytes))).toMatchObject({
      code,
      stderr: expect.stringContaining(message),
    });
  }
  expect(await target.json('mail', 'list')).toEqual([]);
});

test('a restore destroys nothing: no tracker in use, and no table of someone else', async () => {
  const [source, running, shared] = [setUp(), await start(), setUp()];
  await source.deliver();
  await source.sql('create table guests (id serial); insert into guests default values');
  const file = await backupOf(source);
  await shared.json('check');
  await shared.sql('create table theirs ()');

  expect(await source.run('db', 'restore', file)).toMatchObject({
    code: 73,
    stderr: expect.stringContaining('already'),
  });
  expect(await running.run('db', 'restore', file)).toMatchObject({
    code: 75,
    stderr: expect.stringContaining('stop it'),
  });
  expect(await shared.run('db', 'restore', file)).toMatchObject({
    code: 73,
    stderr: expect.stringContaining('theirs'),
  });

  await shared.sql('drop table theirs');
  expect(await shared.json('db', 'restore', file)).toMatchObject({ skipped: ['guests'] });
});

test('a backup that fails leaves the one before, and an ordinary user gets none', async () => {
  const postern = setUp('', { files: { 'nightly/backup': 'last night' } });
  expect((await postern.run('db', 'backup', 'nightly/backup')).stderr).toContain('no tracker to back up');
  await postern.deliver();
  expect((await postern.run('db', 'backup', 'nightly/backup', '--as', alice)).code).toBe(77);
  expect((await postern.run('db', 'backup', 'nowhere/backup')).code).toBe(73);

  expect(readdirSync(join(postern.folder, 'nightly'))).toEqual(['backup']);
  expect(readFileSync(join(postern.folder, 'nightly/backup'), 'utf8')).toBe('last night');
});
