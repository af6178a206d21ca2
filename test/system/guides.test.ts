import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SMTPServer } from 'smtp-server';
import { expect, onTestFinished, test } from 'vitest';
import { certificateFiles } from '../support/certificate.js';
import { startChat } from '../support/chat.js';
import { adapted, follow } from '../support/documented.js';
import { mail } from '../support/mail.js';
import { freePort } from '../support/ports.js';
import { parseSent, setUp } from '../support/postern.js';

/** A guide's shell has none of the tests' settings, because the guide itself must name all that it needs. */
const followGuide = (guide: string, postern: ReturnType<typeof setUp>, changes?: Record<string, string>) =>
  follow(adapted(readFileSync(`docs/guides/${guide}.md`, 'utf8'), changes), { ...postern, env: {} });

/** Who has been mailed about an item, and from which address. */
async function mailedAbout({ folder }: ReturnType<typeof setUp>, id: string) {
  const maildir = join(folder, 'data/outgoing/new');
  const mails = await Promise.all(
    readdirSync(maildir).map((name) => parseSent(readFileSync(join(maildir, name)))),
  );
  const about = mails.filter(({ subject }) => subject?.includes(`[${id}]`));
  return [...new Set(about.map(({ from, to }) => `${from?.value[0]?.address} to ${to}`))].sort();
}

test('the guide to a help desk works as it is written', async () => {
  const postern = setUp('', { embedded: true, env: { POSTERN_DATABASE_SCHEMA: 'postern' } });
  rmSync(join(postern.folder, 'postern.toml'));
  await followGuide('help-desk', postern);
  expect(await postern.show()).toMatchObject({ assignedto: 'sam', priority: 'urgent' });
  expect(await mailedAbout(postern, 'issue2')).toEqual([
    'billing@example.org to carl@example.net',
    'billing@example.org to kim@example.org',
  ]);
});

test('the guide to a project works as it is written', async () => {
  const postern = setUp('', { embedded: true, env: { POSTERN_DATABASE_SCHEMA: 'postern' } });
  await followGuide('project', postern, {
    'gpg --batch': "trap 'gpgconf --kill all; rm -r $GNUPGHOME' EXIT\ngpg --batch",
  });
  expect(await postern.show()).toMatchObject({ status: 'resolved', assignedto: 'bob' });
  expect(await postern.json('user', 'show', 'bob')).toMatchObject({ requiredTrust: 'admin-key' });
  expect(await mailedAbout(postern, 'security1')).toEqual([
    'security@example.org to bob@example.org',
    'security@example.org to eve@example.com',
  ]);
});

test('the guide to signed mail from Outlook works as it is written', async () => {
  const postern = setUp('', { embedded: true, env: { POSTERN_DATABASE_SCHEMA: 'postern' } });
  await followGuide('outlook', postern);
  expect(await postern.show('issue3')).toMatchObject({
    confidential: true,
    messages: [{ trust: 'domain' }, { author: 'admin' }],
  });
});

test('the guide to other programs works, with its Worker', async () => {
  const postern = setUp('', { embedded: true, env: { POSTERN_DATABASE_SCHEMA: 'postern' } });
  const [chat, web] = [await startChat(), await freePort()];
  await followGuide('programs', postern, {
    'https://chat.example.org/hooks/abc123': chat.url,
    'export POSTERN_DATA_DIR': `export POSTERN_SMTP_LISTEN=127.0.0.1:0 POSTERN_WEB_LISTEN=127.0.0.1:${web} POSTERN_DATA_DIR`,
    '2>&1 &\n': "2>&1 &\ntrap 'kill $! 2> /dev/null || true; wait' EXIT\n",
    '127.0.0.1:8025': `127.0.0.1:${web}`,
  });
  const daemon = await postern.serve();
  await expect
    .poll(() => chat.posts)
    .toEqual([
      expect.stringContaining('Build 41 has failed.'),
      expect.stringContaining('Build 42 is green.'),
    ]);

  const [source] = /^\/\/ worker.js\n[^]*?^};/m.exec(readFileSync('docs/guides/programs.md', 'utf8'))!;
  const worker = (await import(postern.write('worker.mjs', source))).default;
  const { token } = await postern.json('api-token', 'create', 'admin', '--relay');
  async function rejectionOf(subject: string, secret = token) {
    let rejection: string | null = null;
    const [raw, setReject] = [new Blob([mail({ subject })]).stream(), (why) => (rejection = why)];
    const message = { from: 'alice@example.org', to: 'bugs+issue2@example.org', raw, setReject };
    await worker.email(message, { POSTERN_URL: daemon.web, POSTERN_TOKEN: secret });
    return rejection;
  }
  expect(await rejectionOf('Me too')).toBeNull();
  expect((await postern.show('issue2')).messages).toHaveLength(2);
  expect(await rejectionOf('[status=done]')).toContain('Valid values of status');
  await expect(rejectionOf('Later', 'revoked')).rejects.toThrow('token');
});

test('the guide to moving over from Roundup works, with an export that is there already', async () => {
  const postern = setUp('', { embedded: true, env: { POSTERN_DATABASE_SCHEMA: 'postern' } });
  await followGuide('roundup', postern, {
    'roundup-admin -i /srv/tracker export': `cp -r '${resolve('fixtures/roundup/export-2.6')}'`,
  });
  expect(await postern.show('issue12')).toMatchObject({ status: 'resolved', room: 'Vault B' });
});

test('the guide to the internet works, on loopback and without systemd', async () => {
  const files = certificateFiles(30);
  const [smtp, web, relayPort] = [await freePort(), await freePort(), await freePort()];
  const relayed: string[] = [];
  const relay = new SMTPServer({
    secure: true,
    cert: files['cert.pem'],
    key: files['key.pem'],
    onAuth: ({ username, password }, _session, done) =>
      done(null, { user: password === 'secret' && username }),
    onData: (stream, { envelope }, done) =>
      stream.resume().on('end', () => done(void relayed.push(envelope.rcptTo[0].address))),
  });
  relay.listen(relayPort, '127.0.0.1');
  onTestFinished(() => void relay.close());

  const postern = setUp('', { files: { ...files, 'mine.eml': mail({ to: 'tracker@tracker.example.org' }) } });
  await followGuide('internet', postern, {
    '[::]:25': `127.0.0.1:${smtp}`,
    '[web]': `[web]\nlisten = "127.0.0.1:${web}"`,
    '@smtp.example.org': `@127.0.0.1:${relayPort}`,
    '/etc/postern/fullchain.pem': 'cert.pem',
    '/etc/postern/privkey.pem': 'key.pem',
    '/var/lib/postern/': '',
    'sudo systemctl enable --now postern': `postern serve > serve.log 2>&1 & trap "kill $!; wait" EXIT
      for try in $(seq 100); do grep -q listening serve.log && break; sleep 0.2; done
      postern send mine.eml
      for try in $(seq 50); do postern outbox list | grep -q pending || break; sleep 0.2; done`,
  });
  expect(relayed.sort()).toEqual(['alice@example.org', 'sam@example.org']);
  expect(readFileSync(join(postern.folder, 'nightly.backup')).length).toBeGreaterThan(1000);
});
