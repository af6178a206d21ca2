import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';
import { signedIn } from './visitor.js';

async function encoded(fields: Record<string, string | File>) {
  const data = new FormData();
  for (const [name, value] of Object.entries(fields)) data.append(name, value);
  const response = new Response(data);
  return { type: response.headers.get('content-type')!, body: Buffer.from(await response.arrayBuffer()) };
}

test('files keep their bytes, names and types', async () => {
  const postern = await start();
  await postern.send();
  const contents = [randomBytes(3_000_000), Buffer.from('\r\n--\r\n\r'), Buffer.alloc(0)];
  const names = ['Grüße "1" 100%.bin', 'C:\\Users\\ann\\notes.txt', 'empty'];
  const files = contents.map((content, index) => new File([content], names[index], { type: 'image/png' }));
  await (await (await signedIn(postern, alice)).open('/issue1')).submit('/issue1', { files });
  expect((await postern.show()).files).toMatchObject(
    [names[0], 'notes.txt', 'empty'].map((name) => ({ name, type: 'image/png' })),
  );
  for (const [index, content] of contents.entries())
    expect((await postern.run('file', 'get', `file${index + 1}`)).bytes.equals(content)).toBe(true);
  expect((await postern.run('check', '--deep')).code).toBe(0);
});

test('a form that is cut anywhere is answered, and nothing of it is saved', async () => {
  const postern = await start();
  await postern.send();
  const person = await signedIn(postern, alice);
  const { _csrf } = (await person.open('/issue1')).fields('/issue1');
  const { type, body } = await encoded({ _csrf, message: 'Hello.', files: new File(['content'], 'a.txt') });
  const post = async (sent: Buffer) =>
    (await person.request('/issue1', { method: 'POST', body: sent, headers: { 'content-type': type } }))
      .status;
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: body.length - '--\r\n'.length }), async (end) => {
      expect(await post(body.subarray(0, end))).toBe(400);
    }),
    { numRuns: 200 },
  );
  expect((await postern.show()).messages).toHaveLength(1);
  expect(await post(body)).toBe(303);
});

test("one person's uploads leave room for another's, and a form that finds none hands its message back", async () => {
  const postern = await start('[limits]\nmessage_bytes = 1000000\nbytes_in_flight = 2400000');
  await postern.send();
  await postern.send({ from: bob });

  /** Sends all but the last byte. */
  async function begin(name: string) {
    const person = await signedIn(postern, name);
    const { _csrf } = (await person.open('/issue1')).fields('/issue1');
    const { type, body } = await encoded({
      _csrf,
      message: 'Kept.',
      files: new File([randomBytes(900_000)], 'a'),
    });
    const cookie = `postern_session=${person.cookies.get('postern_session')}`;
    const sending = request(`${postern.web}/issue1`, {
      method: 'POST',
      headers: { cookie, 'content-type': type, 'content-length': body.length },
    });
    const answered = once(sending, 'response');
    await new Promise((written) => sending.write(body.subarray(0, -1), written));
    return async () => {
      sending.end(body.subarray(-1));
      const [response] = await answered;
      return [response.statusCode, (await text(response)).includes('Kept.')];
    };
  }

  const [first, second, others] = [await begin(alice), await begin(alice), await begin(bob)];
  expect(await second()).toEqual([503, true]);
  expect([await others(), await first()]).toEqual([
    [303, false],
    [303, false],
  ]);
  expect(await (await begin(alice))()).toEqual([303, false]);
});
