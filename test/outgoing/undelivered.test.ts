import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { helpDesk, sam } from '../support/desk.js';
import { alice, bob, bounce } from '../support/mail.js';
import { scriptedRelay } from '../support/relay.js';
import { signedIn, visitor } from '../web/visitor.js';

const waiting = async (desk) => (await (await signedIn(desk, 'sue')).open('/?view=waiting')).items;
const pageOf = async (desk, name) => (await (await signedIn(desk, name)).open('/issue1')).text;
const resolve = (desk, text = 'It is paid.') => desk.proved(sam, { text: `/set status=resolved\n${text}` });
const settled = (desk) =>
  expect
    .poll(() =>
      desk.sql(`select from outbox where state in ('failed', 'bounced', 'dropped') and not reported`),
    )
    .toEqual([]);

async function behindRelay(reply: string, refused = alice) {
  const relay = await scriptedRelay();
  const desk = await helpDesk(relay.settings);
  await desk.sent();
  relay.script = ({ verb, line }) => (verb === 'RCPT' && line.includes(refused) ? reply : undefined);
  const notices = () => relay.accepted.filter(({ raw }) => raw.includes('did not arrive'));
  return { desk, relay, notices };
}

test('an answer that the relay refuses is shown to staff, told to its author once, and its issue waits again', async () => {
  const { desk, notices } = await behindRelay('550 5.1.1 No such mailbox');
  await resolve(desk);
  await expect
    .poll(notices)
    .toMatchObject([{ to: expect.stringContaining(sam), raw: expect.stringContaining('No such mailbox') }]);
  expect([(await desk.show()).status, await waiting(desk)]).toEqual(['chatting', ['issue1']]);
  expect(await pageOf(desk, 'sue')).toMatch(/Mail to alice@example.org refused.*No such mailbox/);
  expect(await pageOf(desk, alice)).not.toMatch(/Mail to|No such mailbox/);
  expect((await desk.lastMessage()).deliveries[0]).toMatchObject({ recipient: alice, state: 'refused' });
  expect((await desk.show('issue1', '--as', alice)).messages.at(-1).deliveries).toEqual([]);
  expect(notices()).toHaveLength(1);
});

test('once a retry has delivered it, the answer counts again', async () => {
  const { desk, relay, notices } = await behindRelay('550 5.1.1 No such mailbox');
  await resolve(desk);
  await expect.poll(notices).toHaveLength(1);
  relay.script = () => undefined;
  await desk.json('outbox', 'retry');
  await expect.poll(() => waiting(desk)).toEqual([]);
  await desk.sent();
  expect(await pageOf(desk, 'sue')).toContain(`Mail to ${alice} sent`);
});

test('an answer that waits is shown as that, and dropping it by hand counts as a loss', async () => {
  const { desk, notices } = await behindRelay('451 4.2.0 Greylisted');
  await resolve(desk);
  await expect.poll(() => pageOf(desk, 'sue')).toMatch(/waiting.*Greylisted/);
  expect([(await desk.show()).status, notices()]).toEqual(['resolved', []]);

  const [{ id }] = await desk.json('outbox', 'list', '--to', 'ALICE', '--item', '1', '--state', 'pending');
  expect((await desk.run('outbox', 'drop', String(id), '999')).code).toBe(66);
  expect(await desk.json('outbox', 'drop', String(id))).toEqual({ dropped: 1 });
  await expect.poll(notices).toHaveLength(1);
  expect(await waiting(desk)).toEqual(['issue1']);
});

test('mail that is old but was never tried is not given up at its first refusal', async () => {
  const { desk } = await behindRelay('451 4.2.0 Greylisted');
  await desk.sql(`alter table outbox alter created set default now() - interval '6 days'`);
  await resolve(desk);
  await expect
    .poll(() => desk.json('outbox', 'list', '--to', alice, '--limit', '1'))
    .toMatchObject([{ state: 'pending', attempts: 1 }]);
});

