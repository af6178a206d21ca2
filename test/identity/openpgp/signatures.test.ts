import { describe, expect, test } from 'vitest';
import { alice, bob, eve, fileEntity, mail, multipart, textEntity } from '../../support/mail.js';
import { daysAgo, keyHolder, onlySignedMailCloses, protectedEntity } from '../../support/pgp.js';
import { setUp, start } from '../../support/postern.js';

const close = textEntity('Fixed.\n/set status=resolved');

/** Two open issues, and Bob as a maintainer whose key an admin has entered. */
async function withMaintainer(keyOptions = {}) {
  const [postern, signer] = await Promise.all([start(onlySignedMailCloses), keyHolder(bob, keyOptions)]);
  await Promise.all([postern.addUser(bob), postern.send(), postern.send()]);
  await postern.json('key', 'add', 'bob', postern.write('bob.asc', signer.armored));
  return {
    postern,
    signer,
    asBob: (fields) => postern.send({ from: bob, subject: '[issue1]', ...fields }),
    statuses: async () =>
      (await postern.sql('select status from issues_v1 order by number')).map(({ status }) => status),
    lastMessage: async () => (await postern.show()).messages.at(-1),
  };
}

describe('a good signature', () => {
  test.each([
    ['Ed25519', {}],
    ['RSA', { type: 'rsa', rsaBits: 2048 }],
    ['a signing subkey', { subkeys: [{ sign: true }] }],
    ['a version 6 key', { type: 'curve25519', config: { v6Keys: true } }],
  ])('by %s closes an issue, and the record shows the key', async (_kind, keyOptions) => {
    const { postern, signer, asBob } = await withMaintainer(keyOptions);
    expect(await asBob({ entity: close })).toMatch(/^550 .*needs admin-key trust.*Sign the mail/);
    expect(await asBob({ entity: await signer.sign(close) })).toMatch(/^250/);

    const proof = { author: 'bob', trust: 'admin-key', fingerprint: signer.fingerprint };
    expect(await postern.show()).toMatchObject({
      status: 'resolved',
      files: [],
      messages: [{}, { ...proof, text: 'Fixed.' }],
      journal: [{}, proof],
    });
    expect((await postern.sent()).at(-1).text).toContain(
      `Trust: admin-key, signed with key ${signer.fingerprint}`,
    );
  });

  test('survives a pipe that changes the line ends, and covers its files', async () => {
    const { postern, signer } = await withMaintainer();
    const entity = await signer.sign(
      multipart('mixed', close, fileEntity({ name: 'fix.bin', content: Buffer.alloc(300_000, 7) })),
    );
    expect(
      await postern.deliver(mail({ from: bob, subject: '[issue1]', entity }).replaceAll('\r\n', '\n')),
    ).toMatchObject({ trust: 'admin-key' });
    expect(await postern.show()).toMatchObject({ files: [{ name: 'fix.bin', size: 300_000 }] });
  });

  test.each([
    ['utf-8', '8bit', (text) => Buffer.from(text)],
    ['iso-8859-1', 'base64', (text) => Buffer.from(text, 'latin1').toString('base64')],
    ['utf-16le', 'base64', (text) => Buffer.from(text, 'utf16le').toString('base64')],
    [
      'iso-8859-1',
      'quoted-printable',
      (text) => text.replace(/[=\x80-\xff]/g, (one) => `=${one.charCodeAt(0).toString(16).toUpperCase()}`),
    ],
  ])('inline, in %s as %s, counts and leaves no armour', async (charset, encoding, encode) => {
    const { signer, asBob, lastMessage } = await withMaintainer();
    const body = encode(await signer.clearSign('Grüße\n- a dash\n/set status=resolved'));
    await asBob({
      entity: `Content-Type: text/plain; charset=${charset}\nContent-Transfer-Encoding: ${encoding}\n\n${body}`,
    });
    expect(await lastMessage()).toMatchObject({ trust: 'admin-key', text: 'Grüße\n- a dash' });
  });

  test('makes the signed From the author, where a list has rewritten the outer one', async () => {
    const { postern, signer, lastMessage } = await withMaintainer();
    await postern.send({
      from: 'list@example.com',
      subject: '[issue1]',
      entity: await signer.sign(protectedEntity({ From: bob }, 'Mine.')),
    });
    expect(await lastMessage()).toMatchObject({ author: 'bob', trust: 'admin-key' });
  });

  test('makes a mail without Message-ID or Date a new one', async () => {
    const { signer, asBob } = await withMaintainer();
    for (const age of [2, 1])
      expect(await asBob({ id: null, entity: await signer.sign(close, daysAgo(age)) })).toMatch(/updated/);
  });

  test("is not spoilt by a list's footer, which is left out", async () => {
    const { signer, asBob, statuses, lastMessage } = await withMaintainer();
    const footer = '_______________________________\nDev mailing list';
    await asBob({ entity: multipart('mixed', await signer.sign(close), textEntity(footer)) });
    expect(await lastMessage()).toMatchObject({
      trust: 'admin-key',
      fullText: 'Fixed.\n/set status=resolved',
    });
    await asBob({
      subject: '[issue2]',
      text: `${await signer.clearSign('/set status=resolved')}\n${footer}`,
    });
    expect(await statuses()).toEqual(['resolved', 'resolved']);
  });

  test.each(['protected-headers="v1"', 'hp="clear"'])(
    'with %s covers the subject, which wins over the outer one',
    async (mark) => {
      const { signer, asBob, statuses } = await withMaintainer();
      const headers = { From: bob, To: 'tracker@localhost', Subject: '[issue2] [status=resolved]' };
      await asBob({
        subject: '[issue1] [status=deferred]',
        entity: await signer.sign(protectedEntity(headers, 'Fixed.', mark)),
      });
      expect(await statuses()).toEqual(['unread', 'resolved']);
    },
  );
});

