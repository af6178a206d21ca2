import { execFileSync, spawnSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { issuing, root, setUpSmime, startSmime, trackerCertificate } from '../identity/smime/trackers.js';
import { alice, bob, mail, textEntity } from '../support/mail.js';
import { parseSent, scratchFolder } from '../support/postern.js';
import { cmsEntity, detachedEntity, type Party, person, rsaKey } from '../support/smime.js';

/** Runs a program that must succeed. */
function run(program: string, args: string[], input: string | Buffer = '', cwd?: string) {
  const { status, stdout, stderr } = spawnSync(program, args, { input, cwd });
  expect(status, `${args.join(' ')}: ${stderr}`).toBe(0);
  return { bytes: stdout, text: stdout.toString(), status: stderr.toString() };
}

/** OpenSSL, in a folder with NAME.pem and NAME.key for each party. */
function opensslWith(parties: Record<string, Party>) {
  const folder = scratchFolder();
  for (const [name, { pem, keyPem }] of Object.entries({ root, issuing, ...parties })) {
    writeFileSync(join(folder, `${name}.pem`), pem);
    writeFileSync(join(folder, `${name}.key`), keyPem);
  }
  const openssl = (command: string, input?: string | Buffer) =>
    run('openssl', command.split(' '), input, folder);
  return Object.assign(openssl, { folder });
}

const tracker = trackerCertificate();
const rsa = person(alice, { issuer: issuing, key: rsaKey(alice) });
const ec = person(alice, {
  issuer: issuing,
  key: generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey,
});
const signAs = (name: string) => `cms -sign -signer ${name}.pem -inkey ${name}.key -certfile issuing.pem`;

describe('OpenSSL', () => {
  test('its signatures count in every form', async () => {
    const [postern, openssl] = [setUpSmime(), opensslWith({ rsa, ec })];
    const commands = [
      signAs('rsa'),
      `${signAs('rsa')} -nodetach`,
      `${signAs('rsa')} -nodetach -stream`,
      `${signAs('rsa')} -keyopt rsa_padding_mode:pss`,
      `${signAs('rsa')} -md sha512 -keyid`,
      `${signAs('rsa')} -cades -crlfeol`,
      signAs('rsa').replace('cms', 'smime'),
      `${signAs('rsa').replace('cms', 'smime')} -nodetach`,
      'cms -sign -signer rsa.pem -inkey rsa.key -nocerts',
      `${signAs('ec')} -md sha384`,
      `${signAs('ec')} -signer rsa.pem -inkey rsa.key`,
    ];
    for (const [index, command] of commands.entries()) {
      const text = `Form ${index}. ${'Long enough to be cut up. '.repeat(400)}`.trim();
      const raw = `From: ${alice}\nSubject: Form ${index}\n${openssl(command, textEntity(text)).text}`;
      expect(await postern.judge(raw), command).toMatch(/^domain;/);
      expect(await postern.show(`issue${index + 1}`), command).toMatchObject({
        files: [],
        messages: [{ text }],
      });
    }
    for (const [option, cause] of [
      ['-md sha1', 'weak'],
      ['-noattr', 'no signing time'],
    ]) {
      const entity = openssl(`${signAs('rsa')} ${option}`, textEntity('Old')).text;
      expect(await postern.judge({ entity })).toMatch(new RegExp(`^address;.*${cause}`));
    }
  });

  test('its certificates, bundles and lists are judged as it judges them', async () => {
    const openssl = opensslWith({});
    const make = (name: string, issuer: string, ...options: string[]) =>
      openssl(
        `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.pem -CA ${issuer}.pem -CAkey ${issuer}.key ${options.join(' ')}`,
      );
    const leaf = (address: string) =>
      `-addext basicConstraints=CA:false -addext subjectAltName=email:${address},otherName:1.3.6.1.4.1.311.20.2.3;UTF8:${address} -addext extendedKeyUsage=emailProtection`;
    openssl('req -x509 -newkey rsa-pss -nodes -subj /CN=top -keyout top.key -out top.pem');
    make(
      'narrow',
      'top',
      '-addext basicConstraints=critical,CA:true,pathlen:0 -addext nameConstraints=critical,permitted;email:example.org',
    );
    make('deep', 'narrow', '-addext basicConstraints=critical,CA:true');
    const cases = {
      good: [alice, 'narrow'],
      outside: [bob, 'narrow'],
      toodeep: [alice, 'deep'],
      revoked: [alice, 'narrow'],
    };
    for (const [name, [address, issuer]] of Object.entries(cases)) make(name, issuer, leaf(address));
    const file = (name: string) => join(openssl.folder, name);
    writeFileSync(file('index.txt'), '');
    writeFileSync(
      file('ca.cnf'),
      '[ca]\ndefault_ca=a\n[a]\ndatabase=index.txt\ndefault_md=sha256\ncertificate=narrow.pem\nprivate_key=narrow.key',
    );
    writeFileSync(
      file('chain.pem'),
      ['narrow.pem', 'deep.pem'].map((name) => readFileSync(file(name))).join(''),
    );
    openssl('ca -config ca.cnf -revoke revoked.pem -crl_reason keyCompromise');
    openssl('ca -config ca.cnf -gencrl -crldays 1 -out list.pem');

    const postern = setUpSmime({ lists: [openssl('crl -in list.pem -outform DER').bytes] });
    postern.write('ca.pem', openssl('crl2pkcs7 -nocrl -certfile top.pem -outform DER').bytes);
    for (const address of [alice, bob]) await postern.addUser(address);
    for (const [name, [from]] of Object.entries(cases)) {
      const checks = name === 'toodeep' ? '' : '-crl_check -CRLfile list.pem ';
      const args =
        `verify -purpose smimesign -CAfile top.pem -untrusted chain.pem ${checks}${name}.pem`.split(' ');
      const entity = openssl(
        `cms -sign -signer ${name}.pem -inkey ${name}.key -certfile chain.pem`,
        textEntity(name),
      ).text;
      const verdicts = [
        spawnSync('openssl', args, { cwd: openssl.folder }).status === 0,
        (await postern.deliver({ from, entity })).trust === 'domain',
      ];
      expect(verdicts, name).toEqual([name === 'good', name === 'good']);
    }
    const fingerprint = openssl('x509 -in good.pem -noout -fingerprint -sha256').text.trim().split('=')[1]!;
    expect(await postern.json('key', 'approve', fingerprint)).toMatchObject([
      { username: 'alice', trust: 'admin-key' },
    ]);
  });

  test('what it encrypts is read', async () => {
    const curved = person('tracker@localhost');
    const [postern, openssl] = [
      await startSmime({ own: [tracker, curved] }),
      opensslWith({ tracker, curved, rsa }),
    ];
    const options = [
      '-aes128 -recip tracker.pem',
      '-aes192 -keyid -recip rsa.pem -recip tracker.pem',
      '-aes256 -stream -recip tracker.pem',
      '-des3 -recip tracker.pem',
      '-aes-128-gcm -recip tracker.pem',
      '-aes-256-gcm -stream -recip tracker.pem -keyopt rsa_padding_mode:oaep',
      '-aes256 -recip tracker.pem -keyopt rsa_padding_mode:oaep -keyopt rsa_oaep_md:sha256',
      '-aes128 -recip curved.pem',
      '-aes-256-gcm -keyid -recip curved.pem -keyopt ecdh_kdf_md:sha256',
    ];
    for (const [index, option] of options.entries()) {
      const text = `Secret ${index}. ${'Long enough to be cut up. '.repeat(400)}`.trim();
      const signed = openssl(signAs('rsa') + (index % 2 ? ' -nodetach' : ''), textEntity(text)).bytes;
      expect(await postern.send({ entity: openssl(`cms -encrypt ${option}`, signed).text }), option).toMatch(
        /^250/,
      );
      expect(await postern.show(`issue${index + 1}`)).toMatchObject({
        confidential: true,
        messages: [{ text, trust: 'domain' }],
      });
    }
    const entity = openssl('cms -encrypt -aes256 tracker.pem', 'Bare text').text;
    expect(await postern.send({ entity })).toMatch(/^250/);
  });

  test.each([
    ['RSA', tracker, rsa],
    ['elliptic curves', person('tracker@localhost', { issuer: issuing }), ec],
  ])('it verifies and decrypts our mail, with %s', async (_name, own, reader) => {
    const [postern, openssl] = [
      await startSmime({ own: [own], toml: 'sign = true' }),
      opensslWith({ own, reader }),
    ];
    const verified = (raw: Buffer) => parseSent(openssl('cms -verify -CAfile root.pem', raw).bytes);
    await postern.send({ entity: openssl(signAs('reader'), textEntity('Hello')).text });
    await postern.send({ entity: openssl('cms -encrypt -aes256 own.pem', textEntity('Secret')).text });
    const file = postern.write('plan.bin', Buffer.from([0, 10, 13, 255]));
    for (const id of ['issue1', 'issue2'])
      await postern.json('issue', 'set', id, '--message', 'Grüße  \n.\nFrom here', '--file', file);
    const [open, secret] = (await postern.sent()).slice(-2);
    for (const raw of [
      open!.raw,
      openssl('cms -decrypt -recip reader.pem -inkey reader.key', secret!.raw).bytes,
    ]) {
      const { text, attachments } = await verified(raw);
      expect(text).toMatch(/Grüße *\n\.\nFrom here/);
      expect([...attachments[0]!.content]).toEqual([0, 10, 13, 255]);
    }
  });
});

/** gpgsm with a home of its own, in which it has Alice's key and trusts the root. It asks no network. */
function gpgsm() {
  const openssl = opensslWith({ rsa, tracker });
  const home = openssl.folder;
  onTestFinished(() => void execFileSync('gpgconf', ['--homedir', home, '--kill', 'all']));
  const thumbprint = openssl('x509 -in root.pem -noout -fingerprint -sha1').text.trim().split('=')[1];
  writeFileSync(join(home, 'trustlist.txt'), `${thumbprint} S relax\n`);
  writeFileSync(join(home, 'empty'), '\n');
  const options =
    '--batch --disable-dirmngr --disable-crl-checks --disable-policy-checks --pinentry-mode loopback --status-fd 2';
  const call = (command: string, input?: string | Buffer) =>
    run('gpgsm', ['--homedir', home, ...`${options} ${command}`.split(' ')], input, home);
  call('--import root.pem issuing.pem');
  openssl(
    'pkcs12 -export -in rsa.pem -inkey rsa.key -keypbe PBE-SHA1-3DES -certpbe NONE -macalg sha1 -passout pass: -out rsa.p12',
  );
  call('--passphrase-fd 0 --import rsa.p12', '\n');
  return Object.assign(call, { home });
}

test('gpgsm and Postern read what the other signs and encrypts', async () => {
  const [postern, sm] = [await startSmime({ own: [tracker], toml: 'sign = true' }), gpgsm()];
  const detached = (entity: string) => detachedEntity(entity, sm('--detach-sign', entity).bytes);
  const layer = (der: Buffer) => cmsEntity('application/pkcs7-mime', 'smime.p7m', der);
  await postern.send({ entity: detached(textEntity('Detached')) });
  await postern.send({ entity: layer(sm('--sign', textEntity('Opaque')).bytes) });

  /** Verifying also gives gpgsm the tracker's certificate. */
  function verified(raw: Buffer) {
    const [, content, signature] = raw
      .toString()
      .replace(/\r?\n/g, '\r\n')
      .split(new RegExp(`\r\n--${/boundary="(.*?)"/.exec(raw.toString())![1]}(?:--)?\r\n`));
    writeFileSync(join(sm.home, 'signature'), Buffer.from(signature!.split('\r\n\r\n')[1]!, 'base64'));
    expect(sm('--verify signature -', content).status).toMatch(/GOODSIG[^]*TRUST_FULLY/);
    return content;
  }
  await postern.json('issue', 'set', 'issue1', '--message', 'In the clear');
  expect(verified((await postern.sent()).at(-1)!.raw)).toContain('In the clear');

  const encrypted = sm('--encrypt -r tracker@localhost', detached(textEntity('Secret'))).bytes;
  await postern.send(mail({ entity: layer(encrypted) }));
  expect(
    await postern.sql('select text, trust from messages_v1 where author = $1 order by position', [alice]),
  ).toEqual(['Detached', 'Opaque', 'Secret'].map((text) => ({ text, trust: 'domain' })));
  await postern.json('issue', 'set', 'issue3', '--message', 'In secret');
  const { attachments } = (await postern.sent()).at(-1)!;
  expect(verified(sm('--decrypt', attachments[0]!.content).bytes)).toContain('In secret');
});
