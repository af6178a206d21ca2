import { expect, test } from 'vitest';
import { expectUsable, useChromium, withAxe } from '../support/browser.js';
import { helpDesk, sam } from '../support/desk.js';
import { alice, bob, bounce } from '../support/mail.js';
import { png } from '../web/visitor.js';

const { pageOf } = useChromium();

const button = (page, name: string) => page.getByRole('button', { name, exact: true });
const photo = {
  name: 'photo.png',
  mimeType: 'image/png',
  buffer: Buffer.concat([png, Buffer.alloc(600_000)]),
};

async function answering(options?, toml = '') {
  const desk = await helpDesk(toml);
  const page = await pageOf(desk, 'sam', options);
  await page.goto('/issue1');
  await page.getByLabel('Add a message').fill('It is paid.');
  return { desk, page, texts: async () => (await desk.show()).messages.slice(1).map(({ text }) => text) };
}

test('a double click mails the customer once', async () => {
  const { desk, page, texts } = await answering();
  // The first answer is slow, so that the second click finds the form still there.
  let posts = 0;
  await page.route('**/issue1', async (route) => {
    if (route.request().method() !== 'POST' || ++posts > 1) return route.continue();
    await route.fetch({ maxRedirects: 0 });
  });
  const { x, y } = await button(page, 'Submit')
    .scrollIntoViewIfNeeded()
    .then(() => button(page, 'Submit').boundingBox());
  await page.mouse.click(x + 5, y + 5);
  await expect.poll(texts).toHaveLength(1);
  await page.mouse.click(x + 5, y + 5);
  // The second click aborts the first navigation, which `waitForURL` would take for a failure.
  await expect.poll(() => page.url()).toMatch(/#latest/);
  expect([posts, await texts()]).toEqual([2, ['It is paid.']]);
  expect((await desk.sentTo(alice)).filter(({ text }) => text.includes('It is paid.'))).toHaveLength(1);
});

test('text and files outlast Enter, Assign, a cancelled merge and a new message, and are then sent once', async () => {
  const { desk, page, texts } = await answering(withAxe);
  await desk.send({ from: bob, subject: 'Holiday' });
  await page.getByLabel('Attach files').setInputFiles(photo);
  await page.getByLabel('title').press('Enter');
  await page.getByLabel('Assignee').selectOption('sue');
  await button(page, 'Assign').click();
  await page.getByText('What you typed is not sent yet').waitFor();
  await expectUsable(page);

  await page.getByText('Merge or remove').click();
  await page.getByLabel('The item to merge this into').fill('2');
  await button(page, 'Merge into').click();
  await page.getByText('Holiday').waitFor();
  await expectUsable(page);
  await button(page, 'Cancel').click();

  await page.getByLabel('status').selectOption('resolved');
  await desk.send({ subject: 'Re: [issue1] Payroll', text: 'December too.', cc: 'carl@example.net' });
  await button(page, 'Submit').click();
  await page.getByText('New since you opened this page').waitFor();
  await expectUsable(page);
  expect(await texts()).toEqual(['December too.']);

  await button(page, 'Submit').click();
  await page.waitForURL(/#latest/);
  expect(await texts()).toEqual(['December too.', 'It is paid.']);
  expect(await desk.show()).toMatchObject({
    status: 'resolved',
    assignedto: 'sue',
    files: [{ size: photo.buffer.length }],
  });
});

test('after the session has ended, one signs in in another tab and goes on', async () => {
  const { desk, page, texts } = await answering(withAxe);
  await page.getByLabel('Attach files').setInputFiles(photo);
  await page.context().clearCookies();
  await button(page, 'Submit').click();
  await page.getByText('Your session has ended').waitFor();
  await expectUsable(page);

  const tab = await page.context().newPage();
  await tab.goto(new URL((await desk.json('user', 'login-link', 'sam')).url).pathname);
  await button(tab, 'Sign in').click();
  await tab.waitForURL((url) => url.pathname === '/');
  await page.getByLabel('Choose your files again').setInputFiles(photo);
  await button(page, 'Send again').click();
  await page.waitForURL(/#latest/);
  expect([await texts(), (await desk.show()).files.length]).toEqual([['It is paid.'], 1]);
});

test('Enter in the For field sends nothing', async () => {
  const desk = await helpDesk();
  const page = await pageOf(desk, 'sam');
  await page.goto('/new');
  await page.getByLabel('title').fill('Call');
  await page.getByLabel(/^For/).fill(bob);
  await page.keyboard.press('Enter');
  await page.getByLabel('Message', { exact: true }).fill('As agreed.');
  await button(page, 'Open issue').click();
  await page.waitForURL('/issue2');
  expect(await desk.show('issue2')).toMatchObject({ creator: bob, messages: [{ text: 'As agreed.' }] });
});

test('a bounce, people in Cc, a link and the outbox can be read on any screen', async () => {
  const desk = await helpDesk();
  await desk.send({ subject: 'Re: [issue1] Payroll', cc: `${'long-name-'.repeat(5)}@example.net` });
  await desk.send({ from: bob, subject: 'Wages' });
  await desk.json('issue', 'merge', '2', '1');
  await desk.proved(sam, { text: 'It is paid.' });
  await desk.send(bounce(`Message-ID: ${(await desk.lastTo(alice)).messageId}`), { from: '' });
  const page = await pageOf(desk, 'admin', withAxe);
  await page.goto('/issue1');
  await page.getByText('no such user').waitFor();
  await expectUsable(page);
  await page.goto('/outbox?item=issue1&to=alice');
  await expectUsable(page);
});
