import { expect, test } from 'vitest';
import { certificateFiles } from '../support/certificate.js';
import { freePort } from '../support/ports.js';
import { setUp, start } from '../support/postern.js';
import { sendUntilAccepted } from '../support/load.js';
import { mail } from '../support/mail.js';
import { debianPostgres, execute } from './servers.js';

const psql = (url: string, cwd: string) =>
  execute(
    '/usr/lib/postgresql/15/bin/psql',
    [url, '-Atc', 'select ssl from pg_stat_ssl where pid = pg_backend_pid()'],
    {
      cwd,
      env: {},
    },
  ).then(
    ({ stdout }) => stdout.trim() === 't',
    () => 'refused',
  );

test('each sslmode does for Postern what it does for psql', async () => {
  const files = { ...certificateFiles(), 'other.pem': certificateFiles()['cert.pem'] };
  const [secure, plain] = [await debianPostgres(files), await debianPostgres()];
  const misnamed = secure.url.replace('127.0.0.1', '127.0.0.2');
  const postern = setUp('', { files });
  for (const [url, expected] of [
    [secure.url, true],
    [`${secure.url}?sslmode=disable`, false],
    [`${secure.url}?sslmode=allow`, false],
    [`${secure.url}?sslmode=require`, true],
    [`${secure.url}?sslmode=require&sslrootcert=other.pem`, 'refused'],
    [`${secure.url}?sslmode=verify-full`, 'refused'],
    [`${secure.url}?sslmode=verify-full&sslrootcert=cert.pem`, true],
    [`${misnamed}?sslmode=verify-full&sslrootcert=cert.pem`, 'refused'],
    [`${misnamed}?sslmode=verify-ca&sslrootcert=cert.pem`, true],
    [`${plain.url}?sslmode=prefer`, false],
    [`${plain.url}?sslmode=require`, 'refused'],
  ] as const) {
    expect.soft(await psql(url, postern.folder), url).toBe(expected);
    postern.env.POSTERN_DATABASE_URL = url;
    if (expected === 'refused') {
      const { code, stderr } = await postern.run('issue', 'list');
      expect.soft([code, stderr], url).toEqual([75, expect.stringMatching(/^postern: .*\n$/)]);
      continue;
    }
    const daemon = await postern.serve();
    const server = url.includes(`:${plain.port}/`) ? plain : secure;
    const used = await server.admin(
      `select distinct ssl from pg_stat_ssl join pg_stat_activity using (pid) where application_name like 'postern serve%'`,
    );
    expect.soft(used, url).toEqual([{ ssl: expected }]);
    await daemon.stop();
  }

  for (const spelling of ['sslmode=no-verify', 'uselibpqcompat=true&sslmode=require']) {
    postern.env.POSTERN_DATABASE_URL = `${secure.url}?${spelling}`;
    expect(await psql((await postern.json('db', 'url')).url, postern.folder)).toBe(true);
    expect(await postern.run('db', 'backup', 'copy')).toMatchObject({ code: 0 });
  }
});

test('of several hosts, the first that answers and takes writes is used, also after a failover', async () => {
  const [standby, primary] = [await debianPostgres(), await debianPostgres()];
  const hosts = [await freePort(), standby.port, primary.port].map((port) => `127.0.0.1:${port}`);
  const env = {
    POSTERN_DATABASE_URL: `postgres://postern@${hosts.join(',')}/postern`,
    POSTERN_DATABASE_SCHEMA: 'postern',
  };
  await standby.admin('alter role postern set default_transaction_read_only = on');
  const postern = await start('', { env });
  expect(await postern.send()).toMatch(/^250 .*created issue1/);

  // A copy stands in for replication.
  await postern.json('db', 'backup', 'copy');
  await standby.admin('alter role postern reset default_transaction_read_only');
  await setUp('', { env: { ...env, POSTERN_DATABASE_URL: standby.url } }).json(
    'db',
    'restore',
    `${postern.folder}/copy`,
    '--skip=0',
  );
  await primary.stop();
  expect((await sendUntilAccepted(postern.smtp.port, mail({ subject: 'More' }))).at(-1)).toMatch(
    /created issue2/,
  );
});
