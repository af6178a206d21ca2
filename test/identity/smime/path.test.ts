import { describe, expect, test } from 'vitest';
import { controlClock, DAY } from '../../support/clock.js';
import { alice, textEntity } from '../../support/mail.js';
import {
  authority,
  inDays,
  type Party,
  person,
  type Profile,
  purposes,
  revocationList,
  rsaKey,
  signedEntity,
  type Signing,
  usages,
} from '../../support/smime.js';
import { issuing, root, setUpSmime, startSmime } from './trackers.js';

let texts = 0;
const by = (party: Party, options?: Signing) => ({
  entity: signedEntity(party, textEntity(`Text ${++texts}`), options),
});

const under = (above: Profile, own: Profile = {}) =>
  person(alice, { issuer: authority('Middle', { issuer: root, ...above }), ...own });
const twoBelow = (upper: Profile, lower: Profile = {}) =>
  under({ issuer: authority('Upper', { issuer: root, ...upper }), ...lower });

async function expectVerdicts(postern: ReturnType<typeof setUpSmime>, cases: [Party, string][]) {
  await postern.addUser(alice);
  for (const [index, [party, expected]] of cases.entries()) {
    const verdict = await postern.judge(by(party), '--dry-run');
    expect(verdict, `case ${index}`).toContain(expected);
    expect(verdict, `case ${index}`).toMatch(expected === 'domain;' ? /^domain;/ : /^address;/);
  }
}

describe('a path', () => {
  test('every certificate in it must be fit for its place', async () => {
    const stranger = authority('Example Root');
    await expectVerdicts(setUpSmime(), [
      [person(alice, { issuer: root }), 'domain;'],
      [twoBelow({ pathLength: 1 }, { pathLength: 0, purposes: [purposes.mail] }), 'domain;'],
      [under({}, { addresses: [], subjectAddress: 'Alice@Example.ORG' }), 'domain;'],
      [person(alice), 'not issued by an authority'],
      [{ ...person(alice, { issuer: stranger }), chain: [stranger] }, 'not issued by an authority'],
      [{ ...under({}), chain: [] }, 'not issued by an authority'],
      [under({ isAuthority: false }), '"Middle" may not issue certificates'],
      [under({ usage: usages.signing }), '"Middle" may not issue certificates'],
      [twoBelow({ pathLength: 0 }), '"Upper" allows fewer authorities below it'],
      [under({ expires: inDays(-1) }), '"Middle" has expired'],
      [under({ starts: inDays(1) }), '"Middle" is not valid before'],
      [under({ purposes: [purposes.server] }), '"Middle" is not for mail protection'],
      [under({ digest: 'sha1' }), '"Middle" is weak (SHA-1)'],
      [under({ key: rsaKey('short', 1024) }), '"Middle" is weak (RSA 1024)'],
      [under({ critical: ['2.5.29.36', Buffer.from('3003800100', 'hex')] }), 'not supported (2.5.29.36)'],
      [under({ critical: ['2.5.29.30', Buffer.from('0500', 'hex')] }), 'not issued by an authority'],
      [under({}, { critical: ['1.2.3.4', Buffer.from('0500', 'hex')] }), 'not supported (1.2.3.4)'],
      [under({}, { purposes: [purposes.server] }), 'is not for mail protection'],
      [under({}, { purposes: null }), 'does not name mail protection'],
      [under({}, { name: alice, addresses: [] }), "does not name the sender's address"],
      [under({}, { addresses: [`${alice}\0.example.com`] }), "does not name the sender's address"],
    ]);
  });

  test('name constraints bind all below them', async () => {
    const refused = 'may not vouch for these names';
    await expectVerdicts(setUpSmime(), [
      [under({ permitted: ['example.com', 'EXAMPLE.org'] }), 'domain;'],
      [under({ permitted: ['.org'], excluded: ['eve@example.org', '.example.org'] }), 'domain;'],
      [under({ permitted: ['O=Acme'] }, { organisation: ' ACME' }), 'domain;'],
      [under({ permitted: ['O=Acme'] }, { organisation: 'Acme Two' }), refused],
      [under({ permitted: ['ample.org'] }), refused],
      [under({ permitted: ['.example.org'] }), refused],
      [under({ excluded: [alice] }), refused],
      [under({ excluded: ['example.org'] }, { addresses: [`${alice}.`] }), refused],
      [
        under({ excluded: ['example.org'] }, { addresses: ['a@example.com'], subjectAddress: alice }),
        refused,
      ],
      [twoBelow({ permitted: ['example.com'] }, { permitted: ['example.org'] }), refused],
    ]);
  });

  test("a root's limits hold, also for an intermediate in the same file, and its own signature may be weak", async () => {
    const [narrow, old, weak] = [
      authority('Narrow', { permitted: ['example.com'] }),
      authority('Old', { digest: 'sha1' }),
      authority('Weak', { key: rsaKey('short', 1024) }),
    ];
    const below = authority('Below', { issuer: narrow });
    await expectVerdicts(setUpSmime({ authorities: [below, narrow, old, weak, issuing] }), [
      [person(alice, { issuer: below }), '"Narrow" may not vouch'],
      [person(alice, { issuer: old }), 'domain;'],
      [person(alice, { issuer: weak }), '"Weak" is weak'],
      [{ ...person(alice, { issuer: issuing }), chain: [] }, 'domain;'],
    ]);
  });

  test('certificates that issue each other in every way end the search', async () => {
    const seeds = Array.from({ length: 4 }, () => authority('Circle'));
    const circle = seeds.flatMap(({ key }) => seeds.map((issuer) => authority('Circle', { key, issuer })));
    await expectVerdicts(setUpSmime(), [
      [{ ...person(alice, { issuer: seeds[0] }), chain: circle }, 'not issued by'],
    ]);
  });

  test('a genuine certificate that is hidden in a forged one as PEM lends it nothing', async () => {
    const genuine = person('eve@example.com', { issuer: root });
    const forged = person(alice, { issuer: authority('Example Root'), name: `\n${genuine.pem}` });
    await expectVerdicts(setUpSmime(), [[forged, 'not issued by']]);
  });
});

