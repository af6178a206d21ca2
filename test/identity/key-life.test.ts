import * as openpgp from 'openpgp';
import { describe, expect, test } from 'vitest';
import { warnOfExpiry } from '../../dist/acts/key-expiry.js';
import { loadConfig } from '../../dist/config/load.js';
import { openDatabase } from '../../dist/store/database.js';
import { readRules } from '../../dist/tracker/rules.js';
import { bob, eve, fileEntity, multipart, textEntity } from '../support/mail.js';
import { holderOf, keyHolder } from '../support/pgp.js';
import { start } from '../support/postern.js';
import { inDays, person, rsaKey, signedEntity } from '../support/smime.js';
import { signedIn, visitor } from '../web/visitor.js';
import { issuing, startSmime } from './smime/trackers.js';

const ADMIN = 'root@example.org';
const DAY = 86_400;
/** The test's keys were made 30 days ago. */
const lasting = (days) => ({ keyExpirationTime: (30 + days) * DAY });

const withFile = (text, content, name = 'key.asc') =>
  multipart('mixed', textEntity(text), fileEntity({ name, content }));

async function withBob(key: string, files?: Parameters<typeof startSmime>[0]) {
  const postern = await startSmime({ toml: '[web]\npublic_url = "http://tracker.example"', ...files });
  await postern.addUser(bob, 'Developer');
  await postern.json('user', 'set', 'admin', '--address', ADMIN);
  await postern.json('key', 'add', 'bob', postern.write('bob.key', key));
  return {
    ...postern,
    issues: async () => (await postern.json('issue', 'list')).length,
    sentTo: async (address) => (await postern.sent()).filter(({ to }) => to === address),
    finding: async () => (await postern.json('check')).find(({ check }) => check === 'expiry'),
    async keepHouse() {
      const rules = await readRules(loadConfig({ config: `${postern.folder}/postern.toml` }, postern.env));
      const db = await openDatabase(rules.config);
      await Promise.all([1, 2].map(() => warnOfExpiry({ ...rules, db }))).finally(() => db.close());
    },
  };
}

async function prolonged({ key }, days) {
  const { privateKey } = await openpgp.reformatKey({
    privateKey: key,
    userIDs: { email: bob },
    format: 'object',
    ...lasting(days),
  });
  return holderOf(privateKey);
}

describe('a key that ends within 30 days', () => {
  test('shows its end, and its owner is told once for each end', async () => {
    const old = await keyHolder(bob, lasting(20));
    const postern = await withBob(old.armored);
    const day = inDays(20).toISOString().slice(0, 10);
    expect((await postern.run('key', 'list', 'bob')).stdout).toContain(day);
    expect((await (await signedIn(postern, 'bob')).open('/account')).text).toContain(`valid until ${day}`);
    expect(await postern.finding()).toMatchObject({
      status: 'warning',
      detail: `a key of bob expires on ${day}`,
    });
    await postern.keepHouse();
    await postern.keepHouse();
    expect(await postern.sentTo(bob)).toMatchObject([
      { text: expect.stringMatching(`${day}[^]*${old.fingerprint}`) },
    ]);

    await postern.json('key', 'add', 'bob', postern.write('bob.key', (await prolonged(old, 32)).armored));
    await postern.keepHouse();
    expect(await postern.finding()).toMatchObject({ status: 'ok' });
    expect(await postern.sentTo(bob)).toHaveLength(1);
  });

  test("counts its subkey's end, and needs no warning beside another that lasts", async () => {
    const postern = await withBob((await keyHolder(bob, { subkeys: [lasting(5)] })).armored);
    expect((await postern.finding()).detail).toContain(inDays(5).toISOString().slice(0, 10));
    await postern.json('key', 'add', 'bob', postern.write('bob.key', (await keyHolder(bob)).armored));
    await postern.keepHouse();
    expect(await postern.finding()).toMatchObject({ status: 'ok' });
    expect(await postern.sentTo(bob)).toEqual([]);
  });

  test("is told of for certificates too, and to the admins for the tracker's own", async () => {
    const own = person('tracker@localhost', { issuer: issuing, key: rsaKey('tracker'), expires: inDays(29) });
    const postern = await withBob(person(bob, { expires: inDays(10) }).pem, { own: [own] });
    const { key } = await keyHolder('tracker@localhost', lasting(25));
    await postern.json('tracker-key', 'import', postern.write('own.asc', key.armor()));
    await postern.keepHouse();
    expect((await postern.finding()).detail).toMatch(
      /tracker's key expires.*tracker's certificate expires.*a key of bob expires/,
    );
    expect((await postern.sentTo(bob)).map(({ text }) => text)).toEqual([
      expect.stringContaining('new certificate'),
    ]);
    expect(
      (await postern.sentTo(ADMIN)).map(({ text }) => /tracker-key import|smime\.key/.exec(text)?.[0]).sort(),
    ).toEqual(['smime.key', 'tracker-key import']);
  });
});

