import { randomBytes } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bob, mail } from '../../support/mail.js';
import { freePort, isListening } from '../../support/ports.js';
import { start } from '../../support/postern.js';
import { dial, onTheWire, type Place } from '../../support/smtp.js';

/** A client that has sent all of a mail but its last bytes. */
async function inMidData(place: Place, raw: string) {
  const client = await dial(place);
  for (const command of ['MAIL FROM:<sender@example.org>', 'RCPT TO:<tracker@localhost>', 'DATA'])
    await client.say(command);
  const bytes = onTheWire(raw);
  await new Promise((written) => client.socket.write(bytes.subarray(0, -10), written));
  return { ...client, finish: () => client.socket.write(bytes.subarray(-10)) };
}

test.for(['resetAndDestroy', 'end'] as const)(
  'a connection that breaks in DATA (%s) leaves nothing behind, and frees its room',
  async (breakOff) => {
    const postern = await start(
      '[limits]\nmessage_bytes = 1000000\nbytes_in_flight = 1000000\n[metrics]\nlisten = "127.0.0.1:0"',
    );
    const inFlight = async () =>
      Number(
        /^postern_bytes_in_flight (\d+)/m.exec(await (await fetch(postern.place('Metrics'))).text())![1],
      );
    const raw = mail({ files: [{ name: 'core', content: randomBytes(600_000) }] });
    const client = await inMidData(postern.smtp, raw);
    await expect.poll(inFlight).toBeGreaterThan(700_000);

    client.socket[breakOff]();

    await expect.poll(inFlight).toBe(0);
    expect(await postern.json('mail', 'list')).toEqual([]);
    expect(await postern.send(raw)).toMatch(/^250 .*created issue1/);
  },
);

test('SIGTERM lets the mails in flight finish, and takes no new one', async () => {
  const gate = `import { existsSync, writeFileSync } from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    export default async () => {
      writeFileSync('deciding', '');
      while (!existsSync('go')) await sleep(10);
    };`;
  const port = await freePort();
  const postern = await start('[tracker]\nauditors = ["gate.mjs"]\n[limits]\nauditor_seconds = 100', {
    files: { 'gate.mjs': gate },
    env: { POSTERN_SMTP_LISTEN: `127.0.0.1:${port}` },
  });
  const idle = await dial(postern.smtp);
  const sending = await inMidData(postern.smtp, mail({ from: bob }));
  const deciding = postern.send();
  await expect.poll(() => existsSync(join(postern.folder, 'deciding'))).toBe(true);

  const ended = postern.stop();

  expect(await idle.hear()).toMatch(/^421 /);
  expect(await isListening(port)).toBe(false);
  postern.write('go', '');
  sending.finish();
  expect([await deciding, await sending.hear()]).toEqual([
    expect.stringMatching(/^250 /),
    expect.stringMatching(/^250 /),
  ]);
  expect(await ended).toBe(0);
  expect(await postern.json('issue', 'list')).toHaveLength(2);
});

test('a mail that takes too long to read is held, and stalls no other', async () => {
  // How slow a given mail is depends on the machine, so the reading thread is made to spin on this one.
  const spin = `const { existsSync, writeFileSync } = require('node:fs');
    if (!require('node:worker_threads').isMainThread) {
      writeFileSync('reading', '');
      while (existsSync('spin'));
    }`;
  const postern = await start('[limits]\nreading_seconds = 8', {
    files: { 'spin.cjs': spin, spin: '' },
    env: { NODE_OPTIONS: '--require ./spin.cjs' },
  });
  const slow = postern.send({ subject: 'Slow', text: 'A long line.\n'.repeat(20_000) });
  await expect.poll(() => existsSync(join(postern.folder, 'reading'))).toBe(true);

  expect(await Promise.race([slow, postern.send()])).toMatch(/^250 .*created issue1/);

  expect(await slow).toMatch(/^250 .*held/);
  const [held] = await postern.json('mail', 'list', '--outcome', 'held');
  expect(held).toMatchObject({ subject: 'Slow', reason: 'fault' });
  rmSync(join(postern.folder, 'spin'));
  expect(await postern.json('mail', 'retry', held.id)).toMatchObject({ outcome: 'created', item: 'issue2' });
});

test('a mail on which an auditor throws is held whole, and goes in once the auditor is mended', async () => {
  const postern = await start('[tracker]\nauditors = ["rule.mjs"]', {
    files: { 'rule.mjs': 'export default () => { throw new Error("oops"); };' },
  });
  expect(await postern.send()).toMatch(/^250 .*held/);
  expect(await postern.json('issue', 'list')).toEqual([]);

  postern.write('rule.mjs', 'export default () => undefined;');

  const [held] = await postern.json('mail', 'list');
  expect(await postern.json('mail', 'retry', held.id)).toMatchObject({ outcome: 'created' });
});
