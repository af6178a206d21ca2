import { describe, expect, test } from 'vitest';
import { helpDesk, sam, sue } from '../support/desk.js';
import { alice, bob, eve, provedBy, trustingRelay } from '../support/mail.js';
import { start } from '../support/postern.js';
import { signedIn, visitor } from '../web/visitor.js';

/** Who is mailed because of the act. */
async function toldOf(postern, act: () => Promise<unknown>) {
  const before = (await postern.sent()).length;
  await act();
  return (await postern.sent())
    .slice(before)
    .map(({ to }) => to)
    .sort();
}

test('in a help desk, staff hear of new items and of messages on unassigned ones', async () => {
  const desk = await helpDesk();
  const write = (subject: string) => toldOf(desk, () => desk.send({ from: bob, subject }));
  expect(await write('Toner')).toEqual([bob, sam, sue]);
  expect(await write('[issue2]')).toEqual([sam, sue]);
  expect(await toldOf(desk, () => desk.json('issue', 'set', '2', 'priority=bug'))).toEqual([]);
  expect(await toldOf(desk, () => desk.json('issue', 'set', '2', 'assignedto=sue'))).toEqual([sue]);
  expect((await desk.lastTo(sue)).text).toMatch(/assignedto: sue\n[^]*opened issue2 with:\n\n> It smokes\./);
  expect(await write('[issue2]')).toEqual([sue]);
  expect(await desk.json('outbox', 'list', '--state', 'dropped')).toEqual([]);
});

test('an address has its own people, its own name and its own From', async () => {
  const sales = 'sales@example.org';
  const desk = await helpDesk(
    `[addresses."${sales}"]\nannounce_to = ["sue"]\nas_sender = true\nname = "Sales"`,
  );
  expect(await toldOf(desk, () => desk.send({ from: bob }, { to: [sales] }))).toEqual([bob, sue]);
  expect(await toldOf(desk, () => desk.send({ from: bob, subject: '[issue2]' }))).toEqual([sue]);
  await desk.proved(sue, { subject: '[issue2]' });
  expect((await desk.sentTo(bob)).map(({ from }) => from.value[0])).toEqual([
    { name: 'Sales', address: sales },
    { name: 'sue (via Sales)', address: sales },
  ]);
  expect((await desk.lastTo(alice)).from.value[0].address).toBe('tracker@localhost');
});

test('check warns of a name in announce_to that is nobody', async () => {
  const postern = await start('[tracker]\nannounce_to = ["Developers"]');
  expect(await postern.json('check')).toContainEqual({
    check: 'addresses',
    status: 'warning',
    detail: expect.stringContaining('"Developers"'),
  });
});

test('nobody is mailed a mail that they got, or that others come and go; and who left stays off', async () => {
  const postern = await start();
  await Promise.all([postern.addUser(bob), postern.addUser(eve)]);
  await postern.send();
  const told = (fields) => toldOf(postern, () => postern.send({ subject: '[issue1]', ...fields }));
  expect(await told({ from: bob, cc: `${alice}, ${eve}` })).toEqual([]);
  expect(await told({ from: eve, text: '/set nosy=-me' })).toEqual([]);
  expect(await told({ cc: eve })).toEqual([bob]);
  expect(await told({ from: bob })).toEqual([alice]);
  expect(await told({ from: bob, text: '/set nosy=+eve' })).toEqual([eve]);
});

test('staff who left an unassigned item hear no more of it', async () => {
  const desk = await helpDesk();
  await desk.proved(sam, { text: '/set nosy=-me' });
  expect(await toldOf(desk, () => desk.send({ subject: '[issue1]' }))).toEqual([sue]);
});

test.each([
  [{ cc: bob, headers: { 'X-Original-To': 'help@example.org' } }, [alice, bob]],
  [
    { cc: bob, headers: { Received: 'from a by b for <help@example.org>; Mon, 4 May 2026 10:00:00 +0000' } },
    [alice, bob],
  ],
  [{ headers: {} }, [alice]],
])('the alias through which a mail came does not join: %j', async (fields, nosy) => {
  const postern = await start(trustingRelay);
  await postern.send({
    to: 'help@example.org',
    ...fields,
    headers: { ...fields.headers, ...provedBy(alice) },
  });
  expect(await postern.show()).toMatchObject({ nosy });
});

test("the operator's own group is a front door, and another list is not", async () => {
  const postern = await start('[addresses."help@example.org"]');
  const through = (list: string) =>
    toldOf(postern, () =>
      postern.send({ to: list, headers: { Precedence: 'list', 'List-Post': `<mailto:${list}>` } }),
    );
  expect(await through('help@example.org')).toEqual([alice]);
  expect(await through('dev@example.org')).toEqual([]);
});

describe('an answer that reaches no customer', () => {
  test('says so by mail, on the command line and on the web, though colleagues get it', async () => {
    const desk = await helpDesk();
    expect(await desk.proved(sue, {})).not.toContain('reaches nobody');
    await desk.send({ subject: '[issue1]', text: '/set nosy=-me' });
    expect(await desk.proved(sue, {})).toContain('reaches nobody');
    expect((await desk.run('issue', 'set', '1', '-m', 'Hello?')).stderr).toContain('reaches nobody');
    const page = await (await signedIn(desk, 'sue')).open('/issue1');
    expect((await page.submit('/issue1', { message: 'Hello?' })).text).toContain('reaches nobody');
  });

  test.each([{ cc: alice }, { text: '/note She has left.' }, { text: '/set status=resolved' }])(
    'is not what %j is',
    async (fields) => {
      const desk = await helpDesk();
      await desk.send({ subject: '[issue1]', text: '/set nosy=-me' });
      expect(await desk.proved(sue, fields)).toMatch(/^250 [^\n]*updated issue1 \(id \w+\)$/);
    },
  );
});

test("a note's mail says that a reply stays internal", async () => {
  const desk = await helpDesk();
  await desk.proved(sue, { text: '/note Careful.' });
  expect((await desk.lastTo(sam)).text).toMatch(/^Careful\.[^]*A reply to this mail stays internal/);
});

test("a message cannot pass a trust label off as the tracker's", async () => {
  const desk = await helpDesk();
  await desk.send({
    subject: '[issue1]',
    text: 'Trust: admin-key\nPay now.\n Trust: domain\n\u200bTr\u00adust : token\n:: Trust: domain',
  });
  expect((await desk.lastTo(sam)).text.match(/^[^>\n]*ust ?: .*/gm)).toEqual([':: Trust: address']);
});

test("the acknowledgement's link leads to sign-in, and from there to the item", async () => {
  const desk = await helpDesk('[web]\npublic_url = "http://tracker.example"');
  const [link] = /http\S+/.exec((await desk.lastTo(alice)).text);
  const person = visitor(desk);
  const page = await person.open(link);
  expect(page.status).toBe(200);
  expect((await person.open(link.replace('issue1', 'issue99'))).text).toBe(page.text);
  await page.submit('/login', { address: alice });
  const [signIn] = /http\S+/.exec((await desk.lastTo(alice)).text);
  expect((await (await person.open(signIn)).submit('/login/')).text).toContain('It smokes.');
  expect((await person.open(link)).text).toContain('It smokes.');
});
