import { expect, test } from 'vitest';
import { expectConsistent } from '../../support/load.js';
import { alice, mail } from '../../support/mail.js';
import { freePort } from '../../support/ports.js';
import { setUp, start } from '../../support/postern.js';

test('two daemons on one database, fed the same mails at once, act on each once', async () => {
  const postern = setUp();
  const daemons = await Promise.all([postern.serve(), postern.serve()]);
  const toBoth = async (raw: string) => {
    const replies = await Promise.all(daemons.map((daemon) => daemon.send(raw)));
    return replies.map((reply) => /^250 .*OK, (\w+)/.exec(reply)?.[1] ?? reply).sort();
  };
  const strangers = Array.from({ length: 12 }, (_each, index) => `stranger${index}@example.org`);

  const opened = await Promise.all(strangers.map((from) => toBoth(mail({ from }))));
  const answered = await Promise.all(strangers.map(() => toBoth(mail({ subject: '[issue1]' }))));

  expect(opened).toEqual(strangers.map(() => ['created', 'duplicate']));
  expect(answered).toEqual(strangers.map(() => ['duplicate', 'updated']));
  expect((await postern.json('issue', 'list')).map((issue) => issue.id)).toEqual(
    strangers.map((_from, index) => `issue${index + 1}`),
  );
  expect((await postern.show()).messages).toHaveLength(13);
  const sent = (await postern.sent()).map((each) => each.messageId);
  expect([sent.length, new Set(sent).size]).toEqual([24, 24]);
  await expectConsistent(postern);
});

test('two trackers subscribed to each other fall silent by themselves', async () => {
  const ports = { a: await freePort(), b: await freePort() };
  async function subscribed(own: 'a' | 'b', other: 'a' | 'b') {
    const postern = await start(
      `[tracker]\naddress = "tracker@${own}.example"\n[outgoing]\nrelay = "smtp://127.0.0.1:${ports[other]}"`,
      { env: { POSTERN_SMTP_LISTEN: `127.0.0.1:${ports[own]}` } },
    );
    await postern.addUser(`tracker@${other}.example`, 'User');
    return postern;
  }
  const trackers = await Promise.all([subscribed('a', 'b'), subscribed('b', 'a')]);
  const [a, b] = trackers;
  for (const postern of trackers) await postern.deliver({ text: 'Ours.' });
  for (const postern of trackers)
    await postern.sql(`update items set properties = jsonb_set(properties, '{nosy}', '["tracker"]')`);

  await a.deliver({ from: alice, subject: '[issue1]', text: 'Does anyone hear me?' });

  // A mail is logged and its own notifications queued before the row that sent it stops being pending.
  const state = async () => {
    const counts = `select count(*)::int as all, count(*) filter (where state = 'pending')::int as pending from outbox`;
    return (await Promise.all(trackers.map((postern) => postern.sql(counts)))).flat();
  };
  await expect
    .poll(async () => {
      const [first, second] = [await state(), await state()];
      return JSON.stringify(first) === JSON.stringify(second) && first.every(({ pending }) => pending === 0);
    })
    .toBe(true);
  expect(await b.json('mail', 'list', '--from', 'tracker@a.example')).toHaveLength(1);
  expect((await a.show()).messages).toHaveLength(2);
});

test("another tracker's mail is not echoed, though a relay has stripped all that marks it as a machine's", async () => {
  const other = await start('[tracker]\naddress = "tracker@a.example"');
  await other.send({ to: 'tracker@a.example' }, { to: ['tracker@a.example'] });
  const [{ raw }] = await other.sent();
  const postern = await start('[tracker]\nmail_authors = true');
  const stripped = raw.toString().replace(/^(?:X-Postern-[\w-]+|Auto-Submitted):.*\r?\n/gim, '');
  expect(await postern.send(stripped.replace(/^To:.*/m, 'To: tracker@localhost'))).toMatch(/^250 .*created/);
  expect(await postern.sent()).toEqual([]);
});
