/** Access wins over Moderate, and an export has no more than its person may see. */
import { expect, test } from 'vitest';
import { helpDesk, sam, sue } from '../support/desk.js';
import { bothVersions } from '../support/html-mail.js';
import { alice, eve, multipart } from '../support/mail.js';
import { signedIn } from '../web/visitor.js';

const ROLES = `[classes.hr]\nlike = "issue"\n[addresses."hr@localhost"]\nclass = "hr"
[roles.Triage]\npermissions = ["Web Access", { name = "Access", class = "issue" }, { name = "Moderate", class = "issue" }]\n`;

async function withTriage() {
  const desk = await helpDesk(ROLES);
  await desk.addUser('tia@example.org', 'Triage');
  return { ...desk, tia: await signedIn(desk, 'tia') };
}

test('a moderator handles a held mail that they may not read, and is told who can', async () => {
  const desk = await withTriage();
  await desk.json('issue', 'create', '--class', 'hr', 'title=Warning');
  await desk.send({ from: sam, subject: '[issue1] Secret one', text: '/notes\nSecret two.' });
  await desk.send({ from: eve, subject: 'Secret three', text: 'Secret four.' }, { to: ['hr@localhost'] });
  await desk.send({ from: eve, subject: 'Pills', text: 'Cheap.', headers: { 'X-Spam-Flag': 'YES' } });
  const [note, forHr, spam] = (await desk.json('mail', 'list', '--as', 'tia')).map(({ id }) => id);

  for (const path of ['/held', `/held/${note}`, `/held/${forHr}`, `/held/${note}/discard`])
    expect((await desk.tia.open(path)).html, path).not.toContain('Secret');
  expect((await desk.tia.open(`/held/${note}`)).text).toContain('It can be read by admin, sam, sue.');
  expect((await desk.tia.open(`/held/${spam}`)).text).toContain('Cheap.');
  expect(await desk.json('mail', 'show', forHr, '--as', 'sam')).toMatchObject({
    subject: '',
    withheld: { readers: ['admin'] },
  });
  expect(await desk.run('mail', 'show', forHr, '--raw', '--as', 'sam')).toMatchObject({
    code: 77,
    stdout: '',
  });
  expect((await desk.run('mail', 'retry', forHr, '--json', '--as', 'sam')).stdout).not.toMatch(
    /Secret|\bhr\b.*hr@/,
  );
  expect(await desk.json('mail', 'discard', note, '--as', 'tia')).toEqual({ discarded: [note] });
});

test('redacting confirms no guess at a note, and counts only what the moderator sees', async () => {
  const desk = await withTriage();
  await desk.proved(sam, { text: '/note\nHer PIN is 4711. It smokes.' });
  const redact = (text: string) =>
    desk.run('issue', 'redact', 'issue1', '--text', text, '--json', '--as', 'tia');
  expect(await redact('PIN is 4711')).toEqual(await redact('PIN is 4710'));
  expect(JSON.parse((await redact('smokes')).stdout)).toMatchObject({ messages: 1, rawMails: 1 });
  expect((await desk.lastMessage()).text).toBe('Her PIN is 4711. It [removed].');
});

test('spam stays hidden when its sender leaves it', async () => {
  const desk = await helpDesk();
  await desk.send({ subject: 'Pills' });
  await desk.json('issue', 'spam', 'issue2');
  expect(await desk.send({ subject: '[issue2]', text: '/set nosy=-me\nStop it.' })).toMatch(
    /^250 .*were left out/,
  );
  expect(await desk.json('issue', 'list')).toMatchObject([{ id: 'issue1' }]);
});

test("a retired user's export has their own words, and nobody else's", async () => {
  const desk = await helpDesk();
  await desk.proved(sue, { text: 'We will look.' });
  await desk.json('user', 'retire', 'sue');
  await desk.proved(sam, { text: '/note\nAfter she left.' });
  const { items } = await desk.json('user', 'export', 'sue');
  expect(items.flatMap(({ journal }) => journal.map(({ text }) => text))).toEqual(['We will look.']);
});

test('a note that was passed on in the name of a customer is not in their export', async () => {
  const desk = await helpDesk();
  const note = `From: ${alice}\nDate: Monday\nSubject: Old\nTo: ${sam}\n\n/note\nShe pays late.`;
  await desk.proved(sam, {
    subject: 'Fwd: Old',
    text: `/for\n\n---------- Forwarded message ---------\n${note}`,
  });
  await desk.json('issue', 'spam', 'issue2');
  expect((await desk.run('user', 'export', alice)).stdout).not.toContain('pays late');
});

test('a reply token shows in no HTML, and ends if a raw mail that holds it encoded is handed out', async () => {
  const desk = await helpDesk('[outgoing]\nreply_tokens = true');
  const to = (await desk.lastTo(sam)).replyTo.value[0].address;
  const [secret] = to.match(/rt[\da-f]{24}/);
  const html = `<div>Soon.</div><div>${to.slice(0, 25)}<wbr>${to.slice(25, 30)}<b>${to.slice(30)}</b></div>`;
  const reply = (fields) =>
    desk.send({ from: sam, to, subject: 'Re: [issue1] Payroll', ...fields }, { to: [to] });
  await reply({ entity: multipart('mixed', bothVersions('Soon.', html)) });

  const page = await (
    await signedIn(desk, 'sue')
  ).open(`/issue1/messages/${(await desk.lastMessage()).id}/html`);
  expect(page.text).toContain('tracker+issue1@localhost');
  expect(page.text).not.toContain(secret);
  expect(await reply({})).toMatch(/^250 /);
  await desk.json('user', 'export', 'sam');
  expect(await reply({})).toMatch(/^550 .*it has ended/);
});

test("discarding one address's refused copy keeps the raw mail of its accepted twin", async () => {
  const desk = await withTriage();
  await desk.send({ from: eve, text: 'To both.' }, { to: ['tracker@localhost', 'hr@localhost'] });
  const [accepted, refused] = await desk.json('mail', 'list', '--from', eve);
  await desk.json('mail', 'discard', refused.id);
  expect((await desk.run('mail', 'show', accepted.id, '--raw')).stdout).toContain('To both.');
  expect(await desk.json('mail', 'show', refused.id)).toMatchObject({ subject: '', removed: true });
});
