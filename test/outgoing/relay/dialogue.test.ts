import { generateKeyPairSync } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { dkimVerify } from 'mailauth';
import { expect, test } from 'vitest';
import { alice, mail } from '../../support/mail.js';
import { parseSent, setUp, start } from '../../support/postern.js';
import { queueMails, scriptedRelay, tally } from '../../support/relay.js';

test.for([
  ['greeting', '554 5.7.1 No service'],
  ['MAIL', '530 5.7.0 Authentication Required'],
  ['DATA', '550 5.4.5 Daily user sending limit exceeded'],
  ['.', '554 5.2.2 mailbox full'],
])('after "%s: %s" mail waits, only one is tried, and all go once it is mended', async ([at, reply]) => {
  const relay = await scriptedRelay(({ verb }) => (verb === at ? reply : undefined));
  const postern = setUp(`${relay.settings}relay_connections = 1`);
  await queueMails(postern, 4);
  await postern.json('outbox', 'retry');
  expect(await tally(postern)()).toEqual({ 'pending 1': 1, 'pending 0': 3 });
  expect((await postern.run('check')).stdout).toMatch(new RegExp(`^queues +warning .*${reply}`, 'm'));

  relay.script = () => undefined;
  await postern.json('outbox', 'retry');
  expect(await tally(postern)()).toEqual({ 'sent 2': 1, 'sent 1': 3 });
});

test.for([
  ['greeting', '421 4.7.0 Too many connections'],
  ['MAIL', '432 4.3.2 Concurrent connections limit exceeded'],
  ['.', '432 4.3.2 Concurrent connections limit exceeded'],
])(
  'a relay that allows three connections (%s: %s) gets 60 mails, each on its first attempt',
  async ([at, reply]) => {
    const relay = await scriptedRelay(({ verb, open }) => (verb === at && open > 3 ? reply : undefined));
    const postern = setUp(relay.settings);
    await queueMails(postern, 60);
    await postern.json('outbox', 'retry');
    expect(await tally(postern)()).toEqual({ 'sent 1': 60 });
    expect(relay.accepted).toHaveLength(60);
  },
);

test('a relay that refused every connection gets them all again once it is back', async () => {
  let allHaveCome;
  const together = new Promise((resolve) => (allHaveCome = resolve));
  const relay = await scriptedRelay(({ open }) => {
    if (open === 3) allHaveCome();
    return together.then(() => '421 4.3.2 Shutting down');
  });
  const postern = setUp(`${relay.settings}relay_connections = 3`);
  await queueMails(postern, 12);
  await postern.serve();
  await expect
    .poll(() => postern.sql('select from outbox where error is not null and claim is null'))
    .toHaveLength(12);

  let most = 0;
  relay.script = ({ open }) => void (most = Math.max(most, open));
  await postern.sql('update outbox set due = now()');
  await expect.poll(() => relay.accepted).toHaveLength(12);
  expect(most).toBe(3);
});

test('a relay that ends each connection after two mails costs no attempt', async () => {
  const relay = await scriptedRelay(({ verb, sent }) =>
    verb === 'MAIL' && sent === 2 ? '421 Enough' : undefined,
  );
  const postern = setUp(`${relay.settings}relay_connections = 1`);
  await queueMails(postern, 3);
  await postern.json('outbox', 'retry');
  expect(await tally(postern)()).toEqual({ 'sent 1': 3 });
});

test('a slow answer to a mail is waited for, with no transaction open, while rows are deleted', async () => {
  let openTransactions: unknown;
  const relay = await scriptedRelay(async ({ verb, to }) => {
    if (verb !== '.' || to !== 'person1@example.net') return undefined;
    openTransactions = await postern.sql(
      `select from pg_locks where relation = 'outbox'::regclass and mode = 'RowShareLock'`,
    );
    await postern.sql(`delete from outbox where recipient = $1`, [to]);
    return sleep(1300);
  });
  const postern = setUp(`${relay.settings}relay_seconds = 1`);
  await queueMails(postern, 3);
  expect(await postern.run('outbox', 'retry')).toMatchObject({ code: 0, stderr: '' });
  expect(openTransactions).toEqual([]);
  expect(relay.accepted).toHaveLength(3);
  expect(await tally(postern)()).toEqual({ 'sent 1': 2 });
});

