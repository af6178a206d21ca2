import { expect, test } from 'vitest';
import { expectUsable, useChromium, withAxe } from '../support/browser.js';
import { helpDesk, sue } from '../support/desk.js';
import { alice, bob } from '../support/mail.js';
import { keyHolder } from '../support/pgp.js';
import { start } from '../support/postern.js';
import { mailedLink, openToRead } from '../web/visitor.js';

const { newPage, pageOf } = useChromium();

const long = 'alice.with.a.rather.long.address@accounts-payable.subsidiary.example.org';

test('a customer corrects her name, adds an address and a key, and removes them again', async () => {
  const desk = await helpDesk();
  const page = await pageOf(desk, alice, withAxe);
  const press = (name: string | RegExp) => page.getByRole('button', { name }).click();
  await page.goto('/account');
  await page.getByLabel('Name').fill('أليس');
  expect(await page.getByLabel('Name').evaluate((input) => input.matches(':dir(rtl)'))).toBe(true);
  await press('Save');
  await page.getByLabel('New address').fill(long);
  await press('Save');
  await page.getByText('waits for its link').waitFor();
  await expectUsable(page);

  await page.goto(/http\S+/.exec((await desk.lastTo(long)).text!)![0]);
  await expectUsable(page);
  await press('Add this address');
  const buffer = Buffer.from((await keyHolder(alice)).key.toPublic().write());
  await page
    .getByLabel('Or its file')
    .setInputFiles({ name: 'key.gpg', mimeType: 'application/pgp-keys', buffer });
  await press('Save');
  await page.getByText('waits for approval').waitFor();
  await expectUsable(page);
  expect(await desk.json('user', 'show', alice)).toMatchObject({ name: 'أليس', addresses: [alice, long] });

  await press(/Remove the key/);
  await press(`Remove ${long}`);
  await page.getByText('Saved.').waitFor();
  expect([(await desk.json('user', 'show', alice)).addresses, await desk.json('key', 'list')]).toEqual([
    [alice],
    [],
  ]);
});

test('an admin finds an agent, retires her, hands her work over, and joins her into her new account', async () => {
  const desk = await helpDesk('[addresses."billing@example.org"]\nproperties = { assignedto = "sue" }');
  await desk.json('issue', 'set', '1', 'assignedto=sue');
  await desk.json('user', 'add', 'susan', '--address', long, '--role', 'Staff');
  const page = await pageOf(desk, 'admin', withAxe);
  const follow = (name: string) => page.getByRole('link', { name, exact: true }).click();
  const press = (name: string) => page.getByRole('button', { name }).click();
  await page.goto('/users');
  await page.getByRole('searchbox').fill('e@staff');
  await press('Search');
  await page.waitForURL(/q=/);
  await expectUsable(page);
  await follow('sue');
  await page.getByLabel('New address').waitFor();
  await expectUsable(page);

  await follow('Retire');
  await page.getByLabel('Hand their open items to').fill('sma');
  await press('Retire');
  await page.getByRole('alert').waitFor();
  await expectUsable(page);
  await page.getByLabel('Hand their open items to').fill('sam');
  await press('Retire');
  await page.getByText('What still points at them').waitFor();
  await expectUsable(page);
  expect((await desk.show()).assignedto).toBe('sam');

  await follow('Join');
  await page.getByLabel('The user who stays').fill(long);
  await press('Show both');
  await page.getByText('They gain the role Staff').waitFor();
  await expectUsable(page);
  await press('Join these users');
  await page.getByText('The two users are joined').waitFor();
  expect((await desk.json('user', 'show', sue)).username).toBe('susan');
});

test.each([['Register'], ['Sign in', 'Register']])(
  'a visitor who goes from an issue to %s and registers comes back to it',
  async (...links) => {
    const postern = await start(openToRead.replace('"Web Access"', '"Web Access", "Web Registration"'));
    await postern.send();
    const page = await newPage(postern, withAxe);
    await page.goto('/issue1');
    for (const name of links) await page.getByRole('link', { name, exact: true }).last().click();
    await page.getByRole('heading', { name: 'Register' }).waitFor();
    await expectUsable(page);
    await page.getByLabel('Mail address').fill(bob);
    await page.getByRole('button', { name: 'Register' }).click();
    await page.getByText('Check your mail').waitFor();
    await page.goto(await mailedLink(postern));
    await page.getByRole('button', { name: 'Sign in' }).click();
    await page.getByRole('heading', { name: 'Printer is on fire' }).waitFor();
    expect(new URL(page.url()).pathname).toBe('/issue1');
  },
);
