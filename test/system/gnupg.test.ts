import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { alice, bob, multipart, textEntity } from '../support/mail.js';
import { encryptedEntity, onlySignedMailCloses } from '../support/pgp.js';
import { parseSent, scratchFolder, setUp, start } from '../support/postern.js';
import { visitor } from '../web/visitor.js';

/** GnuPG with a keyring of its own, and in it a new key for Bob. */
function gnupg(algorithm = 'future-default') {
  const home = scratchFolder();
  onTestFinished(() => void execFileSync('gpgconf', ['--homedir', home, '--kill', 'all']));
  const options = [
    '--homedir',
    home,
    '--batch',
    '--armor',
    '--passphrase',
    '',
    '--pinentry-mode',
    'loopback',
    '--trust-model',
    'always',
    '--status-fd',
    '2',
  ];
  function gpg(input: string | Buffer, ...args: string[]) {
    const { status, stdout, stderr } = spawnSync('gpg', [...options, ...args], { input });
    expect(status, stderr.toString()).toBe(0);
    return { bytes: stdout, text: stdout.toString(), status: stderr.toString() };
  }
  const fingerprint = /KEY_CREATED \w (\w+)/.exec(gpg('', '--quick-generate-key', bob, algorithm).status)[1];
  const sign = (entity: string, ...args: string[]) =>
    multipart(
      'signed; protocol="application/pgp-signature"',
      entity,
      `Content-Type: application/pgp-signature\n\n${gpg(entity, '--detach-sign', ...args).text}`,
    );
  async function register(postern) {
    await postern.addUser(bob);
    await postern.json('key', 'add', 'bob', postern.write('bob.asc', gpg('', '--export', bob).text));
  }
  async function becomeTracker(postern, subkey: string) {
    gpg('', '--quick-add-key', fingerprint, subkey, 'encr');
    await postern.json(
      'tracker-key',
      'import',
      postern.write('own.asc', gpg('', '--export-secret-keys').text),
    );
  }
  return { home, gpg, fingerprint, sign, register, becomeTracker };
}

const BRAINPOOL = ['brainpoolP256r1', 'brainpoolP384r1', 'brainpoolP512r1'];

const close = textEntity('Grüße.\n/set status=resolved');

test.each([
  ['Ed25519', 'future-default', null],
  ['RSA', 'rsa2048', null],
  ...BRAINPOOL.map((curve) => [curve, curve, null]),
  ['a signing subkey', 'future-default', 'ed25519'],
])('what GnuPG signs with %s closes an issue', async (_kind, algorithm, subkey) => {
  const [postern, { gpg, fingerprint, sign, register }] = [
    await start(onlySignedMailCloses),
    gnupg(algorithm),
  ];
  if (subkey) gpg('', '--quick-add-key', fingerprint, subkey, 'sign');
  await register(postern);
  const latin1 = gpg(Buffer.from('Grüße.  \n--\n/set status=resolved\n', 'latin1'), '--clearsign').bytes;

  await postern.send({ from: bob, entity: sign(close) });
  await postern.send({ from: bob, entity: sign(close, '--textmode') });
  await postern.send({ from: bob, text: gpg('Grüße.\n/set status=resolved\n', '--clearsign').text });
  await postern.send({
    from: bob,
    entity: `Content-Type: text/plain; charset=iso-8859-1\nContent-Transfer-Encoding: base64\n\n${latin1.toString('base64')}`,
  });

  const rows = await postern.sql('select trust, fingerprint, left(text, 6) as text from messages_v1');
  expect(rows).toEqual(Array(4).fill({ trust: 'admin-key', fingerprint, text: 'Grüße.' }));
});

test.each([
  ['DSA', 'dsa2048', []],
  ['SHA-1', 'rsa2048', ['--digest-algo', 'SHA1']],
])('a signature with %s earns nothing, and the refusal says so', async (weakness, algorithm, args) => {
  const [postern, { sign, register }] = [setUp(onlySignedMailCloses), gnupg(algorithm)];
  await register(postern);
  expect(await postern.deliver({ from: bob, entity: sign(close, ...args) })).toMatchObject({
    outcome: 'refused',
    trust: 'address',
    detail: expect.stringContaining(`weak (${weakness})`),
  });
});

test("GnuPG's ready-made revocation certificate revokes the key", async () => {
  const [postern, { home, fingerprint, register }] = [setUp(), gnupg()];
  await register(postern);
  expect(
    await postern.json('key', 'add', 'bob', join(home, `openpgp-revocs.d/${fingerprint}.rev`)),
  ).toMatchObject({ trust: 'revoked' });
});