describe('a mail that an approved OpenPGP key has signed', () => {
  test.each([
    ['attached', (signer, key) => signer.sign(withFile('Here is my prolonged key.', key))],
    ['attached without a word', (signer, key) => signer.sign(withFile('', key))],
    ['pasted', async (signer, key) => textEntity(await signer.clearSign(key))],
  ])('brings its update, %s, and opens no issue', async (_how, entityOf) => {
    const old = await keyHolder(bob, lasting(2));
    const postern = await withBob(old.armored);
    const entity = await entityOf(old, (await prolonged(old, 400)).armored);
    expect(await postern.send({ from: bob, subject: 'Hello', entity })).toMatch(
      /^250 .*answered.*is updated/,
    );
    const [{ expires, trust }] = await postern.json('key', 'list', 'bob');
    expect([trust, new Date(expires) > inDays(399), await postern.issues()]).toEqual(['admin-key', true, 0]);
    expect((await postern.sentTo(bob))[0].text).toMatch(/is updated[^]*Nothing else of your mail was filed/);
  });

  test('is filed if it reports something, though it brings an update', async () => {
    const old = await keyHolder(bob, lasting(2));
    const postern = await withBob(old.armored);
    await postern.send({
      from: bob,
      entity: await old.sign(withFile('My licence key is refused.', (await prolonged(old, 400)).armored)),
    });
    expect([await postern.issues(), (await postern.finding()).status]).toEqual([1, 'ok']);
  });

  test.each([
    ['its revocation certificate', (old) => withFile('My laptop is gone.', old.revocationCertificate)],
    ['the line /revoke', () => textEntity('/revoke')],
  ])('ends it by %s, even where only signed mail is taken', async (_what, entityOf) => {
    const old = await keyHolder(bob);
    const postern = await withBob(old.armored);
    await postern.json('user', 'set', 'bob', '--require-trust', 'admin-key');
    expect(await postern.send({ from: bob, entity: await old.sign(entityOf(old)) })).toMatch(
      /^250 .*is revoked/,
    );
    expect([await postern.keysOf('bob'), await postern.issues()]).toEqual([
      { [old.fingerprint]: 'revoked' },
      0,
    ]);
  });

  test('brings a successor, which waits for an admin who sees who vouched', async () => {
    const [old, fresh] = await Promise.all([keyHolder(bob), keyHolder(bob)]);
    const postern = await withBob(old.armored);
    // A forger fills the places for pending keys first.
    for (let count = 0; count < 5; count++)
      await postern.send({ from: bob, headers: (await keyHolder(bob)).autocrypt(bob) });
    for (const text of ['I am moving on.', 'Once more.'])
      await postern.send({ from: bob, entity: await old.sign(withFile(text, fresh.armored)) });
    expect((await postern.sentTo(ADMIN)).map(({ text }) => text)).toEqual([
      expect.stringMatching(`${old.fingerprint}[^]*key approve ${fresh.fingerprint}`),
    ]);
    const vouchedBy = { fingerprint: old.fingerprint, isApproved: true };
    expect((await postern.json('key', 'list'))[0]).toMatchObject({
      fingerprint: fresh.fingerprint,
      trust: 'pending',
      vouchedBy,
    });
    expect((await postern.finding()).detail).toContain('a new key of bob waits');
    expect(await postern.judge({ from: bob, entity: await fresh.sign(textEntity('Hi.')) })).toMatch(
      /^address; .*pending/,
    );

    const admin = await signedIn(postern, 'admin');
    expect((await admin.open('/users')).text).toContain(`The approved key ${old.fingerprint} has vouched`);
    await postern.json('key', 'revoke', old.fingerprint);
    expect((await admin.open('/users')).text).toContain('is no longer approved');
  });

  test("vouches for no key that stands beside its signature, or is another person's", async () => {
    const [old, planted, others] = await Promise.all([keyHolder(bob), keyHolder(bob), keyHolder(eve)]);
    const postern = await withBob(old.armored);
    await postern.send({
      from: bob,
      headers: planted.autocrypt(bob),
      entity: await old.sign(textEntity('My key.')),
    });
    const beside = multipart(
      'mixed',
      await old.sign(textEntity('My new key.')),
      fileEntity({ name: 'key.asc', content: planted.armored }),
    );
    await postern.send({ from: bob, entity: beside });
    await postern.send({ from: bob, entity: await old.sign(withFile('This key fails.', others.armored)) });
    await postern.send({ from: bob, text: '/revoke' });
    expect(await postern.json('key', 'list', 'bob')).toMatchObject([
      { trust: 'admin-key' },
      { trust: 'pending', vouchedBy: null },
    ]);
    expect([await postern.issues(), await postern.sentTo(ADMIN)]).toEqual([4, []]);
  });

  test.each([
    ['has expired', async () => (await keyHolder(bob, lasting(-1))).armored],
    ['holds a private key', async () => (await keyHolder(bob)).key.armor()],
    ['is damaged', async () => (await keyHolder(bob)).armored.replace(/(\n\n.{40})[^-]*/, '$1\n')],
  ])('is told if the key that it brings %s', async (reason, made) => {
    const old = await keyHolder(bob);
    const postern = await withBob(old.armored);
    expect(
      await postern.send({ from: bob, entity: await old.sign(withFile('New key.', await made())) }),
    ).toMatch(new RegExp(`was not taken.*${reason}`));
    expect(await postern.sentTo(ADMIN)).toEqual([]);
    expect(await postern.json('key', 'list')).toEqual([]);
    expect(await postern.json('issue', 'show', 'issue1')).toMatchObject({ files: [{ name: 'key.asc' }] });
  });

  test('can bring a successor and end the old key at once', async () => {
    const [old, fresh] = await Promise.all([keyHolder(bob), keyHolder(bob)]);
    const postern = await withBob(old.armored);
    await postern.send({ from: bob, entity: await old.sign(withFile('/revoke', fresh.armored)) });
    expect(await postern.json('key', 'list')).toMatchObject([
      { vouchedBy: { fingerprint: old.fingerprint, isApproved: false } },
    ]);
    expect([await postern.issues(), (await postern.sentTo(ADMIN)).length]).toEqual([0, 1]);
  });

  test('is told whether its /revoke has acted, if it is filed', async () => {
    const old = await keyHolder(bob);
    const postern = await withBob(old.armored);
    const signed = async (text) => ({
      from: bob,
      subject: '[issue1]',
      entity: await old.sign(textEntity(text)),
    });
    expect(await postern.send({ from: bob, text: '/revoke' })).toContain('No key was revoked');
    expect(await postern.send(await signed(`/revoke ${old.fingerprint}`))).toContain('No key was revoked');
    expect(await postern.send(await signed('/revoke'))).toContain('is revoked');
  });
});