describe('a signature that cannot count names its cause', () => {
  test('and text that only mentions a header is none', async () => {
    const { signer, asBob } = await withMaintainer();
    const signed = (text) => signer.clearSign(`${text}\n/set status=resolved`);
    expect(await asBob({ text: await signed('Content-Type: text/html\n') })).toMatch(
      /^550 .*starts with MIME headers/,
    );
    const html = `Content-Type: text/html\n\n${(await signed('Done.')).replaceAll('\n', '<br>')}`;
    expect(await asBob({ entity: html })).toMatch(/^550 .*inside HTML/);
    const smime = multipart('signed', close, 'Content-Type: application/pkcs7-signature\n\nMIIB');
    expect(await asBob({ entity: smime })).toMatch(/^550 .*cannot be read/);
    expect(await asBob({ text: await signed('The server sends this:\nContent-Type: text/html') })).toMatch(
      /^250/,
    );
  });
});

test('a title that is not signed does not have the trust of the signed text', async () => {
  const { postern, signer, asBob } = await withMaintainer();
  await asBob({ subject: 'Any words', entity: await signer.sign(textEntity('Hello.')) });
  const [{ trust, changes }] = (await postern.show('issue3')).journal;
  expect([trust, changes[0]]).toMatchObject(['admin-key', { property: 'title', trust: 'address' }]);
});

test('a spent signature is pruned, and a longer window does not bring it back', async () => {
  const { postern, signer, asBob } = await withMaintainer();
  const [old, recent] = [await signer.sign(close, daysAgo(3)), await signer.sign(close)];
  for (const entity of [old, recent]) expect(await asBob({ entity })).toMatch(/^250/);
  postern.write('short.toml', '[authentication]\nsignature_days = 1');
  postern.env.POSTERN_CONFIG = 'short.toml';
  await postern.serve();
  await expect.poll(() => postern.sql('select from signatures')).toHaveLength(1);
  expect(await asBob({ subject: '[issue2]', entity: old })).toMatch(/^550 .*too old/);
  expect(await asBob({ subject: '[issue2]', entity: recent })).toMatch(/^550 .*replay/);
});

