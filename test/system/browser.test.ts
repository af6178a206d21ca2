import { expect, test } from 'vitest';
import { useChromium } from '../support/browser.js';
import { hostileHtml, htmlEntity, outlookMail } from '../support/html-mail.js';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';
import { helpdesk, mailedLink, png } from '../web/visitor.js';

const { newPage, pageOf } = useChromium();

test('a customer follows a link, signs in by keyboard, answers with a picture and finds it again', async () => {
  const postern = await start(helpdesk);
  await postern.send();
  const page = await newPage(postern);
  await page.goto('/issue1');
  await page.getByRole('main').getByRole('link', { name: 'Sign in' }).click();
  await page.getByLabel('Mail address').pressSequentially(alice);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Check your mail' }).waitFor();
  await page.goto(await mailedLink(postern));
  await page.getByRole('button', { name: 'Sign in' }).press('Enter');

  await page.getByLabel('Add a message').fill('Here is a photograph.');
  await page
    .getByLabel('Attach files')
    .setInputFiles({ name: 'fire.png', mimeType: 'image/png', buffer: png });
  await page.getByRole('button', { name: 'Send', exact: true }).click();
  await expect.poll(() => page.locator('article img').evaluate((image) => image.naturalWidth)).toBe(1);

  await page.getByRole('link', { name: 'Requests' }).click();
  await page.getByRole('searchbox').fill('photographs');
  await page.keyboard.press('Enter');
  await page.waitForURL(/q=photographs/);
  expect(await page.locator('.title').allTextContents()).toEqual(['Printer is on fire']);
});

test('an admin makes someone staff, who then writes a note and resolves the issue', async () => {
  const postern = await start(helpdesk);
  await postern.send();
  await postern.addUser(bob);
  const admin = await pageOf(postern, 'admin');
  await admin.getByRole('link', { name: 'Users' }).click();
  const roles = admin.getByRole('form', { name: 'Roles of bob' });
  await roles.getByLabel('Staff').check();
  await roles.getByRole('button').click();
  await admin.getByText('Saved.').waitFor();

  const staff = await pageOf(postern, 'bob');
  await staff.getByRole('link', { name: 'Printer is on fire' }).click();
  await staff.getByLabel('Add a message').fill('It was toast.');
  await staff.getByLabel('Internal note').check();
  await staff.getByLabel('Status').selectOption('resolved');
  await staff.getByRole('button', { name: 'Submit' }).click();
  await staff.locator('article.note').waitFor();
  expect(await postern.show()).toMatchObject({
    status: 'resolved',
    messages: [{}, { internal: true }],
    files: [],
  });
});

test("every page fits a phone and keeps its own security policy, and a sender's HTML is a download", async () => {
  const postern = await start();
  const files = [{ name: 'page.html', type: 'text/html', content: '<h1>Hello</h1>' }];
  await postern.send({
    from: `${'long'.repeat(15)}@example.org`,
    subject: 'x'.repeat(200),
    text: 'y'.repeat(500),
    files,
  });
  const [{ id, from }] = await postern.json('mail', 'list');
  const page = await pageOf(postern, 'admin', { viewport: { width: 340, height: 700 }, colorScheme: 'dark' });
  const complaints: string[] = [];
  page.on(
    'console',
    (message) => /Content.Security.Policy/.test(message.text()) && complaints.push(message.text()),
  );

  const paths = [
    '/',
    '/new',
    '/login',
    '/account',
    '/mail',
    `/mail/${id}`,
    '/outbox',
    '/users',
    `/users/${from}`,
    '/issue1',
  ];
  for (const path of paths) {
    await page.goto(path);
    expect(await page.evaluate('document.documentElement.scrollWidth'), path).toBe(340);
  }
  expect(complaints).toEqual([]);
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('page.html').click()]);
  expect(download.suggestedFilename()).toBe('page.html');
});

test("a sender's HTML runs nothing, loads nothing and covers nothing, even without the security policy", async () => {
  const postern = await start();
  await postern.send({ entity: htmlEntity(hostileHtml(`${postern.web}/loaded`)) });
  await postern.send({ subject: '[issue1]', entity: outlookMail(png) });
  for (const bypassCSP of [false, true]) {
    const page = await pageOf(postern, 'admin', { bypassCSP });
    const [requests, complaints] = [[], []];
    page.on('request', (request) => requests.push(new URL(request.url()).pathname));
    page.on('console', (message) => complaints.push(message.text()));
    await page.goto('/issue1', { waitUntil: 'networkidle' });
    expect(requests.sort()).toEqual(['/file1', '/issue1', '/style.css']);
    expect(complaints).toEqual([]);
    expect(await page.title()).toContain('Printer is on fire');

    const hostile = page.locator('.conversation > article').first().locator('.formatted');
    expect(await hostile.innerText()).toMatch(/overlay[^]*escaped[^]*last/);
    expect(await hostile.locator('form, input, button, iframe, svg, [style], [id]').count()).toBe(0);
    expect(
      await hostile
        .getByRole('link', { name: 'https://bank.example/' })
        .evaluate((link) => link.nextElementSibling.textContent),
    ).toBe('(evil.example)');
    expect(await page.locator('.formatted img').evaluate((image) => image.naturalWidth)).toBe(1);

    // A click fails if anything lies over its target.
    await page.getByText('Plain text').first().click();
    await page.getByLabel('Add a message').fill('Seen.');
    await page.getByRole('button', { name: 'Submit' }).click();
    await page.waitForURL(/#latest/);
  }
});