test('a key ends with the last subkey that can do the work', async () => {
  const subkeys = [{}, { keyExpirationTime: 35 * DAY }];
  const postern = await withBob((await keyHolder(bob, { subkeys })).armored);
  expect(await postern.json('key', 'list', 'bob')).toMatchObject([{ expires: null }]);
  const brief = await keyHolder(bob, { subkeys: subkeys.slice(1) });
  const { expires } = await postern.json('key', 'add', 'bob', postern.write('brief.asc', brief.armored));
  expect(Math.round((Date.parse(expires) - Date.now()) / 1000 / DAY)).toBe(5);
});

describe('a mail that an approved certificate has signed', () => {
  const key = rsaKey('bob');
  const old = person(bob, { issuer: issuing, key });
  const bringing = ({ pem }) => ({
    from: bob,
    entity: signedEntity(old, withFile('My new certificate.', pem, 'bob.cer')),
  });

  test("renews it at once if an authority has certified the same key, and an admin's revocation ends both", async () => {
    const renewed = person(bob, { issuer: issuing, key, expires: inDays(900) });
    const postern = await withBob(old.pem, { authorities: [issuing] });
    expect(await postern.send(bringing(renewed))).toMatch(/answered/);
    expect(Object.values(await postern.keysOf('bob'))).toEqual(['admin-key', 'admin-key']);
    await postern.json('key', 'revoke', old.fingerprint);
    expect(Object.values(await postern.keysOf('bob'))).toEqual(['revoked', 'revoked']);
  });

  test.each([
    ['another key', () => person(bob, { issuer: issuing }).pem],
    ['the same key without an authority', () => person(bob, { key }).pem],
    ['an OpenPGP key', async () => (await keyHolder(bob)).armored],
  ])('vouches for %s, which waits', async (_what, made) => {
    const postern = await withBob(old.pem, { authorities: [issuing] });
    expect(await postern.send(bringing({ pem: await made() }))).toMatch(/answered.*waits for an admin/);
    expect(await postern.json('key', 'list')).toMatchObject([
      { vouchedBy: { fingerprint: old.fingerprint } },
    ]);
    expect([await postern.issues(), (await postern.sentTo(ADMIN)).length]).toEqual([0, 1]);
  });

  test.each(['old', 'renewed'])('ends both by a /revoke that the %s one signs', async (which) => {
    const renewed = person(bob, { issuer: issuing, key, expires: inDays(900) });
    const postern = await withBob(old.pem, { authorities: [issuing] });
    await postern.send(bringing(renewed));
    await postern.send({ from: bob, entity: signedEntity({ old, renewed }[which], textEntity('/revoke')) });
    expect(Object.values(await postern.keysOf('bob'))).toEqual(['revoked', 'revoked']);
  });

  test('ends by /revoke a certificate that has never come before', async () => {
    const unseen = person(bob, { issuer: issuing });
    const postern = await withBob(old.pem, { authorities: [issuing] });
    await postern.send({ from: bob, entity: signedEntity(unseen, textEntity('/revoke')) });
    expect(await postern.keysOf('bob')).toEqual({
      [old.fingerprint]: 'admin-key',
      [unseen.fingerprint]: 'revoked',
    });
  });

  test('leaves no certificate with a sender whom that does not name', async () => {
    const postern = await withBob(old.pem);
    await postern.send({ from: eve, entity: signedEntity(old, textEntity('Hi.')) });
    expect([await postern.issues(), await postern.json('key', 'list')]).toEqual([1, []]);
  });

  test('stands whole in the list, and an admin is warned of a certificate that is unfit', async () => {
    const postern = await withBob(old.pem, { authorities: [issuing] });
    expect((await postern.run('key', 'list', 'bob')).stdout).toContain(old.fingerprint);
    await postern.json('key', 'revoke', old.fingerprint);
    const warned = async (party) => (await postern.addCertificate('bob', party)).warnings.join();
    expect(await warned(person(bob, { key }))).toContain('has the same private key');
    expect(await warned(person(bob, { expires: inDays(-1) }))).toContain('earn nothing');
    expect(await warned(issuing)).toContain('names no address of bob');
  });

  test('shows a vouched certificate by its trust', async () => {
    const postern = await withBob(old.pem, { authorities: [issuing] });
    await postern.send({
      from: bob,
      entity: signedEntity(person(bob, { issuer: issuing }), textEntity('Hi.')),
    });
    expect((await (await signedIn(postern, 'admin')).open('/users/bob')).html).toContain('"domain">domain<');
  });

  test('ends it by the line /revoke', async () => {
    const postern = await withBob(old.pem);
    await postern.send({ from: bob, entity: signedEntity(old, textEntity('/revoke')) });
    expect([await postern.keysOf('bob'), await postern.issues()]).toEqual([
      { [old.fingerprint]: 'revoked' },
      0,
    ]);
  });
});