test("a copy that fails is told to the author, but the customer's issue stays resolved", async () => {
  const { desk, notices } = await behindRelay('550 5.1.1 No such mailbox', bob);
  await desk.json('issue', 'set', '1', `nosy=+${bob}`, '--quiet');
  await resolve(desk);
  await expect.poll(notices).toMatchObject([{ raw: expect.stringContaining(bob) }]);
  expect((await desk.show()).status).toBe('resolved');
});

test("a customer is not told that a colleague's address has failed", async () => {
  const { desk, notices } = await behindRelay('550 5.1.1 No such mailbox', sam);
  await desk.proved(alice, { text: 'Any news?' });
  await desk.sent();
  await settled(desk);
  await desk.sent();
  expect(notices()).toEqual([]);
});

test.each([
  ['5.1.1', false, 'bounced', 'chatting'],
  ['5.1.1', true, 'bounced', 'resolved'],
  ['4.2.2', false, 'delayed', 'resolved'],
])(
  'a later report of %s, answered anew: %s, is shown as %s and leaves the issue %s',
  async (code, isAnsweredAnew, state, status) => {
    const desk = await helpDesk();
    await resolve(desk);
    const { messageId } = await desk.lastTo(alice);
    if (isAnsweredAnew) await resolve(desk, 'As I said on the phone.');
    await desk.send(bounce(`Message-ID: ${messageId}`, code), { from: '' });
    await settled(desk);
    expect(await pageOf(desk, 'sue')).toContain(`Mail to ${alice} ${state}`);
    expect((await desk.show()).status).toBe(status);
    const notices = (await desk.sentTo(sam)).filter(
      ({ subject }) => subject === '[issue1] (!) Your message did not arrive',
    );
    expect(notices).toHaveLength(state === 'bounced' ? 1 : 0);
  },
);

const small = '[outgoing]\nattachment_bytes = 1000\n';
const withUrl = `${small}[web]\npublic_url = "http://desk.example"`;
const manual = randomBytes(300_000);

test('a file that is too large to mail is named first, and then reaches the customer by a link', async () => {
  const desk = await helpDesk(withUrl);
  const page = await (await signedIn(desk, 'sam')).open('/issue1');
  const files = [new File([manual], 'manual.pdf'), new File(['Hello'], 'short.txt')];
  const asked = await page.submit('/issue1', { message: 'Here it is.', files });
  expect(asked.text).toMatch(/too large to be mailed.*That is manual\.pdf\. Nothing is sent yet/);
  expect((await desk.show()).files).toEqual([]);

  await asked.submit('/issue1');
  const { text, attachments } = await desk.lastTo(alice);
  expect(attachments.map(({ filename }) => filename)).toEqual(['short.txt']);
  const [link] = /http\S+download\S+/.exec(text)!;
  const fetched = await visitor(desk).request(link);
  expect(Buffer.from(await fetched.arrayBuffer()).equals(manual)).toBe(true);

  const altered = [link.replace('file1', 'file2'), link.replace(/\.\d+\./, '.99999.'), link.slice(0, -1)];
  for (const each of altered) expect((await visitor(desk).open(each)).status).toBe(410);
  await desk.json('user', 'retire', alice);
  expect((await visitor(desk).open(link)).status).toBe(410);
});

test('by mail and by command its author is told too, and staff get a link that needs signing in', async () => {
  const desk = await helpDesk(withUrl);
  const reply = await desk.proved(sam, { text: 'Here.', files: [{ name: 'manual.pdf', content: manual }] });
  expect(reply).toMatch(/too large to be mailed/);
  expect((await desk.lastTo(sam)).text).toContain('manual.pdf');
  const { stderr } = await desk.run('issue', 'set', '1', '--file', desk.write('scan.tif', manual));
  expect(stderr).toMatch(/too large to be mailed.*scan\.tif/);
  expect((await desk.lastTo(sam)).text).toContain('http://desk.example/file2?login');
});

test('without a public URL, the author is told that no link can be sent', async () => {
  const desk = await helpDesk(small);
  const { stderr } = await desk.run('issue', 'set', '1', '--file', desk.write('scan.tif', manual));
  expect(stderr).toContain('web.public_url is not set');
});
