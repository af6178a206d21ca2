import { expect, test } from 'vitest';
import { alice, bob, eve, type MailFields, provedBy, trustingRelay } from '../../support/mail.js';
import { start } from '../../support/postern.js';
import { helpdesk, signedIn } from '../../web/visitor.js';

/** Alice is a customer with an issue. Bob and Eve are staff, and follow it. */
async function desk() {
  const postern = await start(helpdesk + trustingRelay);
  await Promise.all([postern.addUser(bob, 'Staff'), postern.addUser(eve, 'Staff')]);
  await postern.send();
  await postern.json('issue', 'set', '1', 'nosy=+bob,+eve');
  const before = (await postern.sent()).length;
  return {
    ...postern,
    news: async () => (await postern.sent()).slice(before),
    staffSends: (from: string, fields: MailFields) =>
      postern.send({ from, subject: 'Re: [issue1]', headers: provedBy(from), ...fields }),
  };
}

test('a note and its file reach the staff by every way, and leave no trace for the customer', async () => {
  const postern = await desk();
  const [customer, staff] = [await signedIn(postern, alice), await signedIn(postern, 'eve')];
  const seenByCustomer = async () => ({
    command: await postern.show('issue1', '--as', alice),
    pages: await Promise.all(
      ['/', '/issue1', '/file1', '/?q=warranty', '/?q=printer+-warranty'].map(async (path) =>
        (await customer.open(path)).html.replace(/"_csrf" value="\w+"/g, ''),
      ),
    ),
  });
  const before = await seenByCustomer();

  const files = [{ name: 'contract.txt', content: 'void' }];
  expect(await postern.staffSends(bob, { text: '/note\nThe warranty is void.', files })).toMatch(/^250/);

  expect(await seenByCustomer()).toEqual(before);
  expect((await postern.run('file', 'get', 'file1', '--as', alice)).code).toBe(66);
  expect(await postern.news()).toMatchObject([{ to: eve, attachments: [{ filename: 'contract.txt' }] }]);
  expect((await postern.show('issue1', '--as', 'eve')).messages[1]).toMatchObject({ internal: true });
  expect((await staff.open('/issue1')).text).toMatch(/internal note.*The warranty is void.*contract\.txt/);
  expect((await staff.open('/?q=warranty')).items).toEqual(['issue1']);
  expect((await staff.open('/file1')).html).toBe('void');
});

test('a reply to a note stays a note, by its headers or by its subject', async () => {
  const postern = await desk();
  await postern.staffSends(bob, { text: '/note The warranty is void.' });
  const [{ messageId, subject }] = await postern.news();
  await postern.staffSends(eve, { inReplyTo: messageId, text: 'Do not say so.' });
  await postern.staffSends(eve, { subject: `Re: ${subject}`, text: 'Not yet, anyway.' });
  expect((await postern.show()).messages.map(({ internal }) => internal)).toEqual([false, true, true, true]);
  expect((await postern.news()).map(({ to }) => to)).toEqual([eve, bob, bob]);
});

test('the checkbox makes a note, and a change that comes with it is told without its text', async () => {
  const postern = await desk();
  const page = await (await signedIn(postern, 'bob')).open('/issue1');
  await page.submit('/issue1', { message: 'The warranty is void.', internal: 'on', status: 'deferred' });
  const told = (await postern.news()).find(({ to }) => to === alice)!;
  const shown = await (await signedIn(postern, alice)).open('/issue1');
  for (const text of [`${told.subject} ${told.text}`, shown.text]) {
    expect(text).toMatch(/deferred|put aside/);
    expect(text).not.toMatch(/warranty|note/);
  }
});

test('a note needs Edit on note, and is never filed as a plain message instead', async () => {
  const postern = await desk();
  const page = await (await signedIn(postern, alice)).open('/issue1');
  expect(page.text).not.toContain('Internal note');
  expect((await page.submit('/issue1', { message: 'Psst.', internal: 'on' })).status).toBe(403);
  expect(await postern.send({ subject: '[issue1]', text: '/note Psst.' })).toMatch(/^550/);
  expect(await postern.send({ from: bob, subject: '[issue1]', text: '/note Unproved.' })).toMatch(/^550/);
  expect((await postern.show()).messages).toHaveLength(1);
});
