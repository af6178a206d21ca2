import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { whenDone } from '../support/cleanup.js';
import { startWithGate } from '../support/gate.js';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';
import { signedIn } from './visitor.js';

test("one person's requests take turns, and another's do not wait for them", async () => {
  const postern = await startWithGate();
  await postern.send();
  await postern.send({ from: bob });
  const page = await (await signedIn(postern, alice)).open('/issue1');
  const other = await signedIn(postern, bob);
  const many = Array.from({ length: 8 }, (_each, index) =>
    page.submit('/issue1', { message: `Wait ${index}` }),
  );
  await postern.untilWaiting(3);
  expect((await (await other.open('/issue2')).submit('/issue2', { message: 'Mine.' })).text).toContain(
    'Mine.',
  );
  expect(postern.waiting()).toBe(3);
  postern.open();
  expect((await Promise.all(many)).map(({ status }) => status)).toEqual(Array(8).fill(200));
  expect((await postern.show()).messages).toHaveLength(9);
});

test('downloads that are slow or broken off take no turn away', async () => {
  const postern = await start();
  await postern.send({ files: [{ name: 'core', content: randomBytes(20_000_000) }] });
  const person = await signedIn(postern, alice);
  for (let count = 0; count < 4; count++) await (await person.request('/account/export')).body!.cancel();
  const unread = await Promise.all([1, 2, 3, 4].map(() => person.request('/file1')));
  expect((await person.open('/issue1')).status).toBe(200);
  for (const response of unread) expect((await response.arrayBuffer()).byteLength).toBe(20_000_000);
});

test('one client has at most half of the connections, and is told so', async () => {
  const postern = await start('[limits]\nconnections = 6');
  async function dial(localAddress: string) {
    const socket = connect({ host: '127.0.0.1', port: Number(new URL(postern.web).port), localAddress });
    whenDone(() => socket.destroy());
    await once(socket, 'connect');
    return socket;
  }
  for (let count = 0; count < 3; count++) await dial('127.0.0.1');
  expect(await text(await dial('127.0.0.1'))).toMatch(/^HTTP\/1.1 503 [^]*Too many connections/);
  expect(postern.log()).toContainEqual(expect.objectContaining({ level: 'warn', client: '127.0.0.1' }));
  const other = await dial('127.0.0.2');
  other.write('GET /healthz HTTP/1.0\r\n\r\n');
  expect(await text(other)).toMatch(/^HTTP\/1.1 200 /);
});
