import { constants, publicEncrypt, randomBytes } from 'node:crypto';
import { chmodSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { alice, bob, eve, fileEntity, mail, multipart, textEntity } from '../../support/mail.js';
import { encryptedEntity, keyHolder, protectedEntity } from '../../support/pgp.js';
import { parseSent } from '../../support/postern.js';
import {
  decryptedBy,
  encryptedFor,
  type Envelope,
  envelopedData,
  envelopedEntity,
  envelopeFor,
  type Party,
  person,
  type Profile,
  rsaKey,
  signedEntity,
  usages,
} from '../../support/smime.js';
import { visitor } from '../../web/visitor.js';
import { issuing, setUpSmime, startSmime, trackerCertificate } from './trackers.js';

const tracker = trackerCertificate();
const rsa = (address: string, profile: Profile = {}) => person(address, { key: rsaKey(address), ...profile });
const vouched = rsa(alice, { issuer: issuing });
const TEXT = 'The password is hunter2.';
const secret = textEntity(TEXT);
const withTracker = (toml?: string) => startSmime({ own: [tracker], toml });

/** A reply without the mail's id. */
const plain = (reply: string) => reply.replace(/\b[0-9a-z]{17}\b/g, '');

describe('reading', () => {
  test('each cipher and each order of layers is read, and the item is confidential', async () => {
    const postern = await withTracker();
    let count = 0;
    const signed = (isOpaque = false) =>
      signedEntity(vouched, `X-Count: ${++count}\r\n${secret}`, { isOpaque });
    const forms: [string, string][] = [
      [encryptedFor(tracker, secret, { cipher: 'aes-128-cbc' }), 'address'],
      [encryptedFor(tracker, secret, { cipher: 'aes-256-gcm', oaep: true }), 'address'],
      [
        encryptedFor(tracker, secret, { cipher: 'des-ede3-cbc' }).replace(/pkcs7-mime;[^;]*/, 'octet-stream'),
        'address',
      ],
      [encryptedFor(tracker, signed()), 'domain'],
      [encryptedFor(tracker, signed(true), { cipher: 'aes-256-gcm' }), 'domain'],
      [signedEntity(vouched, encryptedFor(tracker, signed(true))), 'domain'],
      [signedEntity(vouched, encryptedFor(tracker, secret), { isOpaque: true }), 'address'],
    ];
    for (const [index, [entity, trust]] of forms.entries()) {
      expect(await postern.send({ entity })).toMatch(/^250/);
      expect(await postern.show(`issue${index + 1}`)).toMatchObject({
        confidential: true,
        files: [],
        messages: [{ text: TEXT, trust }],
      });
    }
    expect((await postern.show('issue7')).messages[0].signatureFault).toContain('outside the ciphertext');
    expect(JSON.stringify([postern.log(), await postern.json('mail', 'list')])).not.toContain('hunter2');
  });

  test('a protected subject is the title, and its copy for older programs is not in the text', async () => {
    const postern = await withTracker();
    const headers =
      'From: alice@example.org\nTo: tracker@localhost\nSubject: Root hole\nHP-Outer: Subject: [...]\n';
    const text = `Content-Type: text/plain; hp-legacy-display="1"\n\nSubject: Root hole\n\n${TEXT}`;
    const html = `Content-Type: text/html; hp-legacy-display="1"; hp="cipher"\n\n<div class="header-protection-legacy-display"><pre>Subject: Root hole</pre></div><p>${TEXT}</p>`;
    const payloads = [
      signedEntity(vouched, headers + multipart('mixed; hp="cipher"', text), { isOpaque: true }),
      headers + html,
      `Content-Type: message/rfc822\n\n${mail({ subject: 'Root hole', text: TEXT })}`,
    ];
    for (const [index, payload] of payloads.entries()) {
      await postern.send({ subject: '[...]', entity: encryptedFor(tracker, payload) });
      expect(await postern.show(`issue${index + 1}`)).toMatchObject({
        title: 'Root hole',
        messages: [{ text: TEXT }],
      });
    }
    expect(JSON.stringify(await postern.json('mail', 'list'))).not.toContain('Root hole');
  });

  test('a new certificate counts at once, and older ones still decrypt', async () => {
    const postern = await withTracker('sign = true');
    const next = person('tracker@localhost', { key: rsaKey('next') });
    expect(await postern.send({ entity: encryptedFor(next, secret) })).toMatch(/^550/);
    postern.useOwn(next, tracker);
    await postern.reload();
    for (const each of [next, tracker])
      expect(await postern.send({ entity: encryptedFor(each, secret) })).toMatch(/^250/);

    await postern.addUser(bob);
    await postern.json('issue', 'create', 'title=Plain', 'nosy=bob');
    const { attachments } = (await postern.sent()).findLast(({ to }) => to === bob)!;
    expect(attachments[0]!.content.includes(next.der)).toBe(true);
  });

  test('a key that others can read delays only encrypted mail', async () => {
    const postern = await withTracker();
    chmodSync(`${postern.folder}/tracker.key`, 0o644);
    expect(await postern.send({ entity: encryptedFor(tracker, secret) })).toMatch(/^451/);
    expect(await postern.send({ entity: signedEntity(vouched, secret) })).toMatch(/^250/);
  });
});

describe('no oracle', () => {
  const flipped = (bytes: Buffer, position: number) =>
    Buffer.from(bytes.with(position, bytes.at(position)! ^ 1));

  /** The content key under a padding that is wrong in one place. */
  function padded({ key }: Envelope, position: number, byte: number) {
    const block = Buffer.concat([Buffer.of(0, 2), Buffer.alloc(253 - key.length, 7), Buffer.of(0), key]);
    return publicEncrypt({ key: tracker.key, padding: constants.RSA_NO_PADDING }, block.with(position, byte));
  }

  test('every failure gets the same reply', async () => {
    const postern = await withTracker();
    const [cbc, gcm] = [
      envelopeFor(tracker, secret),
      envelopeFor(tracker, secret, { cipher: 'aes-256-gcm', oaep: true }),
    ];
    const damaged: Envelope[] = [
      ...[
        [0, 1],
        [1, 1],
        [2, 0],
        [222, 0],
        [223, 7],
      ].map(([position, byte]) => ({ ...cbc, encryptedKey: padded(cbc, position!, byte!) })),
      { ...cbc, encryptedKey: envelopeFor(tracker, secret).encryptedKey },
      { ...cbc, encryptedKey: Buffer.alloc(256, 0xff) },
      { ...cbc, content: flipped(cbc.content, -17) },
      { ...cbc, content: cbc.content.subarray(1) },
      { ...cbc, to: vouched },
      { ...gcm, encryptedKey: flipped(gcm.encryptedKey, 99) },
      { ...gcm, content: flipped(gcm.content, 50) },
      { ...gcm, tag: gcm.tag!.subarray(0, 4) },
      { ...gcm, tag: null },
    ];
    const replies = new Set<string>();
    for (const envelope of damaged)
      replies.add(plain(await postern.send({ entity: envelopedEntity(envelope) })));
    expect([...replies]).toEqual([expect.stringMatching(/^550 .*cannot be decrypted.*undecryptable/)]);
    expect(
      await postern.send({ entity: envelopedEntity({ ...cbc, encryptedKey: padded(cbc, 2, 7) }) }),
    ).toMatch(/^250/);
  });

  test('whether a key counts as seen does not tell good padding from bad', async () => {
    const postern = setUpSmime({ own: [tracker] });
    const isNew = async (envelope: Envelope) => {
      const { remarks = [] } = await postern.deliver({
        files: [{ name: 'x.p7m', content: envelopedData(envelope) }],
      });
      return remarks.join().includes('only if it is the whole mail');
    };
    for (const firstByte of [0, 1]) {
      const base = envelopeFor(tracker, secret);
      const envelope = { ...base, encryptedKey: padded(base, 0, firstByte) };
      const others = [
        envelope,
        { ...envelope, oaep: true },
        { ...envelope, cipher: 'aes-128-cbc' as const },
        envelope,
      ];
      const seen = [];
      for (const each of others) seen.push(await isNew(each));
      expect(seen).toEqual([true, true, true, false]);
    }
  });

  test('a copy of filed ciphertext is not decrypted again, and an altered one is not decrypted at all', async () => {
    const postern = await withTracker();
    const genuine = envelopeFor(
      tracker,
      protectedEntity({ From: alice }, `${'Padding. '.repeat(9)}${TEXT}`, 'hp="cipher"'),
    );
    const { iv, content } = genuine;
    await postern.send({ entity: envelopedEntity(genuine) });
    const refusal = plain(
      await postern.send({
        from: eve,
        entity: envelopedEntity({ ...genuine, encryptedKey: randomBytes(256) }),
      }),
    );

    const altered: Envelope[] = [
      // These two decrypt well, and have lost the From inside.
      { ...genuine, iv: flipped(iv, 0) },
      { ...genuine, iv: content.subarray(80, 96), content: content.subarray(96) },
      { ...genuine, iv: flipped(iv, 0), encryptedKey: padded(genuine, 2, 9) },
      { ...genuine, content: flipped(content, -17) },
      { ...genuine, cipher: 'aes-256-gcm', iv: iv.subarray(0, 12), tag: randomBytes(16) },
    ];
    for (const envelope of altered) {
      for (const from of [eve, alice])
        expect(plain(await postern.send({ from, entity: envelopedEntity(envelope) }))).toBe(refusal);
    }
    expect(await postern.send({ from: eve, entity: envelopedEntity(genuine) })).toMatch(
      /^550 .*wrong-author/,
    );
    expect(await postern.send({ subject: 'Again', cc: eve, entity: envelopedEntity(genuine) })).toMatch(
      /^550 .*has come in another mail/,
    );

    const disguised = encryptedEntity('').replace(
      /Content-Type: application\/octet-stream\r\n/,
      fileEntity({ name: 'x', content: envelopedData(altered[1]!) }),
    );
    await postern.send({ from: eve, entity: disguised });
    expect(await postern.sql(`select author from messages_v1 where full_text like '%hunter2%'`)).toEqual([
      { author: alice },
    ]);
  });

  test('ciphertext beside other parts stays as it is, and a reader cannot send it in again', async () => {
    const postern = await withTracker();
    const [beside, attached] = [encryptedFor(tracker, secret), encryptedFor(tracker, secret)];
    const html = (text: string) => `Content-Type: text/html\n\n${text}`;
    const files = [{ name: 'old.eml', type: 'message/rfc822', content: mail({ entity: attached }) }];
    for (const fields of [
      { entity: multipart('mixed', html('Look <img src="http://example.com/'), beside, html('">')) },
      { files },
    ])
      expect((await postern.deliver(fields)).remarks.join()).toContain('only if it is the whole mail');
    for (const entity of [beside, attached])
      expect(await postern.send({ from: eve, entity })).toMatch(/^550 .*has come in another mail/);
    expect(await postern.sql(`select from messages_v1 where full_text like '%hunter2%'`)).toEqual([]);
  });

  test("ciphertext with another's signature or From is refused, even before its author's mail has come", async () => {
    const postern = await withTracker();
    const approved = person(bob, { addresses: [] });
    await postern.addUser(bob);
    await postern.addCertificate('bob', approved);
    const others = [
      signedEntity(vouched, secret),
      signedEntity(approved, secret),
      signedEntity(approved, secret, { certificates: [] }),
      signedEntity(person(eve), protectedEntity({ From: alice }, TEXT), { isOpaque: true }),
      `Content-Type: message/rfc822\n\n${mail({ text: TEXT })}`,
    ].map((payload) => encryptedFor(tracker, payload));
    for (const entity of others)
      expect(await postern.send({ from: eve, entity })).toMatch(/^550 .*wrong-author/);
    expect(await postern.send({ entity: others[0] })).toMatch(/^250/);
    const byGateway = signedEntity(person('gateway@example.com'), secret);
    expect(await postern.send({ from: eve, entity: encryptedFor(tracker, byGateway) })).toMatch(/^250/);
  });
});

describe('mail about a confidential item', () => {
  /** Which of the parties can read the next mail to Alice. */
  async function readersAmong(
    postern: Awaited<ReturnType<typeof withTracker>>,
    parties: Record<string, Party>,
  ) {
    await postern.json('issue', 'set', 'issue1', '--message', 'We are on it.');
    const { raw } = (await postern.sent()).findLast(({ to }) => to === alice)!;
    expect(raw.toString()).not.toContain('We are on it');
    return Object.keys(parties).filter((name) => decryptedBy(parties[name]!, raw)?.includes('We are on it'));
  }

  test('is encrypted to the best kind of certificate, and never to a pending or revoked one', async () => {
    const postern = await withTracker();
    const [first, planted, approved] = [
      rsa(alice, { key: rsaKey('next') }),
      rsa(alice, { key: rsaKey(eve) }),
      rsa(alice, { key: rsaKey(bob) }),
    ];
    const parties = { first, planted, vouched, approved };
    await postern.send({ entity: encryptedFor(tracker, signedEntity(first, secret)) });
    await postern.send({ entity: signedEntity(planted, textEntity('Mine')) });
    expect(await readersAmong(postern, parties)).toEqual(['first']);
    await postern.send({ entity: signedEntity(vouched, textEntity('New card')) });
    expect(await readersAmong(postern, parties)).toEqual(['vouched']);
    await postern.addCertificate(alice, approved);
    expect(await readersAmong(postern, parties)).toEqual(['approved']);
    await postern.json('key', 'revoke', approved.fingerprint);
    expect(await readersAmong(postern, parties)).toEqual(['vouched']);
    postern.write('ca.pem', person(eve, { isAuthority: true }).pem);
    await postern.reload();
    expect(await readersAmong(postern, parties)).toEqual([]);
  });

  test("goes to Outlook's separate certificate only if an authority vouches for that too", async () => {
    const postern = await withTracker();
    const signing = person(alice, { issuer: issuing, usage: usages.signing });
    const genuine = rsa(alice, { issuer: issuing, usage: usages.encryption });
    const swapped = rsa(alice, {
      issuer: { ...issuing, key: signing.key },
      serial: genuine.serial,
      key: rsaKey(eve),
    });
    const carrying = (other: Party, text: string) =>
      signedEntity(signing, textEntity(text), { prefers: genuine, certificates: [signing, other, issuing] });
    await postern.send({ entity: encryptedFor(tracker, carrying(swapped, 'One')) });
    expect(await readersAmong(postern, { swapped })).toEqual([]);
    await postern.send({ entity: carrying(genuine, 'Two') });
    expect(await readersAmong(postern, { genuine })).toEqual(['genuine']);
    expect(await postern.keysOf(alice)).toEqual({
      [signing.fingerprint]: 'domain',
      [genuine.fingerprint]: 'domain',
      [swapped.fingerprint]: 'pending',
    });
  });

  test('uses the kind of key that each reader has, and protects its headers', async () => {
    const postern = await withTracker('sign = true\n[tracker]\nannounce_to = ["bob"]');
    const holder = await keyHolder(bob);
    await postern.addUser(bob, 'Admin');
    await postern.json('key', 'add', 'bob', postern.write('bob.asc', holder.armored));
    await postern.send({
      subject: '...',
      entity: encryptedFor(tracker, signedEntity(vouched, protectedEntity({ Subject: 'Root hole' }, TEXT))),
    });
    await postern.json('issue', 'set', 'issue1', '--message', 'We are on it.');
    const sent = await postern.sent();
    expect((await holder.decrypt(sent.find(({ to }) => to === bob)!.raw)).toString()).toContain(TEXT);

    const { raw, subject } = sent.findLast(({ to }) => to === alice)!;
    const inner = decryptedBy(vouched, raw)!;
    expect(subject).toBe('[issue1]');
    expect(inner.toString()).toMatch(
      /^Content-Type: multipart\/signed[^]*\nHP-Outer: Subject: \[issue1\]\r\n[^]*hp=cipher/i,
    );
    expect((await parseSent(inner)).text).toMatch(/^Subject: .*Root hole\n\nWe are on it/);
  });
});

test('a sign-in link is encrypted to an approved certificate, and never to one that is only vouched for', async () => {
  const postern = await withTracker();
  await postern.send({ entity: signedEntity(vouched, secret) });
  async function encryptedLink() {
    await (await visitor(postern).open('/login')).submit('/login', { address: alice, encrypted: 'on' });
    const { raw } = (await postern.sent()).at(-1)!;
    expect(raw.toString()).not.toContain('/login/');
    return /http\S+\/login\/\w+/.exec(decryptedBy(vouched, raw)?.toString() ?? '')?.[0];
  }
  expect(await encryptedLink()).toBeUndefined();
  await postern.json('key', 'approve', vouched.fingerprint);
  await (await visitor(postern).open((await encryptedLink())!)).submit('/login/');
  expect(await postern.sql('select trust from sessions')).toEqual([{ trust: 'admin-key' }]);
});

test('a removal finds words in opaque and encrypted raw mail, and leaves other such mail', async () => {
  const postern = setUpSmime({ own: [tracker] });
  const noted = (text: string) => `X-Note: ${text}\r\n${textEntity('Nothing here')}`;
  const forms = (text: string) => [
    signedEntity(vouched, `X-Note: =?utf-8?b?${btoa(text)}?=\r\n${textEntity('Opaque')}`, { isOpaque: true }),
    encryptedFor(tracker, signedEntity(vouched, noted(text), { isOpaque: true })),
    signedEntity(vouched, encryptedFor(tracker, noted(text), { cipher: 'aes-256-gcm' }), { isOpaque: true }),
  ];
  await postern.deliver({ text: 'It is xyzzyplugh.' });
  for (const entity of [...forms('xyzzyplugh'), ...forms('harmless')])
    await postern.deliver({ subject: '[issue1]', entity });
  const report = await postern.json('issue', 'redact', 'issue1', '--text', 'xyzzyplugh');
  expect(JSON.stringify(report)).not.toMatch(/encrypted/);
  expect((await postern.sql('select pruned from mails order by id')).map(({ pruned }) => pruned)).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
});

test("an export has a person's certificates and faults, and an erasure leaves neither", async () => {
  const postern = setUpSmime({ own: [tracker] });
  const pending = person(alice);
  await postern.deliver({ entity: signedEntity(vouched, textEntity('One')) });
  await postern.deliver({
    entity: encryptedFor(tracker, signedEntity(pending, textEntity('Two'), { isOpaque: true })),
  });
  const { keys, items } = await postern.json('user', 'export', alice);
  expect(keys).toContainEqual(expect.objectContaining({ kind: 'smime', armored: vouched.pem + issuing.pem }));
  expect(items[1].journal[0].signatureFault).toContain(pending.fingerprint);
  await postern.json('user', 'erase', alice, '--yes');
  const left = JSON.stringify([
    await postern.sql('select * from journal'),
    await postern.sql('select * from keys'),
  ]);
  for (const { fingerprint } of [vouched, pending]) expect(left).not.toContain(fingerprint);
  expect(await postern.sql('select from mails where not pruned')).toEqual([]);
});
