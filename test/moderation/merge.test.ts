import { expect, test } from 'vitest';
import { helpDesk, sam, sue } from '../support/desk.js';
import { alice, bob, provedBy } from '../support/mail.js';
import { start } from '../support/postern.js';
import { expectGone } from '../support/traces.js';
import { signedIn } from '../web/visitor.js';

async function withSecond(from: string) {
  const desk = await helpDesk();
  await desk.send({
    from,
    subject: 'Again',
    id: '<again@example.org>',
    text: 'It smoulders.',
    files: [{ name: 'a.txt', content: 'a' }],
  });
  return desk;
}

test("a customer's two items become one, to which old replies and links lead", async () => {
  const desk = await withSecond(alice);
  const acknowledgement = await desk.lastTo(alice);
  await desk.json('issue', 'set', '1', 'status=resolved');
  await desk.json('issue', 'set', '2', 'priority=bug');
  expect(await desk.json('issue', 'merge', '2', '1', '--as', 'sam')).toEqual({
    outcome: 'merged',
    into: 'issue1',
  });
  expect(await desk.json('issue', 'list')).toMatchObject([
    { id: 'issue1', title: 'Payroll', status: 'unread', priority: 'bug' },
  ]);
  expect(await desk.show('issue2', '--as', alice)).toMatchObject({
    id: 'issue1',
    files: { length: 1 },
    messages: [{ text: 'It smokes.' }, { text: 'It smoulders.' }],
  });

  for (const fields of [
    { subject: 'Re: [issue2] Again' },
    { inReplyTo: '<again@example.org>' },
    { inReplyTo: acknowledgement.messageId },
  ])
    expect(await desk.send(fields)).toMatch(/updated issue1/);
  expect(await desk.send({ from: bob, subject: '[issue2] [title=x]' })).toMatch(/^550 .*issue2/);
  const customer = await signedIn(desk, alice);
  expect((await customer.request('/issue2')).headers.get('location')).toBe('/issue1');
  expect((await customer.open('/?q=smoulders')).items).toEqual(['issue1']);

  await desk.json('issue', 'delete', '1');
  await expectGone(desk, 'smoulders', 'Again');
});

test('/merge works in a mail, with its message and its commands', async () => {
  const desk = await withSecond(alice);
  expect(await desk.send({ subject: '[issue2]', text: '/merge issue1' })).toMatch(/^550 .*Moderate/);
  expect(await desk.proved(sue, { subject: '[issue2]', text: '/merge issue9' })).toMatch(/^550 .*issue9/);
  expect(
    await desk.proved(sue, {
      subject: 'Re: [issue2] Again',
      text: 'The same fault.\n/merge issue1\n/set priority=bug',
    }),
  ).toMatch(/updated issue1/);
  expect(await desk.show()).toMatchObject({
    priority: 'bug',
    messages: [{}, {}, { text: 'The same fault.' }],
  });
});

test("different customers' items are only linked, and staff answer both at once", async () => {
  const desk = await withSecond(bob);
  await desk.send({ from: 'stranger@example.com', subject: 'Re: [issue1] Payroll' });
  expect(await desk.proved(sam, { subject: '[issue2]', text: '/merge 1' })).toContain(
    'linked and not merged',
  );
  expect(await desk.show('issue1', '--as', alice)).toMatchObject({ linked: [], messages: { length: 1 } });

  expect(await desk.json('issue', 'set', '1', '--linked', '-m', 'It is mended.')).toMatchObject([
    { id: 'issue1' },
    { id: 'issue2' },
  ]);
  await (
    await (await signedIn(desk, 'sam')).open('/issue2')
  ).submit('/issue2', { message: 'Is it well?', 'also.linked': 'on' });
  for (const [customer, other] of [
    [alice, bob],
    [bob, alice],
  ]) {
    const mails = (await desk.sentTo(customer)).slice(1);
    expect(mails.map(({ text }) => text.split('\n')[0])).toEqual(['It is mended.', 'Is it well?']);
    expect(mails.map(({ raw }) => raw).join('')).not.toContain(other);
  }
  expect(await desk.sentTo('stranger@example.com')).toHaveLength(1);
});

test('where all read all, merging joins the followers, and loses no mail that comes meanwhile', async () => {
  const postern = await start();
  await postern.send();
  await postern.send({ from: bob });
  const page = await (await signedIn(postern, 'admin')).open('/issue2');
  const replies = Array.from({ length: 30 }, () =>
    postern.send({ from: bob, subject: '[issue2]', headers: provedBy(bob) }),
  );
  await replies[5];
  const question = await page.submit('/merge', { 'merge.into': '1' });
  expect((await question.submit('/merge')).text).toContain('The items are merged.');
  await Promise.all(replies);
  expect(await postern.show()).toMatchObject({ nosy: [alice, bob], messages: { length: 32 } });
});