test('GnuPG encrypts for Postern, and opens and verifies what Postern sends', async () => {
  const [tracker, { home, gpg, sign, register }] = [setUp('[openpgp]\nsign = true'), gnupg()];
  const { fingerprint } = await tracker.json('tracker-key', 'generate');
  gpg((await tracker.run('tracker-key', 'export')).stdout, '--import');
  await register(tracker);
  const daemon = await tracker.serve();

  await daemon.send({
    from: bob,
    entity: encryptedEntity(gpg(close, '--encrypt', '--sign', '--recipient', 'tracker@localhost').text),
  });
  await daemon.send({
    from: bob,
    to: alice,
    entity: encryptedEntity(
      gpg(sign(close), '--encrypt', '--recipient', bob, '--hidden-recipient', fingerprint).text,
    ),
  });
  expect(await tracker.sql('select trust, text from messages_v1')).toEqual(
    Array(2).fill({ trust: 'admin-key', text: 'Grüße.' }),
  );

  await daemon.send({ subject: '[issue1]', text: 'Secret answer.' });
  const opened = gpg((await tracker.sent()).at(-1).attachments[1].content, '--decrypt');
  expect(opened.status).toContain(`VALIDSIG ${fingerprint}`);
  expect((await parseSent(opened.bytes)).text).toContain('Secret answer.');

  await daemon.send({
    subject: 'Open [nosy=+bob]',
    text: 'Trailing blanks  \nFrom here, ünïcödé.',
    files: [{ name: 'a.txt', content: 'a\n' }],
  });
  const signed = (await tracker.sent()).findLast(({ to }) => to === bob);
  const [, content] = signed.raw
    .toString()
    .split(`\r\n--${signed.headers.get('content-type').params.boundary}\r\n`);
  writeFileSync(join(home, 'signature.asc'), signed.attachments.at(-1).content);
  expect(gpg(content, '--verify', join(home, 'signature.asc'), '-').status).toContain(
    `VALIDSIG ${fingerprint}`,
  );
});

test.each(BRAINPOOL)('a tracker with a %s key decrypts, signs, and encrypts to such a key', async (curve) => {
  const [tracker, { gpg, fingerprint, register, becomeTracker }] = [
    setUp('[openpgp]\nsign = true'),
    gnupg(curve),
  ];
  await becomeTracker(tracker, curve);
  await register(tracker);
  const daemon = await tracker.serve();

  await daemon.send({
    from: bob,
    entity: encryptedEntity(gpg(close, '--encrypt', '--sign', '-r', bob).text),
  });
  expect(await tracker.sql('select trust, text from messages_v1')).toEqual([
    { trust: 'admin-key', text: 'Grüße.' },
  ]);
  await daemon.send({ subject: '[issue1]', text: 'Secret answer.' });
  const opened = gpg((await tracker.sent()).at(-1).attachments[1].content, '--decrypt');
  expect(opened.status).toContain(`VALIDSIG ${fingerprint}`);
  expect((await parseSent(opened.bytes)).text).toContain('Secret answer.');
});

test.each(['rsa2048', 'cv25519'])('mail to a %s key in another cipher is told to use AES', async (subkey) => {
  const [postern, { gpg, becomeTracker }] = [await start(), gnupg()];
  await becomeTracker(postern, subkey);
  const sendIn = (cipher: string, recipient = '--recipient') =>
    postern.send({ text: gpg('Hello', '--encrypt', recipient, bob, '--cipher-algo', cipher).text });
  expect(await sendIn('CAMELLIA256')).toMatch(/^550 .*the right key.*--cipher-algo AES256/);
  expect(await sendIn('TWOFISH', '--hidden-recipient')).toMatch(/^550 .*--cipher-algo AES256/);
  expect(await sendIn('AES256')).toMatch(/^250 /);
});

test('files that GnuPG encrypts one by one are decrypted', async () => {
  const [postern, { gpg }] = [await start(), gnupg()];
  await postern.json('tracker-key', 'generate');
  gpg((await postern.run('tracker-key', 'export')).stdout, '--import');
  const encrypted = (...args: string[]) =>
    gpg('a;b\n', '--encrypt', '-r', 'tracker@localhost', ...args).bytes;
  const files = [
    { name: 'a.csv.gpg', content: encrypted('--no-armor') },
    { name: 'b.csv.asc', content: encrypted('--comment', 'By hand', '--sign', '-r', bob) },
    { name: 'c.csv.pgp', content: encrypted('--no-armor', '--throw-keyids', '--compress-algo', 'bzip2') },
    { name: 'Attachment1.pgp', content: encrypted('--no-armor', '--set-filename', 'd.csv') },
  ];
  await postern.send({ from: bob, files });
  expect(await postern.show()).toMatchObject({
    confidential: true,
    files: [...'abcd'].map((stem) => ({ name: `${stem}.csv`, type: 'text/csv', size: 4 })),
  });
});

