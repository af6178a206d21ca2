import { expect, test } from 'vitest';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';

const asProcess = { spawned: true };

test("each mail has a log line with the reply's id, and without its words", async () => {
  const postern = await start('', asProcess);
  const replies = [
    await postern.send({ subject: 'Secret title', text: 'Secret body' }),
    await postern.send({ text: '/set status=Secret' }),
  ];
  await expect.poll(postern.log).toMatchObject([
    { level: 'info', msg: 'mail', outcome: 'created', item: 'issue1', from: alice, client: '127.0.0.1' },
    { outcome: 'refused', reason: 'bad-value' },
  ]);
  postern.log().forEach(({ id }, index) => expect(replies[index]).toContain(`id ${id})`));
  expect(JSON.stringify(postern.log())).not.toContain('Secret');
});

test('metrics are off by default, and otherwise count mail by its reason on a listener of their own', async () => {
  const postern = await start('[metrics]\nlisten = "127.0.0.1:0"\n[outgoing]\npaused = true');
  await postern.send();
  await postern.send({ subject: '[issue9]' });
  const metrics = await (await fetch(postern.place('Metrics'))).text();
  for (const line of [
    'postern_mails_total{outcome="refused",reason="no-such-item"} 1',
    'postern_outbox_pending 1',
    'postern_database_up 1',
  ]) {
    expect(metrics).toContain(line);
  }
  expect((await fetch(`${postern.web}/metrics`)).status).toBe(404);
  expect((await fetch(`${postern.web}/healthz`)).status).toBe(200);
  expect((await start('', asProcess)).banner).not.toContain('Metrics');
});

test('SIGHUP reloads roles, and keeps the old ones if the new are bad', async () => {
  const postern = await start('', asProcess);
  postern.write('postern.toml', '[roles.User]\npermissions = ["Edti"]');
  expect(await postern.reload()).toMatchObject({ level: 'error', error: expect.stringContaining('Edti') });
  expect(await postern.send()).toMatch(/^250/);

  postern.write('postern.toml', '[roles.User]\npermissions = []');
  await postern.reload();
  expect(await postern.send()).toMatch(/^550/);
  expect(await postern.stop()).toBe(0);
});

test('a port that is taken is one clear line', async () => {
  const postern = await start('', asProcess);
  postern.env.POSTERN_SMTP_LISTEN = postern.place('SMTP');
  expect(await postern.run('serve')).toMatchObject({
    code: 78,
    stderr: expect.stringMatching(/^postern: smtp.listen: .*listens there already\n$/),
  });
});

test('old refused and ignored mail loses its bytes and keeps its row; accepted mail keeps both', async () => {
  const postern = await start('', asProcess);
  await postern.send();
  await postern.send({ subject: '[issue9]' });
  await postern.send({ from: bob, headers: { 'Auto-Submitted': 'auto-replied' } });
  await postern.send({}, { to: ['tracker+issue9@localhost', 'tracker+issue1@localhost'] });
  await postern.sql(`update mails set received = received - interval '31 days'`);
  await postern.send({ subject: '[issue8]' });
  await postern.stop();
  await postern.serve();

  await expect
    .poll(async () => (await postern.json('mail', 'list')).map(({ pruned }) => pruned))
    .toEqual([false, true, true, true, false, false]);
  expect(await postern.sql('select key from blobs')).toHaveLength(3);
  const shared = (await postern.json('mail', 'list'))[4];
  expect((await postern.run('mail', 'show', shared.id, '--raw')).stdout).toContain('It smokes.');
});