test("the pages offer the tracker's key to anyone, also by Web Key Directory", async () => {
  const postern = await start(
    '[tracker]\naddress = "joe.doe@example.org"\n[addresses."bugs@example.org"]\n[roles.Anonymous]\npermissions = []',
  );
  const person = visitor(postern);
  // The example of the specification.
  const hu = 'hu/iy9q119eutrkn8s1mk4r39qejnbu3n5q?l=Joe.Doe';
  const ask = (path) => fetch(`${postern.web}/.well-known/openpgpkey/${path}`);
  expect([(await person.open('/keys')).status, (await ask(hu)).status]).toEqual([404, 404]);

  const { fingerprint } = await postern.json('tracker-key', 'generate');
  expect((await person.open('/login')).html).toContain('href="/keys"');
  expect((await person.open('/keys')).text).toContain(fingerprint);
  expect(await (await fetch(`${postern.web}/keys/${fingerprint}.asc`)).text()).toMatch(
    /^-----BEGIN PGP PUBLIC KEY/,
  );
  for (const path of [hu, `example.org/${hu}`]) {
    const answer = await ask(path);
    const key = await openpgp.readKey({ binaryKey: new Uint8Array(await answer.arrayBuffer()) });
    expect([key.isPrivate(), key.getUserIDs(), answer.headers.get('access-control-allow-origin')]).toEqual([
      false,
      ['Postern <joe.doe@example.org>'],
      '*',
    ]);
  }
  const statuses = ['policy', 'example.org/policy', `example.net/${hu}`, `hu/${'y'.repeat(32)}`].map(
    async (path) => (await ask(path)).status,
  );
  expect(await Promise.all(statuses)).toEqual([200, 200, 404, 404]);
});
