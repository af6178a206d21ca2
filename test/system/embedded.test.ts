import { spawnSync } from 'node:child_process';
import { chownSync, existsSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { knownMigrations } from '../../src/store/migrate.js';
import { embeddedPid } from '../support/cluster.js';
import { installCopy, isRoot, NOBODY } from '../support/installation.js';
import { scratchFolder, setUp } from '../support/postern.js';

const embedded = (options: Parameters<typeof setUp>[1] = {}) => {
  const postern = setUp('', { embedded: true, ...options });
  const dataDir = postern.env.POSTERN_DATA_DIR!;
  return { ...postern, dataDir, home: join(dataDir, 'postgres/server'), pid: () => embeddedPid(dataDir) };
};

test("it has no TCP port, needs no postgres account, and is closed to all but the folder's owner", async () => {
  const postern = embedded();
  await postern.serve();

  expect(await postern.sql('show listen_addresses')).toEqual([{ listen_addresses: '' }]);
  expect(statSync(join(postern.dataDir, 'postgres'))).toMatchObject({ mode: 0o40700, uid: userInfo().uid });
  expect(statSync(join(postern.home, '.s.PGSQL.5432')).mode & 0o777).toBe(0o700);
  const account = spawnSync('id', ['-un', String(statSync(join(postern.home, 'data')).uid)], {
    encoding: 'utf8',
  });
  expect(account.stdout.trim()).toBe(isRoot ? '' : userInfo().username);
});

test('commands start it and stop it, also several at once on a new folder, and share it with the daemon', async () => {
  const postern = embedded();
  const deliverThree = async () =>
    (await Promise.all([1, 2, 3].map(() => postern.deliver()))).map(({ item }) => item).sort();
  expect(await deliverThree()).toEqual(['issue1', 'issue2', 'issue3']);
  expect(postern.pid()).toBeNull();

  const [daemon, items] = await Promise.all([postern.serve(), deliverThree()]);
  expect(items).toEqual(['issue4', 'issue5', 'issue6']);
  expect(await daemon.send()).toMatch(/^250 .*issue7/);

  expect(await daemon.stop()).toBe(0);
  expect(postern.pid()).toBeNull();
});

test('after kill -9 of the daemon, and then of Postgres too, the next start just works', async () => {
  const postern = embedded();
  for (const [number, killsPostgres] of [
    [1, false],
    [2, true],
  ] as const) {
    const daemon = await postern.serve();
    expect(await daemon.send()).toContain(`created issue${number}`);
    await daemon.stop('SIGKILL');
    if (killsPostgres) process.kill(postern.pid()!, 'SIGKILL');
  }
  expect(await (await postern.serve()).send()).toContain('created issue3');
});

test.runIf(process.platform === 'linux')(
  "lock files from before a power cut do not stop it, even if their process id is now another Postgres's",
  async () => {
    const [postern, neighbour] = [embedded(), embedded()];
    const [daemon] = await Promise.all([neighbour.serve(), postern.deliver()]);
    const pidFile = (tracker: typeof postern) => join(tracker.home, 'data/postmaster.pid');
    const socketLock = join(postern.home, '.s.PGSQL.5432.lock');
    const neighbourPid = neighbour.pid();
    writeFileSync(pidFile(postern), readFileSync(pidFile(neighbour)), { mode: 0o644 });
    const { uid, gid } = statSync(postern.home);
    chownSync(pidFile(postern), uid, gid);
    writeFileSync(socketLock, '');
    utimesSync(socketLock, 0, 0);

    expect(await postern.deliver()).toMatchObject({ item: 'issue2' });

    expect(await daemon.send()).toMatch(/^250 /);
    expect(neighbour.pid()).toBe(neighbourPid);
  },
);

test.for([
  ['odd', `a b,"c" 'd' %41#?é$x`],
  ['long', 'long/'.repeat(40)],
])('the path to the data folder may be %s', async ([, name]) => {
  const postern = embedded({ env: { POSTERN_DATA_DIR: join(scratchFolder(), name) } });
  expect(await postern.deliver()).toMatchObject({ outcome: 'created' });
});

test('it runs from a home of mode 700 in which install scripts were skipped', async () => {
  const { folder, command } = installCopy(0o700);
  const postern = embedded({ command, env: { HOME: folder, POSTERN_DATA_DIR: '' } });
  expect(await (await postern.serve()).send()).toMatch(/^250 .*created issue1/);
  expect(
    existsSync(join(folder, process.platform === 'darwin' ? 'Library' : '.local/share/postern/postgres')),
  ).toBe(true);
});

test.runIf(isRoot)(
  "an ordinary user runs it from root's installation, and root keeps out of that user's folder",
  async () => {
    const { command } = installCopy();
    const postern = embedded({ command, uid: NOBODY });
    const daemon = await postern.serve();
    expect(await daemon.send()).toMatch(/^250 .*created issue1/);
    expect(await postern.deliver({}, '--data-dir', `a b,'c' %41#é`)).toMatchObject({ item: 'issue1' });
    expect(await postern.run('issue', 'list', '--data-dir', '"quoted"')).toMatchObject({
      code: 78,
      stderr: expect.stringContaining('another data folder'),
    });

    expect(
      await setUp('', { embedded: true }).run('issue', 'list', '--data-dir', postern.dataDir),
    ).toMatchObject({
      code: 78,
      stderr: expect.stringContaining('run the command as that user'),
    });
  },
);

test('two daemons that start together on a new folder migrate it once', async () => {
  const postern = embedded();
  const [one, other] = await Promise.all([postern.serve(), postern.serve()]);
  const applied = await postern.sql('select name from migrations order by version');
  expect(applied.map(({ name }) => name)).toEqual(knownMigrations());

  await one.stop();
  expect(await other.send()).toMatch(/^250 /);
});

test('an older program refuses a newer database, and leaves no Postgres running', async () => {
  const postern = embedded();
  await postern.sql(`insert into migrations values (999, '999-future.sql')`);
  expect(await postern.run('serve')).toMatchObject({
    code: 78,
    stderr: expect.stringContaining('upgrade Postern'),
  });
  expect(postern.pid()).toBeNull();
});