describe('a forgery earns nothing', () => {
  test('a command in the unsigned subject', async () => {
    const { signer, asBob } = await withMaintainer();
    const entity = await signer.sign(textEntity('Looking into it.'));
    expect(await asBob({ subject: '[issue1] [status=resolved]', entity })).toMatch(
      /^550 .*subject is not signed.*\/set status=resolved/,
    );
  });

  test('a recipient added to the unsigned headers', async () => {
    const { postern, signer, asBob } = await withMaintainer();
    await postern.addUser(eve);
    await asBob({ cc: eve, entity: await signer.sign(close) });
    await asBob({
      cc: eve,
      entity: await signer.sign(protectedEntity({ To: 'tracker@localhost' }, 'Really.')),
    });
    expect(await postern.show()).toMatchObject({ nosy: [alice, 'bob'], messages: { length: 3 } });
  });

  test('an altered text, with the cause in the reply, the log and the dry run', async () => {
    const { postern, signer } = await withMaintainer();
    const altered = mail({
      from: bob,
      subject: '[issue1]',
      entity: (await signer.sign(textEntity('/set status=deferred'))).replace('deferred', 'resolved'),
    });
    expect(await postern.send(altered)).toMatch(/^550 .*was altered/);
    await expect
      .poll(() => postern.log().at(-1))
      .toMatchObject({ outcome: 'refused', signature: expect.stringContaining('was altered') });
    expect((await postern.pipe(altered, 'deliver', '--dry-run')).stdout).toContain('was altered');
  });

  test("a key that is not the From user's, even if it names their address", async () => {
    const { postern, signer, asBob, lastMessage } = await withMaintainer();
    const impostor = await keyHolder(bob);
    expect(await asBob({ entity: await impostor.sign(close), headers: impostor.autocrypt(bob) })).toMatch(
      /^550 .*pending/,
    );
    expect(await postern.send({ subject: '[issue1]', entity: await signer.sign(close) })).toMatch(
      /^550 .*not registered to this sender/,
    );
    await asBob({ entity: await impostor.sign(textEntity('Only words.')) });
    expect(await lastMessage()).toMatchObject({ trust: 'address', fingerprint: null, text: 'Only words.' });
  });

  test('unsigned text around a signed part', async () => {
    const { signer, asBob, statuses, lastMessage } = await withMaintainer();
    const [signed, inline] = [await signer.sign(textEntity('Hello.')), await signer.clearSign('Hello.')];
    const boundary = /boundary="(.*)"/.exec(signed)[1];
    for (const entity of [
      multipart('mixed', close, signed),
      multipart('mixed', signed, close),
      multipart('mixed', signed, textEntity('-- \n/set status=resolved')),
      multipart('alternative', close, signed),
      signed.replace(`--${boundary}--`, `--${boundary}\r\n${close}\r\n--${boundary}--`),
      textEntity(`/set status=resolved\n${inline}`),
      textEntity(`${inline}\n/set status=resolved`),
      textEntity(inline.replace('\nHash:', '\n/set status=resolved\nHash:')),
    ]) {
      expect(await asBob({ entity }), entity).toMatch(/^550 .*needs admin-key/);
    }
    await asBob({ entity: multipart('mixed', signed, fileEntity({ name: 'run-me.exe', content: 'MZ' })) });
    expect(await lastMessage()).toMatchObject({ trust: 'address', fingerprint: null });
    expect(await statuses()).not.toContain('resolved');
  });

  test('a signed command that is quoted or forwarded', async () => {
    const { signer, asBob, statuses } = await withMaintainer();
    const inline = await signer.clearSign('/set status=resolved');
    await asBob({ text: `${inline.replace(/^/gm, '> ')}\nWhy?` });
    await asBob({ text: `See this.\n\n---------- Forwarded message ---------\nFrom: ${bob}\n\n${inline}` });
    await asBob({
      entity: multipart(
        'mixed',
        textEntity('See this.'),
        `Content-Type: message/rfc822\n\n${mail({ from: bob, entity: await signer.sign(close) })}`,
      ),
    });
    expect(await statuses()).toEqual(['chatting', 'unread']);
  });

  test('a mail whose signed headers address someone else', async () => {
    const { signer, asBob } = await withMaintainer();
    const entity = await signer.sign(
      protectedEntity({ To: 'other-tracker@example.org' }, '/set status=resolved'),
    );
    expect(await asBob({ entity })).toMatch(/^550 .*to someone else/);
  });

  test('a signed part pasted as inline text, to shed its headers', async () => {
    const { signer, asBob } = await withMaintainer();
    const part = protectedEntity({ To: 'other-tracker@example.org' }, '/set status=resolved');
    const signature = /-----BEGIN PGP SIGNATURE[^]*END PGP SIGNATURE-----/.exec(await signer.sign(part))[0];
    const text = `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA512\n\n${part}\n${signature}`;
    expect(await asBob({ text })).toMatch(/^550 .*needs admin-key/);
  });

  test('an envelope or an outer header that steers a mail with signed headers', async () => {
    const { postern, signer, asBob, statuses } = await withMaintainer();
    await postern.send({ id: '<second@example.org>', subject: '[issue2]' });
    const entity = await signer.sign(
      protectedEntity({ To: 'tracker@localhost', Subject: 'Done' }, '/set status=resolved'),
    );
    expect(await postern.send({ from: bob, entity }, { to: ['tracker+issue2@localhost'] })).toMatch(
      /^550 .*to someone else/,
    );
    expect(await asBob({ entity, inReplyTo: '<second@example.org>' })).toMatch(/created issue3/);
    expect(await statuses()).toEqual(['unread', 'unread', 'resolved']);
  });

  test('a replay on another issue, however it is dressed; a redelivery is a duplicate', async () => {
    const { postern, signer, asBob, statuses } = await withMaintainer();
    const inline = await signer.clearSign('/set status=resolved');
    const raw = mail({ from: bob, subject: '[issue1]', text: inline });
    await postern.send(raw);
    expect(await postern.send(raw)).toMatch(/duplicate/);
    const signature = /-----BEGIN PGP SIGNATURE[^]*/.exec(inline)[0];
    for (const text of [
      inline,
      inline.replace('resolved', 'resolved  '),
      inline.replace('SIGNATURE-----\n', '$&Comment: new\n'),
    ]) {
      expect(await asBob({ subject: '[issue2]', text })).toMatch(/^550 .*replay/);
    }
    const rewrapped = multipart(
      'signed',
      '/set status=resolved',
      `Content-Type: application/pgp-signature\n\n${signature}`,
    );
    await asBob({ subject: '[issue2]', entity: rewrapped });
    expect(await statuses()).not.toEqual(['resolved', 'resolved']);
  });

  test('one signature sent to several issues at once', async () => {
    const { postern, signer, asBob, statuses } = await withMaintainer();
    const entity = await signer.sign(close);
    await Promise.all([
      asBob({ entity }),
      asBob({ entity, subject: '[issue2]' }),
      postern.send({ from: bob, entity }, { to: ['tracker+issue1@localhost', 'tracker+issue2@localhost'] }),
    ]);
    expect((await statuses()).sort()).toEqual(['resolved', 'unread']);
  });

  test('a signature from outside the window', async () => {
    const { signer, asBob } = await withMaintainer();
    expect(await asBob({ entity: await signer.sign(close, daysAgo(7.1)) })).toMatch(/^550 .*too old/);
    expect(await asBob({ entity: await signer.sign(close, daysAgo(-0.1)) })).toMatch(/^550 .*in the future/);
    expect(await asBob({ entity: await signer.sign(close, daysAgo(6.9)) })).toMatch(/^250/);
  });

  test('an expired key, even with a signature dated before its end', async () => {
    const { signer, asBob } = await withMaintainer({ keyExpirationTime: 29 * 86_400 });
    expect(await asBob({ entity: await signer.sign(close, daysAgo(2)) })).toMatch(/^550 .*has expired/);
  });

  test('bytes that are no signature', async () => {
    const { asBob } = await withMaintainer();
    expect(
      await asBob({
        entity: multipart('signed', close, 'Content-Type: application/pgp-signature\n\nrubbish'),
      }),
    ).toMatch(/^550 .*cannot be read/);
  });
});

