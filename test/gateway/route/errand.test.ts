/** `/for` mails the item's first message to the customer, so it must never be a colleague's. */
import { expect, test } from 'vitest';
import { helpDesk, sam, sue } from '../../support/desk.js';
import { bothVersions } from '../../support/html-mail.js';
import { bob, mail } from '../../support/mail.js';
import { signedIn } from '../../web/visitor.js';

const forward = (from: string, text: string) =>
  `---------- Forwarded message ---------\nFrom: ${from}\nDate: Monday\nSubject: Printer\nTo: ${sam}\n\n${text}`;
const quoted = (from: string, text: string) => `On Mon, Dec 21, 2026 at 10:00 AM <${from}> wrote:\n> ${text}`;
const RUDE = 'He is rude as ever.';

test('is refused wherever it would have to guess whose words the customer gets', async () => {
  const desk = await helpDesk();
  await desk.json('user', 'set', 'sue', '--name', 'Sue Birk');
  const mails = [
    ['Re: Call', quoted(sue, RUDE)],
    ['Re: Call', quoted('temp@agency.example', RUDE)],
    ['Re: Call', `> ${RUDE}`],
    ['Fwd: Call', forward(sue, RUDE)],
    ['Fwd: Call', forward('Sue Birk', RUDE)],
    ['Fwd: Call', forward('Birk, Sue', RUDE)],
    ['Fwd: Call', forward('Uwe Unger', RUDE)],
    ['Fwd: Call', forward('temp@eu.staff.example', RUDE)],
    ['Re: Call', forward(bob, `It smokes.\n[Sam] ${RUDE}`)],
    ['Fwd: Call', forward('tracker@localhost', RUDE)],
    ['Fwd: Call', forward('temp@agency.example', `${RUDE}\n\n${forward('bob@home.example', 'It smokes.')}`)],
  ];
  for (const [subject, below] of mails)
    expect(await desk.proved(sam, { subject, text: `/for ${bob}\nDear Bob.\n\n${below}` }), below).toMatch(
      /^550 .*surely the customer's/,
    );
  expect(await desk.json('issue', 'list')).toHaveLength(1);
});

test("takes a lone mail from another address, and a reply to the customer's own", async () => {
  const desk = await helpDesk();
  await desk.proved(sam, {
    subject: 'Fwd: Call',
    text: `/for ${bob}\n\n${forward(sue, `${RUDE}\n\n${forward('bob@home.example', 'It smokes.')}`)}`,
  });
  const reply = await desk.proved(sam, {
    subject: 'Re: Call (that pest)',
    text: `/for ${bob}\n${RUDE}\n\n${quoted(bob, 'It still smokes.')}`,
  });
  expect(reply).toMatch(/^250 .*your own words are an internal note/);
  const mails = await desk.sentTo(bob);
  expect(mails.map(({ subject }) => subject)).toEqual(['[issue2] Printer', '[issue3] It still smokes.']);
  expect(mails.map(({ text }) => text).join()).not.toContain(RUDE);
});

test("the formatted view has no picture from the top of the forwarder's note", async () => {
  const desk = await helpDesk();
  const [link, passedOn] = ['https://crm.example/debtors', forward(bob, 'It smokes.')];
  const html = `<div>/for</div><div><a href="${link}"><img src="https://crm.example/b.png"></a></div><div>${RUDE}</div><div>${passedOn.replaceAll('\n', '<br>')}</div>`;
  await desk.proved(sam, {
    subject: 'Fwd: Printer',
    entity: bothVersions(`/for\n[image: badge] <${link}>\n${RUDE}\n\n${passedOn}`, html),
  });
  const page = await (await signedIn(desk, bob)).open('/issue2');
  expect(page.html).toContain('class="formatted"');
  expect(page.html).not.toContain('debtors');
});

test("the forwarder's signature and a colleague's file stay in the note, and a name alone must fit the customer", async () => {
  const desk = await helpDesk();
  const fromSue = mail({
    from: sue,
    text: `${RUDE}\n\n${forward(bob, 'It smokes.')}`,
    files: [{ name: 'debts.txt', content: '7' }],
  });
  await desk.proved(sam, {
    subject: 'Fwd: Printer',
    text: '/for',
    files: [{ name: 'm.eml', type: 'message/rfc822', content: fromSue }],
  });
  await desk.proved(sam, {
    subject: 'Fwd: Printer',
    text: `/for ${bob}\n\n${forward('Baker, Bob', `It smokes.\n\n-- \nDebt collection, ${sam}`)}`,
  });
  for (const id of ['issue2', 'issue3'])
    expect(await desk.show(id, '--as', bob)).toMatchObject({ messages: [{ text: 'It smokes.' }], files: [] });
  expect((await desk.show('issue2')).files).toMatchObject([{ name: 'debts.txt' }]);
  expect((await desk.lastMessage('issue3')).text).toContain('Debt collection');
});

test('without an address, it asks for one if a colleague who is no user may have passed the mail on', async () => {
  const desk = await helpDesk();
  const text = `/for\n\n${forward('temp@staff.example', `${RUDE}\n\n${forward(bob, 'It smokes.')}`)}`;
  expect(await desk.proved(sam, { subject: 'Fwd: Printer', text })).toMatch(/^550 .*surely the customer's/);
});