describe('revocation lists', () => {
  const [good, stolen] = [person(alice, { issuer: issuing }), person(alice, { issuer: issuing })];

  test('a listed certificate or authority earns nothing, whatever else speaks for it', async () => {
    const fallen = authority('Fallen', { issuer: root });
    const postern = setUpSmime({
      lists: [revocationList(issuing, [stolen]).der, revocationList(root, [fallen]).pem],
    });
    expect(await postern.judge(by(stolen), '--dry-run')).toMatch(/^address;.*revoked by its authority/);
    await expectVerdicts(postern, [
      [good, 'domain;'],
      [person(alice, { issuer: fallen }), '"Fallen" is revoked by its authority'],
    ]);
    expect(await postern.addCertificate('alice', stolen)).toMatchObject({
      fault: 'is revoked by its authority',
    });
    expect(await postern.judge(by(stolen, { certificates: [] }))).toMatch(
      /^address;.*revoked by its authority/,
    );
  });

  test('a delta list adds to a full one, and cannot stand in for it', async () => {
    const delta = revocationList(issuing, [stolen], { isDelta: true }).pem;
    await expectVerdicts(setUpSmime({ lists: [revocationList(issuing, []).pem + delta] }), [
      [good, 'domain;'],
      [stolen, 'revoked by its authority'],
    ]);
    await expectVerdicts(setUpSmime({ lists: [delta] }), [[good, 'no full revocation list']]);
  });

  test('an authority vouches for nobody while its list is stale, and a reload reads the new one', async () => {
    const clock = controlClock();
    const postern = await startSmime({
      authorities: [root, issuing],
      lists: [revocationList(issuing, []).pem],
    });
    const latest = async (party: Party) => {
      const id = /issue\d+/.exec(await postern.send(by(party)))![0];
      return (await postern.show(id)).messages[0];
    };
    expect(await latest(stolen)).toMatchObject({ trust: 'domain' });
    clock.pass(8 * DAY);
    expect(await latest(good)).toMatchObject({
      trust: 'address',
      signatureFault: expect.stringContaining('out of date'),
    });
    expect((await postern.run('check')).stdout).toMatch(/warning.*"Example Mail CA" vouches for nobody/);

    postern.write('0.crl', revocationList(issuing, [stolen]).pem);
    expect(await postern.reload()).toMatchObject({ msg: 'configuration reloaded' });
    expect(await latest(good)).toMatchObject({ trust: 'domain' });
    expect(await latest(stolen)).toMatchObject({ trust: 'address' });

    postern.write('0.crl', revocationList(issuing, [], { key: good.key }).pem);
    expect(await postern.reload()).toMatchObject({
      error: expect.stringContaining('no good, strong signature'),
    });
    expect(await latest(stolen)).toMatchObject({ trust: 'address' });

    postern.write('0.crl', revocationList(issuing, []).pem);
    postern.write('ca.pem', authority('Another').pem);
    await postern.reload();
    expect(await latest(good)).toMatchObject({ trust: 'address' });
    expect((await postern.json('key', 'list', alice))[0].fault).toContain('no longer vouched for');
  });

  test('a forged list of an authority that only mail brings gives no trust, and check asks for that authority', async () => {
    const postern = setUpSmime({ lists: [revocationList(issuing, [], { key: good.key }).pem] });
    await expectVerdicts(postern, [[good, 'whose signature is good']]);
    expect((await postern.run('check')).stdout).toContain('add "Example Mail CA" to authentication.smime_ca');
  });
});

test.each([
  ['ca.pem', 'nothing', 'holds no certificate'],
  ['ca.pem', root.pem.replace(/\n.{8}/, '\n'), 'certificate 1 in'],
  ['ca.pem', person(alice).pem, "is no authority's certificate"],
  ['0.crl', root.pem, 'holds no revocation list'],
  ['0.crl', root.der, 'is no revocation list'],
  ['tracker.key', 'nothing', 'is not a PEM private key'],
  ['tracker.key', root.keyPem, 'has no key for the certificate'],
])('a bad %s stops the start and fails the check (%#)', async (file, content, cause) => {
  const postern = setUpSmime({ lists: [revocationList(root, []).pem], own: [person('tracker@localhost')] });
  postern.write(file, content);
  const { code, stdout } = await postern.run('check');
  expect([code, stdout]).toEqual([78, expect.stringContaining(cause)]);
  await expect(postern.serve()).rejects.toThrow(cause);
});