test('archived mail is verified and filed as of its signed Date, not the outer one', async () => {
  const [postern, holder, signedAt] = [setUp(), await keyHolder(bob), daysAgo(20)];
  await postern.addUser(bob);
  await postern.json('key', 'add', 'bob', postern.write('bob.asc', holder.armored));
  const entity = await holder.sign(protectedEntity({ Date: signedAt.toUTCString() }, 'Old news.'), signedAt);
  const old = { from: bob, headers: { Date: daysAgo(900).toUTCString() }, entity };
  expect(await postern.deliver(old, '--archive')).toMatchObject({ trust: 'admin-key' });
  expect(new Date((await postern.show()).creation).toUTCString()).toBe(signedAt.toUTCString());
});

test('a signature does not count beside a second Content-Type', async () => {
  const [postern, holder] = [setUp(), await keyHolder(bob)];
  await postern.addUser(bob);
  await postern.json('key', 'add', 'bob', postern.write('bob.asc', holder.armored));
  const signed = mail({ from: bob, text: await holder.clearSign('Hello.') });
  expect(await postern.deliver(`Content-Type: text/plain\r\n${signed}`, '--dry-run')).toMatchObject({
    trust: 'address',
  });
  expect(await postern.deliver(signed)).toMatchObject({ trust: 'admin-key' });
});