test('the pipe sends one batch, and leaves the rest', async () => {
  const relay = await scriptedRelay();
  const postern = setUp(relay.settings);
  await queueMails(postern, 70);
  await postern.deliver();
  expect(await tally(postern)()).toEqual({ 'sent 1': 64, 'pending 0': 7 });
});

test('addresses are quoted where they must be, and UTF-8 goes only to a relay that offers it', async () => {
  for (const features of [[], ['SMTPUTF8']]) {
    const relay = await scriptedRelay(undefined, features);
    const postern = setUp(relay.settings);
    for (const from of ['"taro..yamada."@example.org', 'jörg@example.org']) await postern.deliver({ from });
    expect(relay.accepted.map(({ to }) => to)).toEqual([
      '"taro..yamada."@example.org',
      ...features.map(() => 'jörg@example.org'),
    ]);
    expect(relay.accepted[0].raw).toMatch(/^To: <?"taro\.\.yamada\."@example\.org/m);
    expect(relay.heard[0]).not.toContain('[');
    expect((await postern.json('outbox', 'list'))[1]).toMatchObject(
      features.length > 0
        ? { state: 'sent' }
        : { state: 'failed', error: expect.stringContaining('SMTPUTF8') },
    );
  }
});

test('no line is longer than 998 characters, whatever the title', async () => {
  const postern = setUp();
  const title = 'x'.repeat(1000);
  await postern.deliver({ from: `${'n'.repeat(1000)} <${alice}>`, subject: title });
  const [{ raw }] = await postern.sent();
  expect(raw.toString()).not.toMatch(/^.{999}/m);
  expect((await parseSent(raw)).subject).toBe(`[issue1] ${title}`);
});

test('with relay_replaces_ids, the DKIM signature outlasts a new Message-ID and Date', async () => {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
  const record = `v=DKIM1; p=${publicKey.export({ type: 'spki', format: 'der' }).toString('base64')}`;
  for (const [replaces, result] of [
    [true, 'pass'],
    [false, 'fail'],
  ]) {
    const postern = setUp(
      `[outgoing]\ndkim_selector = "s"\ndkim_key = "key"\nrelay_replaces_ids = ${replaces}`,
      {
        files: { key: privateKey.export({ type: 'pkcs8', format: 'pem' }) },
      },
    );
    await postern.deliver(mail());
    const rewritten = (await postern.sent())[0].raw
      .toString()
      .replace(/^Message-ID:\s*.*/m, 'Message-ID: <new@relay.example>')
      .replace(/^Date:.*/m, 'Date: Mon, 1 Jan 2024 00:00:00 +0000');
    const { results } = await dkimVerify(rewritten, { resolver: async () => [[record]] });
    expect(results).toMatchObject([{ status: { result } }]);
  }
});

test('/healthz stays 200 and, like the metrics, shows an outbox that is stuck', async () => {
  const postern = await start('[outgoing]\nrelay = "smtp://127.0.0.1:1"\n[metrics]\nlisten = "127.0.0.1:0"');
  const health = () =>
    fetch(`${postern.web}/healthz`).then(async (reply) => `${reply.status} ${await reply.text()}`);
  expect(await health()).toBe('200 ok\n');
  await postern.send();
  await expect.poll(health).toMatch(/^200 ok\noutbox deferred: 1 /);
  await postern.sql(`update outbox set created = now() - interval '6 minutes'`);
  expect(await health()).toMatch(/^200 ok\noutbox stuck: 1 /);
  expect(await (await fetch(postern.place('Metrics'))).text()).toMatch(/^postern_outbox_stuck 1$/m);
});