test('a file in a cipher that cannot be read is confidential, and its sender is told to use AES', async () => {
  const [postern, { gpg }] = [await start(), gnupg()];
  await postern.json('tracker-key', 'generate');
  gpg((await postern.run('tracker-key', 'export')).stdout, '--import');
  const content = gpg('a', '--encrypt', '-r', 'tracker@localhost', '--cipher-algo', 'TWOFISH').bytes;
  await postern.send({ files: [{ name: 'a.txt.asc', content }] });
  expect(await postern.show()).toMatchObject({ confidential: true, files: [{ name: 'a.txt.asc' }] });
  expect((await postern.sent()).map(({ text }) => text).join()).toContain('--cipher-algo AES256');
});

test.each([
  ['rsa2048', 'elg2048', /nothing can be encrypted.*elgamal/i],
  ['rsa1024', 'rsa1024', /shorter than 2048 bits/],
])('adding a key of %s with a subkey of %s gives a warning', async (algorithm, subkey, warning) => {
  const [postern, { gpg, fingerprint }] = [setUp(), gnupg(algorithm)];
  gpg('', '--quick-add-key', fingerprint, subkey, 'encr');
  await postern.addUser(bob);
  const file = postern.write('bob.asc', gpg('', '--export', bob).text);
  const { stdout, stderr } = await postern.run('key', 'add', 'bob', file);
  expect(stderr).toMatch(warning);
  expect(stdout + stderr).not.toContain('2047');
});

test("GnuPG finds the tracker's key for each of its addresses, also for one that is added to the key", async () => {
  const toml = '[addresses."security@example.org"]\nclass = "issue"';
  const [fresh, older, owner] = [setUp(toml), setUp(toml), gnupg('default')];
  await fresh.json('tracker-key', 'generate');
  owner.gpg('', '--quick-set-expire', owner.fingerprint, '1y');
  await owner.becomeTracker(older, 'cv25519');
  expect((await older.run('tracker-key', 'export')).stderr).toMatch(/security@example.org.*add-addresses/);
  expect((await older.run('check')).stdout).toMatch(/security@example.org.*add-addresses/);
  expect(await older.json('tracker-key', 'add-addresses')).toMatchObject({ fingerprint: owner.fingerprint });

  const reporters = [gnupg(), gnupg()];
  for (const [index, tracker] of [fresh, older].entries()) {
    const { stdout, stderr } = await tracker.run('tracker-key', 'export');
    expect(stderr).toBe('');
    reporters[index].gpg(stdout, '--import');
    for (const address of ['<tracker@localhost>', '<security@example.org>']) {
      const { text } = reporters[index].gpg(
        'Hole',
        '--auto-key-locate',
        'clear,local',
        '--encrypt',
        '-r',
        address,
      );
      expect(await tracker.deliver({ text })).toMatchObject({ outcome: 'created' });
    }
  }
  const expiryFor = ({ gpg }) =>
    /^pub(?::[^:]*){5}:(\d+)/m.exec(gpg('', '--with-colons', '-k', owner.fingerprint).text)[1];
  expect(expiryFor(reporters[1])).toBe(expiryFor(owner));
});

test.each([
  ['Curve25519', 'future-default'],
  ['RSA', 'default'],
])('GnuPG decrypts a sign-in link with %s, and its revocation ends the session', async (_kind, algorithm) => {
  const [postern, { home, gpg, fingerprint, register }] = [await start(), gnupg(algorithm)];
  await register(postern);
  const person = visitor(postern);
  await (await person.open('/login?encrypted')).submit('/login', { address: bob });
  const [{ raw }] = await postern.sent();
  expect(raw.toString()).not.toContain('/login/');
  const { text } = await parseSent(gpg(raw, '--decrypt').bytes);
  await (await person.open(/http\S+/.exec(text)[0])).submit('/login/');
  expect((await person.open('/account')).text).toContain('counts as vouched for · admin-key');

  await postern.json('key', 'add', 'bob', join(home, 'openpgp-revocs.d', `${fingerprint}.rev`));
  expect((await person.open('/account')).status).toBe(403);
});

test("GnuPG finds the tracker's key where its Web Key Directory looks, and encrypts to a further address", async () => {
  const security = 'security@example.org';
  const postern = await start(`[addresses."${security}"]`);
  await postern.json('tracker-key', 'generate');
  const { home, gpg } = gnupg();
  const wanted = execFileSync('/usr/lib/gnupg/gpg-wks-client', ['--print-wkd-url', security], {
    env: { GNUPGHOME: home },
    encoding: 'utf8',
  });
  // GnuPG would look the host up and ask for a certificate of a public authority, so it is given the same path on loopback.
  const { pathname, search } = new URL(wanted.trim());
  gpg('', '--fetch-keys', postern.web + pathname + search);
  const entity = encryptedEntity(
    gpg(textEntity('A hole.'), '--encrypt', '--auto-key-locate', 'clear,local', '--recipient', security).text,
  );
  await postern.send({ entity }, { to: [security] });
  expect(await postern.show()).toMatchObject({ messages: [{ text: 'A hole.' }] });
});
