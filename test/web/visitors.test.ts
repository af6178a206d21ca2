/** What those who are not signed in can get at. */
import { expect, test } from 'vitest';
import { bothVersions } from '../support/html-mail.js';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';
import { helpDesk, sam } from '../support/desk.js';
import { openToRead, signedIn, visitor } from './visitor.js';

const PATCH = 'diff --git a/f b/f\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n-old\n+root@localdomain.test';

test.each([
  ['सीता@secret.example', null],
  ['josé@secret.bücher.example', null],
  ['"a b"@secret.example', null],
  [`${'a'.repeat(70)}@secret.example`, null],
  ['carl@secret.example', 'carl@<b>secret</b>.example'],
  ['carl@secret.example', '<i>carl</i>@se<u>cret.exa</u>mple'],
])('the address %s is masked, and no search confirms it', async (address, html) => {
  const postern = await start(openToRead);
  await postern.send(
    html
      ? { entity: bothVersions(`Ask ${address}, or @ann`, `Ask ${html}, or @ann`) }
      : { text: `Ask ${address}, or @ann` },
  );
  const { open } = visitor(postern);
  const { text } = await open('/issue1');
  expect(text).toContain('@…, or @ann');
  expect(text).not.toMatch(/secret|cret\.|bücher/);
  expect((await open(`/?q=${encodeURIComponent(address)}`)).status).toBe(400);
  for (const guess of ['secret.example', 'secret']) expect((await open(`/?q=${guess}`)).items).toEqual([]);
  expect(await postern.json('issue', 'list', '--search', address)).toHaveLength(1);
});

test("a visitor's patch has no address but those in its diff", async () => {
  const postern = await start(openToRead);
  await postern.send({ text: `Mend it.\n\nSigned-off-by: ${alice}\n\n${PATCH}\n-- \nAsk ${bob}` });
  const { html } = await visitor(postern).open(
    `/issue1/messages/${(await postern.show()).messages[0].id}/patch`,
  );
  expect(html).toContain('From: <alice@hidden.invalid>');
  expect(html).toContain(PATCH);
  expect(html).not.toMatch(/example\.(?:org|net)/);

  const whole = `From ${'0'.repeat(40)} Mon Sep 17 00:00:00 2001\nFrom: Bob <${bob}>\nSubject: [PATCH] Mend\n\n${PATCH}\n`;
  await postern.send({ subject: 'Attached', files: [{ name: '0001.patch', content: whole }] });
  const attached = await visitor(postern).open(
    `/issue2/messages/${(await postern.show('issue2')).messages[0].id}/patch`,
  );
  expect(attached.html).toBe(whole.replace('example.net', 'hidden.invalid'));
});

test("a customer gets staff's address neither from a patch nor from a search", async () => {
  const desk = await helpDesk();
  await desk.proved(sam, { text: PATCH });
  await desk.json('issue', 'create', '--for', alice, 'title=Call', '--as', 'sam');
  await desk.proved(sam, { subject: 'From Sam', cc: alice });
  expect((await desk.run('issue', 'patches', 'issue1', '--as', alice)).stdout).toContain(
    'From: <sam@hidden.invalid>',
  );
  expect(await desk.json('issue', 'list', '--search', sam, '--as', alice)).toEqual([]);
  expect(await desk.json('issue', 'list', '--search', sam, '--as', 'sue')).not.toEqual([]);
});

test('giving anonymous a role asks first, and check then warns', async () => {
  const postern = await start();
  const verdict = async () => (await postern.json('check')).find(({ check }) => check === 'anonymous');
  const page = await (await signedIn(postern, 'admin')).open('/users/anonymous');
  const question = await page.submit('/users/anonymous', { roles: ['Anonymous', 'Admin'] });
  expect(question.text).toMatch(/Every visitor .* Admin, which includes Edit on everything/);
  expect(await verdict()).toMatchObject({ status: 'ok' });

  await question.submit('/users/anonymous');
  expect(await verdict()).toMatchObject({
    status: 'warning',
    detail: expect.stringContaining('Edit on everything'),
  });
  const script = await postern.run('user', 'set', 'anonymous', '--role', 'Developer');
  expect(script).toMatchObject({ code: 0, stderr: expect.stringContaining('Every visitor') });
});

test('a long page and a long text have no address either', async () => {
  const postern = await start(openToRead);
  const line = 'Ask @ann, a@private.example, tracker@localhost or 😀b%40private.example.\n';
  await postern.send({ text: line.repeat(20_000) });
  for (let count = 0; count < 10; count++)
    await postern.send({ subject: '[issue1]', text: `${count} ${line.repeat(400)}` });
  const [{ id }] = await postern.sql('select id from journal order by position limit 1');
  const { html } = await visitor(postern).open('/issue1');
  expect(html.length).toBeGreaterThan(300_000);
  expect(html).not.toContain('private.example');
  expect(await (await visitor(postern).request(`/issue1/messages/${id}`)).text()).toBe(
    line.replaceAll('private.example', '…').repeat(20_000).trim(),
  );
});
