import { spawnSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { startDns } from '../../support/dns.js';
import {
  alice,
  bob,
  eve,
  fileEntity,
  mail,
  type MailFields,
  multipart,
  textEntity,
} from '../../support/mail.js';
import { keyHolder, onlySignedMailCloses, protectedEntity } from '../../support/pgp.js';
import {
  inDays,
  negated,
  person,
  reencoded,
  rsaKey,
  signedEntity,
  type Signing,
  usages,
} from '../../support/smime.js';
import { program } from '../../support/spawned.js';
import { signedIn } from '../../web/visitor.js';
import { issuing, root, setUpSmime, startSmime } from './trackers.js';

const vouched = person(alice, { issuer: issuing });
let texts = 0;
const fresh = () => textEntity(`Text number ${++texts}.`);
const by = (party = vouched, options: Signing = {}) => ({ entity: signedEntity(party, fresh(), options) });

describe('trust', () => {
  test('an authority gives domain, an admin gives admin-key, and a revocation ends both', async () => {
    const postern = setUpSmime();
    expect(await postern.judge(by())).toMatch(/^domain;/);
    expect(await postern.json('key', 'list', alice)).toMatchObject([
      {
        kind: 'smime',
        trust: 'domain',
        userIds: [`alice <${alice}>`],
        expires: expect.stringMatching(/^20/),
        fault: null,
      },
    ]);
    expect(await postern.json('key', 'list')).toEqual([]);
    await postern.json('key', 'approve', vouched.fingerprint.replace(/..(?=.)/g, '$&:'));
    expect(await postern.judge(by())).toMatch(/^admin-key;/);
    await postern.json('key', 'revoke', vouched.fingerprint);
    expect(await postern.judge(by())).toMatch(/^address;.* is revoked/);
  });

  test('a revoked certificate earns nothing when re-encoded, renewed, or sent from its other address', async () => {
    const postern = setUpSmime();
    const both = person(alice, { issuer: issuing, addresses: [alice, bob] });
    await postern.deliver(by(both));
    await postern.json('key', 'revoke', both.fingerprint);
    const copy = reencoded(both);
    expect(copy.fingerprint).not.toBe(both.fingerprint);
    for (const fields of [
      by(copy),
      by(person(alice, { issuer: issuing, key: both.key })),
      { ...by(copy), from: bob },
    ])
      expect(await postern.judge(fields)).toMatch(/^address;.* is revoked/);
    expect(await postern.judge(by())).toMatch(/^domain;/);
  });

  test("revoking a stranger's certificate with someone else's public key does not end that person's trust", async () => {
    const postern = setUpSmime();
    const copycat = person(eve, { key: vouched.key });
    await postern.addUser(eve);
    await postern.addCertificate('eve', copycat);
    await postern.json('key', 'revoke', copycat.fingerprint);
    expect(await postern.judge(by())).toMatch(/^domain;/);
  });

  test("a copy of a certificate whose authority's signature is broken does not shut out the genuine one", async () => {
    const postern = setUpSmime();
    const broken = { ...vouched, der: Buffer.from(vouched.der.with(-1, vouched.der.at(-1)! ^ 1)) };
    expect(await postern.judge(by(broken))).toMatch(/^self-key;.*not issued by/);
    expect(await postern.judge(by())).toMatch(/^domain;/);
  });

  test('the certificate of a first mail is a self-key, and a later one waits for an admin', async () => {
    const postern = setUpSmime({ authorities: [] });
    const [first, later] = [person(alice), person(alice)];
    expect(await postern.judge(by(first))).toMatch(/^self-key;/);
    expect(await postern.judge(by(later))).toMatch(/^address;.*pending/);
    expect(await postern.judge(by(first, { certificates: [] }))).toMatch(/^self-key;/);
    expect(await postern.keysOf(alice)).toEqual({
      [first.fingerprint]: 'self-key',
      [later.fingerprint]: 'pending',
    });
    for (let count = 0; count < 6; count++) await postern.deliver(by(person(alice)));
    expect(await postern.json('key', 'list')).toHaveLength(5);
  });

  test("someone else's certificate is no self-key, whoever vouches for it", async () => {
    const postern = setUpSmime();
    expect(await postern.judge({ ...by(), from: eve })).toMatch(
      /^address;.*does not name the sender's address/,
    );
    expect(await postern.keysOf(eve)).toEqual({});
  });

  test('a vouched newcomer may register where that takes domain trust', async () => {
    const toml = '[roles.Anonymous]\npermissions = [{ name = "Email Registration", trust = "domain" }]';
    const postern = setUpSmime({ toml });
    expect(await postern.deliver({ ...by(person(eve)), from: eve })).toMatchObject({ outcome: 'refused' });
    expect(await postern.deliver(by())).toMatchObject({ outcome: 'created', user: alice, trust: 'domain' });
  });

  test('a certificate does not lift a DMARC policy', async () => {
    const dns = await startDns({ '_dmarc.example.org': 'v=DMARC1; p=reject' });
    const postern = setUpSmime();
    postern.write(
      'postern.toml',
      `[authentication]\nsmime_ca = "ca.pem"\ntrusted_relays = []\ndns_servers = ["${dns.address}"]`,
    );
    expect(await (await postern.serve()).send(by())).toMatch(/^550 .*dmarc-reject/);
  });

  test('an approved certificate that is expired, weak or not for signing mail earns nothing', async () => {
    const postern = setUpSmime();
    await postern.addUser(alice);
    const faults = {
      'has expired': person(alice, { expires: inDays(-1) }),
      'is not valid before': person(alice, { starts: inDays(1) }),
      'is weak (RSA 1024)': person(alice, { key: rsaKey('short', 1024) }),
      'is weak (SHA-1)': person(alice, { digest: 'sha1' }),
      'is not for signing': person(alice, { usage: usages.agreement }),
    };
    for (const [fault, party] of Object.entries(faults)) {
      expect((await postern.addCertificate('alice', party)).fault).toContain(fault);
      const verdict = await postern.judge(by(party, { made: inDays(-2) }));
      expect(verdict).toContain(`address; Signature: the certificate ${party.fingerprint} ${fault}`);
    }
  });

  test('key add takes PEM, DER and a chain, and says what is wrong with any other file', async () => {
    const postern = setUpSmime();
    await postern.addUser(alice);
    const add = (file: string | Buffer) => postern.run('key', 'add', 'alice', postern.write('file', file));
    for (const file of [
      `Bag Attributes\r\n${root.pem}${vouched.pem}${issuing.pem}`,
      vouched.der,
      reencoded(vouched).pem,
    ])
      expect((await add(file)).code).toBe(0);
    expect(await postern.keysOf('alice')).toEqual({ [vouched.fingerprint]: 'admin-key' });
    expect((await add(vouched.pem + vouched.keyPem)).stderr).toContain('holds a private key');
    expect((await add(vouched.pem + person(bob).pem)).stderr).toContain('holds 2 keys');
    expect((await add(vouched.der.subarray(0, -9))).stderr).toContain('no certificate that can be read');
  });
});

describe('what programs send', () => {
  test('each form of a signature counts', async () => {
    const postern = setUpSmime();
    const rsa = person(alice, { issuer: issuing, key: rsaKey('alice') });
    const relabelled = (options: Signing, from: RegExp, to: string) => ({
      entity: by(rsa, options).entity.replace(from, to),
    });
    const forms = {
      ecdsa: by(),
      brainpool: by(
        person(alice, {
          issuer: issuing,
          key: generateKeyPairSync('ec', { namedCurve: 'brainpoolP256r1' }).privateKey,
        }),
      ),
      ed25519: by(person(alice, { issuer: issuing, key: generateKeyPairSync('ed25519').privateKey }), {
        digest: 'sha512',
      }),
      rsa: by(rsa, { digest: 'sha512' }),
      pss: by(rsa, { pss: true }),
      opaque: by(rsa, { isOpaque: true }),
      'by identifier': by(rsa, { byIdentifier: true }),
      'without certificate': by(rsa, { certificates: [] }),
      'x-pkcs7-signature': relabelled({}, /pkcs7/g, 'x-pkcs7'),
      'x-pkcs7-mime': relabelled({ isOpaque: true }, /pkcs7/, 'x-pkcs7'),
      'p7m as octet-stream': relabelled(
        { isOpaque: true },
        /pkcs7-mime; smime-type=signed-data/,
        'octet-stream',
      ),
      'p7s as octet-stream': relabelled({}, /pkcs7-signature(?=; name)/, 'octet-stream'),
      'LF line ends': mail(by(rsa)).replaceAll('\r\n', '\n'),
    };
    for (const [name, form] of Object.entries(forms))
      expect(await postern.judge(form), name).toMatch(/^domain;/);
    expect(
      await postern.sql(
        `select from messages_v1 where text !~ '^Text number \\d+\\.$' union all select from files`,
      ),
    ).toEqual([]);
  });

  test('a signature that cannot count says why', async () => {
    const postern = setUpSmime();
    const rsa = person(alice, { issuer: issuing, key: rsaKey('alice') });
    const faults: [Signing, string][] = [
      [{ certificates: [] }, 'comes without its certificate'],
      [{ digest: 'sha1' }, 'is weak (SHA-1)'],
      [{ digest: 'md5' }, 'is weak (MD5)'],
      [{ made: inDays(-8) }, 'too old'],
      [{ made: inDays(1) }, 'in the future'],
      [{ made: null }, 'has no signing time'],
      [{ hasAttributes: false }, 'has no signing time'],
      [{ contentType: '1.2.840.113549.1.9.16.1.4' }, 'not a signature on a text'],
      [{ alter: (signature) => signature.reverse() }, 'does not match'],
    ];
    for (const [options, fault] of faults) {
      const verdict = await postern.judge({
        ...by(rsa, options),
        headers: { Date: new Date().toUTCString() },
      });
      expect(verdict).toMatch(/^address;/);
      expect(verdict).toContain(fault);
    }
  });

  test('a signed Date stands in for the signing time, also against replay', async () => {
    const postern = setUpSmime();
    const dated = (date: Date) => ({
      entity: signedEntity(vouched, protectedEntity({ Date: date.toUTCString() }, 'Hello', 'hp="clear"'), {
        hasAttributes: false,
      }),
    });
    const recent = dated(new Date());
    expect(await postern.judge(recent)).toMatch(/^domain;/);
    expect(await postern.judge(recent)).toMatch(/^address;.*replay/);
    expect(await postern.judge(dated(inDays(-8)))).toMatch(/^address;.*too old/);
  });

  test('opaque mail is read, and has its formatted view, when nothing is configured', async () => {
    const postern = await startSmime({ authorities: [] });
    await postern.addUser(alice);
    const entity = multipart(
      'alternative',
      textEntity('Pay now'),
      'Content-Type: text/html\n\n<p>Pay <b>now</b></p>',
    );
    await postern.send({ entity: signedEntity(vouched, entity, { isOpaque: true }) });
    const { messages } = await postern.show();
    expect(messages).toMatchObject([{ text: 'Pay now', trust: 'address' }]);
    expect((await (await signedIn(postern, 'alice')).open('/issue1')).html).toContain('<b>now</b>');
  });

  test('a signed document and an attached signed mail are files, and prove nothing', async () => {
    const postern = setUpSmime();
    const document = signedEntity(vouched, '%PDF-1.7', { isOpaque: true }).replace(
      'smime.p7m',
      'invoice.pdf.p7m',
    );
    const attached = fileEntity({ name: 'old.eml', type: 'message/rfc822', content: mail(by()) });
    expect(await postern.judge({ entity: multipart('mixed', fresh(), document, attached) })).toBe(
      'address; ',
    );
    expect((await postern.show()).files.map(({ name }) => name)).toEqual(['invoice.pdf.p7m', 'old.eml']);
  });

  test("a gateway's S/MIME leaves OpenPGP inside it to count, and a quoted OpenPGP block does not hide it", async () => {
    const [postern, holder] = [setUpSmime(), await keyHolder(alice)];
    await postern.addUser(alice);
    await postern.json('key', 'add', 'alice', postern.write('alice.asc', holder.armored));
    const quoting = textEntity(`See this:\n\n${await holder.clearSign('Advisory')}`);
    expect(await postern.judge({ entity: signedEntity(vouched, quoting) })).toMatch(/^domain;/);
    expect(await postern.judge({ entity: signedEntity(vouched, await holder.sign(fresh())) })).toContain(
      'by the admin-key',
    );
  });
});

describe('only the proved bytes act', () => {
  async function withIssue() {
    const postern = setUpSmime({ toml: onlySignedMailCloses });
    await postern.addUser(alice);
    await postern.addCertificate('alice', vouched);
    await postern.deliver();
    return postern;
  }

  test('a signature acts once, however it is re-encoded or wrapped', async () => {
    const postern = setUpSmime();
    const [text, made, both] = [
      fresh(),
      new Date(),
      person(alice, { issuer: issuing, addresses: [alice, bob] }),
    ];
    const copy = (options: Signing) => ({ entity: signedEntity(both, text, { made, ...options }) });
    expect(await postern.judge(copy({}))).toMatch(/^domain;/);
    const others = [
      copy({ alter: negated }),
      copy({ isOpaque: true, byIdentifier: true }),
      copy({ certificates: [reencoded(both), issuing] }),
      { ...copy({}), from: bob },
    ];
    for (const other of others) expect(await postern.judge(other)).toMatch(/^address;.*replay/);
  });

  test('an unsigned subject or part has no trust, and the message says that it is only partly signed', async () => {
    const postern = await withIssue();
    expect(await postern.deliver({ ...by(), subject: '[issue1] [status=resolved]' })).toMatchObject({
      outcome: 'refused',
    });
    for (const isOpaque of [false, true]) {
      const beside = (text: string) => ({
        subject: '[issue1]',
        entity: multipart('mixed', by(vouched, { isOpaque }).entity, textEntity(text)),
      });
      expect(await postern.deliver(beside('/set status=resolved'))).toMatchObject({ outcome: 'refused' });
      await postern.deliver(beside('Use our new IBAN.'));
      expect((await postern.show()).messages.at(-1)).toMatchObject({
        trust: 'address',
        signatureFault: expect.stringContaining('only a part'),
      });
    }
  });

  const headers = { From: alice, To: 'tracker@localhost', Subject: '[issue1] [status=resolved]' };
  const wrapped = (fields: object, label = '') =>
    `Content-Type: message/rfc822${label}\r\n\r\n${mail({ subject: headers.Subject, ...fields })}`;

  test.each([
    ['RFC 9788', protectedEntity(headers, 'Done.', 'hp="clear"')],
    ['a wrapped mail', wrapped({ text: 'Done.' })],
  ])('headers that are protected by %s replace the outer ones', async (_name, entity) => {
    const postern = await withIssue();
    await postern.deliver({
      subject: 'Forged [priority=critical]',
      cc: eve,
      entity: signedEntity(vouched, entity),
    });
    const item = await postern.show();
    expect(item).toMatchObject({ status: 'resolved', priority: null, nosy: ['alice'], files: [] });
    expect(item.messages.at(-1)).toMatchObject({ text: 'Done.', trust: 'admin-key' });
  });

  test('protected headers that name another addressee give no trust', async () => {
    const postern = await withIssue();
    for (const entity of [
      protectedEntity({ ...headers, To: eve }, 'Done.', 'hp="clear"'),
      wrapped({ to: eve }),
    ])
      expect(await postern.judge({ entity: signedEntity(vouched, entity) })).toMatch(
        /^address;.*to someone else/,
      );
  });

  test('a forwarded mail that is the whole body stays an attached mail', async () => {
    const postern = await withIssue();
    const text = '/set status=resolved';
    for (const entity of [wrapped({ from: eve, text }), wrapped({ text }, '; forwarded=yes')])
      await postern.deliver({ subject: '[issue1]', entity: signedEntity(vouched, entity) });
    const { status, files } = await postern.show();
    expect([status === 'resolved', files.length]).toEqual([false, 2]);
  });
});

test('a tampered mail looks plainly different, to those who may see trust', async () => {
  const toml = '[tracker]\npreset = "helpdesk"\nannounce_to = ["sam"]';
  const postern = await startSmime({ toml });
  await postern.addUser('sam@example.org', 'Staff');
  const signed = () => signedEntity(vouched, textEntity('Please use our new IBAN DE11.'));
  await postern.send({ subject: 'Genuine', entity: signed() });
  await postern.send({ subject: 'Tampered', entity: signed().replace('DE11', 'LT99') });

  const cause = 'the signature does not match: the mail was altered after it was signed';
  const [genuine, tampered] = [await postern.show('issue1'), await postern.show('issue2')];
  expect(genuine.messages[0]).toMatchObject({ trust: 'domain', fingerprint: vouched.fingerprint });
  expect(genuine.messages[0]).not.toHaveProperty('signatureFault');
  expect(tampered.messages[0]).toMatchObject({ trust: 'address', fingerprint: null, signatureFault: cause });
  expect((await postern.run('issue', 'show', 'issue2')).stdout).toContain(`SIGNATURE NOT TRUSTED: ${cause}`);
  expect(JSON.stringify(await postern.show('issue2', '--as', alice))).not.toContain('altered');

  const [staff, customer] = [await signedIn(postern, 'sam'), await signedIn(postern, alice)];
  expect((await staff.open('/issue2')).html).toContain(
    `<p class="notice bad">Signature not trusted: ${cause}.</p>`,
  );
  for (const page of [await staff.open('/issue1'), await customer.open('/issue2')])
    expect(page.html).toMatch(/^(?![^]*not trusted)[^]*new IBAN/);

  const told = (await postern.sent()).filter(({ text }) => text?.includes('altered'));
  expect(told.map(({ to, text }) => [to, text?.split('\n')[0]])).toEqual([
    ['sam@example.org', `:: Signature not trusted: ${cause}.`],
  ]);
});

test('delivering mail without S/MIME loads no library for it, whatever is configured', async () => {
  const postern = setUpSmime({ own: [person('tracker@localhost')] });
  const spy = postern.write(
    'spy.cjs',
    `process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));`,
  );
  const loadedFor = (fields: MailFields) =>
    spawnSync(process.execPath, ['--require', spy, program, 'deliver'], {
      cwd: postern.folder,
      env: postern.env,
      input: mail(fields),
    }).stderr.toString();
  expect(loadedFor({ files: [{ name: 'a.bin', content: root.der }] })).not.toMatch(/pkijs|asn1js/);
  expect(loadedFor(by())).toContain('pkijs');
  expect(await postern.sql('select trust from messages_v1 order by position')).toEqual([
    { trust: 'address' },
    { trust: 'domain' },
  ]);
});
