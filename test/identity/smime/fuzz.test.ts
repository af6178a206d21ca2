/** FUZZ_RUNS and FUZZ_SEED choose another length and other input. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadConfig } from '../../../src/config/load.js';
import { openingOptions, openMail, openQuickly } from '../../../src/gateway/read/parse.js';
import { readCertificate } from '../../../src/identity/smime/certificate.js';
import { vouchers } from '../../../src/identity/smime/path.js';
import { readList } from '../../../src/identity/smime/revocation.js';
import { readBer } from '../../../src/mail/ber.js';
import { alice, mail, textEntity } from '../../support/mail.js';
import {
  authority,
  cmsEntity,
  detachedEntity,
  envelopedData,
  envelopeFor,
  person,
  revocationList,
  signedData,
} from '../../support/smime.js';
import { issuing, root, setUpSmime, trackerCertificate } from './trackers.js';

const runs = Number(process.env.FUZZ_RUNS ?? 400);
const seeded = (numRuns: number) => ({
  seed: Number(process.env.FUZZ_SEED ?? 29),
  numRuns: Math.ceil(numRuns),
});
const patient = { timeout: 60_000 + runs * 100 };

const vouched = person(alice, { issuer: issuing });
const text = textEntity('Pay to DE11.');
const layer = (der: Buffer) => cmsEntity('application/pkcs7-mime', 'smime.p7m', der);

/** Changed bytes keep the lengths right, and so get past the first check. Tags and lengths are the likelier values. */
function damaged(bytes: Buffer) {
  const value = fc.oneof(
    fc.constantFrom(0, 1, 2, 3, 4, 5, 6, 0x17, 0x18, 0x1e, 0x24, 0x30, 0x31, 0x80, 0x84, 0xa0, 0xff),
    fc.nat(255),
  );
  const edit = fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), value, fc.constantFrom(1, 1, 1, 1, 1, 1, 0, 9));
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      Buffer.from(edits.reduce((all, [at, byte, replaced]) => all.toSpliced(at, replaced, byte), [...bytes])),
    );
}

test('damaged signatures and ciphertext never break the reader', patient, async () => {
  const tracker = trackerCertificate();
  const postern = setUpSmime({ own: [tracker] });
  const options = openingOptions(
    loadConfig({ config: `${postern.folder}/postern.toml` }, postern.env),
    false,
  );
  const samples = [
    signedData(vouched, Buffer.from(text), { isOpaque: true, prefers: vouched }),
    envelopedData(envelopeFor(tracker, text)),
    envelopedData(envelopeFor(tracker, text, { cipher: 'aes-256-gcm', oaep: true })),
  ];
  await fc.assert(
    fc.asyncProperty(fc.oneof(...samples.map(damaged)), async (der) => {
      const reading = await openMail(Buffer.from(mail({ entity: layer(der) })), options, false);
      expect(structuredClone(reading)).toHaveProperty('reason' in reading ? 'advice' : 'message');
    }),
    seeded(runs * 2),
  );
});

test('a damaged signature is no fault of ours, and gives no trust to other text', patient, async () => {
  const postern = setUpSmime();
  await postern.addUser(alice);
  const signature = signedData(vouched, Buffer.from(text), { prefers: vouched });
  await fc.assert(
    fc.asyncProperty(damaged(signature), fc.boolean(), async (der, isForged) => {
      const verdict = await postern.judge(
        { entity: detachedEntity(isForged ? textEntity('Pay to LT99.') : text, der) },
        '--dry-run',
      );
      expect(verdict).toMatch(isForged ? /^address; Signature:/ : /^(?:address|domain); Signature:/);
    }),
    seeded(runs / 8),
  );
});

test('no authority vouches for a certificate whose signed bytes are changed', patient, async () => {
  const narrow = authority('Narrow', { issuer: root, permitted: ['example.org', 'O=Acme'], pathLength: 0 });
  const own = person(alice, { issuer: narrow, organisation: 'Acme' });
  const [anchor, ...genuine] = [root, own, narrow].map(({ der }) => readCertificate(der)!);
  const changes = fc.oneof(
    ...[own, narrow].map(({ der }, position) => damaged(der).map((bytes) => ({ bytes, position }))),
  );
  await fc.assert(
    fc.asyncProperty(changes, async ({ bytes, position }) => {
      const certificate = readCertificate(bytes);
      if (!certificate) return;
      const found = await vouchers(
        { certificates: [anchor!], lists: [] },
        genuine.with(position, certificate),
        [alice],
        new Date(),
      );
      if (Array.isArray(found)) expect(certificate.body).toBe(genuine[position]!.body);
    }),
    seeded(runs * 2),
  );
});

test('a damaged revocation list is read, or has a cause', patient, () => {
  const { der } = revocationList(issuing, [vouched, root], { isDelta: true });
  fc.assert(
    fc.property(damaged(der), (bytes) => {
      const list = readList(bytes, 'file');
      expect(typeof list === 'string' || list.serials.size <= 2).toBe(true);
    }),
    seeded(runs),
  );
});

test('structures that are built to be costly earn nothing, and the mail is filed', async () => {
  const postern = setUpSmime();
  const start = Buffer.from('308006092a864886f70d010702a080', 'hex');
  const costly = [
    Buffer.concat([start, Buffer.from('3080'.repeat(200_000), 'hex')]),
    Buffer.concat([start, Buffer.from(`3080${'0500'.repeat(1_000_000)}`, 'hex')]),
    Buffer.concat([start, Buffer.from('3084ffffffff', 'hex')]),
    Buffer.concat([start, Buffer.from('06830f4240', 'hex'), Buffer.alloc(1_000_000, 0xff), Buffer.alloc(4)]),
    Buffer.concat([start, Buffer.from('06830f4240', 'hex'), Buffer.alloc(1_000_000, 1), Buffer.alloc(4)]),
    Buffer.concat([start, Buffer.from('02830f4240', 'hex'), Buffer.alloc(1_000_000, 1), Buffer.alloc(4)]),
    signedData(vouched, Buffer.from(text), { certificates: Array(500).fill(vouched) }),
  ];
  for (const der of costly) {
    for (const entity of [detachedEntity(text, der), layer(der)])
      expect(await postern.judge({ entity }, '--dry-run')).toBe(
        'address; Signature: the signature cannot be read',
      );
  }
});

test('the numbers of an object identifier count against the limit on elements', () => {
  const identifier = (tag: number, length: number) =>
    Buffer.concat([Buffer.of(tag, 0x82, length >> 8, length & 0xff), Buffer.alloc(length, 1)]);
  for (const tag of [0x06, 0x0d]) {
    expect(readBer(identifier(tag, 900), 1000)).not.toBeNull();
    expect(readBer(identifier(tag, 1100), 1000)).toBeNull();
  }
});

test('S/MIME is never read on the main thread, however it is hidden', async () => {
  const options = openingOptions(loadConfig({ config: '/dev/null' }, {}), false);
  const opaque = layer(signedData(vouched, Buffer.from(text), { isOpaque: true }));
  const attached = (entity: string) =>
    mail({ files: [{ name: 'a.eml', type: 'message/rfc822', content: mail({ entity }) }] });
  expect(await openQuickly(Buffer.from(attached(text)), options)).toHaveProperty('message');
  for (const raw of [
    mail({ entity: opaque }),
    mail({ entity: detachedEntity(text, Buffer.of(1)) }),
    attached(opaque),
  ])
    expect(await openQuickly(Buffer.from(raw), options)).toBeNull();
});
