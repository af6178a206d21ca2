import { buffer } from 'node:stream/consumers';
import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { findCuts, withCutsFilled, withoutCuts } from '../../src/store/cuts.js';
import { htmlEntity, withPicture } from '../support/html-mail.js';
import { mail } from '../support/mail.js';
import { start } from '../support/postern.js';
import { expectGone } from '../support/traces.js';

const wrapped = (bytes: Buffer, width: number, lineEnd: string) =>
  bytes
    .toString('base64')
    .match(new RegExp(`.{1,${width}}`, 'g'))
    .join(lineEnd);

test.each([
  [76, '\r\n', true],
  [72, '\n', true],
  [60, '\r\n', true],
  [1_000_000, '', true],
  [75, '\r\n', false],
  [76, ' \r\n', false],
])(
  'base64 in lines of %i that end in %j is cut out (%s), and comes back exactly',
  async (width, lineEnd, isCut) => {
    const files = [1026, 1140, 1141, 262_143, 600_001].map((size) => ({
      key: String(size),
      bytes: randomBytes(size),
    }));
    const raw = Buffer.from(
      `Grüße\n${files.map(({ bytes }) => wrapped(bytes, width, lineEnd)).join('\r\n--b\r\n\r\n')}`,
    );
    const cuts = await findCuts(raw, files);
    expect(cuts).toHaveLength(isCut ? files.length : 0);
    async function* inPieces(bytes: Buffer, size: number) {
      for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
    }
    const contentOf = (key) => inPieces(files.find((file) => file.key === key).bytes, 570);
    const filled = withCutsFilled(inPieces(withoutCuts(raw, cuts), isCut ? 8 : 1000), cuts, contentOf);
    expect((await buffer(filled)).equals(raw)).toBe(true);
  },
);

test('base64 that strays from its pattern stays in the mail', async () => {
  const bytes = randomBytes(400_000);
  const text = wrapped(bytes, 76, '\r\n');
  for (const odd of [text.replace(/=+$/, ''), `${text.slice(0, -100)}\r\n${text.slice(-100)}`])
    expect(await findCuts(Buffer.from(odd), [{ key: 'a', bytes }])).toEqual([]);
});

test('a file is stored once, each mail keeps its exact bytes, and removal takes both', async () => {
  const postern = await start();
  const [logo, photo] = [randomBytes(5000), randomBytes(300_000)];
  const withLogo = (fields) =>
    mail({ ...fields, entity: withPicture(htmlEntity('Hi <img src="cid:a">'), 'a', logo) });
  const mails = [
    withLogo({}),
    withLogo({ subject: 'Re: [issue1]' }),
    mail({ subject: 'Re: [issue1]', files: ['a.jpg', 'b.jpg'].map((name) => ({ name, content: photo })) }),
    withLogo({ subject: 'Another' }),
  ];
  for (const each of mails) await postern.send(each);
  const stored = async () => Number((await postern.sql('select sum(length(bytes)) from blobs'))[0].sum);
  expect(await stored()).toBeLessThan(logo.length + photo.length + 4000);
  const ids = (await postern.json('mail', 'list')).map(({ id }) => id);
  const rawOf = async (id) => (await postern.run('mail', 'show', id, '--raw')).stdout;
  expect(await Promise.all(ids.map(rawOf))).toEqual(mails);

  await postern.json('issue', 'delete', '1');
  expect(await rawOf(ids[3])).toBe(mails[3]);
  await postern.json('file', 'delete', (await postern.show('issue2')).files[0].id);
  await expectGone(postern);
  expect(await stored()).toBe(0);
});

test('check notices a raw mail whose file is gone', async () => {
  const postern = await start();
  await postern.send({ files: [{ name: 'a.bin', content: randomBytes(5000) }] });
  await postern.sql('delete from files');
  await postern.sql('delete from blobs where cuts is null');
  expect((await postern.run('check')).stdout).toContain('raw mails that lack the content of a file');
});

test.each(['8bit', 'quoted-printable'])('a text of megabytes in %s is stored whole', async (encoding) => {
  const postern = await start();
  const text = Array.from({ length: 150_000 }, (_each, index) => `😀 line ${index}`).join('\n');
  const body = encoding === '8bit' ? text : text.replaceAll('😀', '=F0=9F=\n=98=80');
  const raw = mail({ entity: `Content-Transfer-Encoding: ${encoding}\n\n/set priority=bug\n${body}\n` });
  expect(await postern.send(raw)).toContain('created');
  expect(await postern.send(raw)).toContain('duplicate');
  const [message] = (await postern.show()).messages;
  expect([message.text === text, message.fullText === `/set priority=bug\n${text}`]).toEqual([true, true]);
});
