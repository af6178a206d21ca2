import { expect, test } from 'vitest';
import { expectUsable, useChromium, withAxe } from '../support/browser.js';
import { helpDesk } from '../support/desk.js';
import { bob } from '../support/mail.js';

const { pageOf } = useChromium();

/** Besides Alice's issue1 about her payroll, Bob has these many about kettles. */
async function deskWithKettles(count: number) {
  const desk = await helpDesk('[limits]\nsender_messages_per_hour = 1000');
  for (let number = 1; number <= count; number++) await desk.send({ from: bob, subject: `Kettle ${number}` });
  return desk;
}

const link = (page, name: string | RegExp) => page.getByRole('link', { name, exact: true });

test('staff page through 300 results and back, and the search stays when they switch the view', async () => {
  const page = await pageOf(await deskWithKettles(300), 'sam', withAxe);
  const [summary, titles] = [page.locator('.summary span'), page.locator('a.title')];
  await page.getByRole('searchbox').fill('kettle');
  await page.getByRole('button', { name: 'Search' }).click();
  await link(page, /^Waiting for us/).click();
  expect(await page.getByRole('searchbox').inputValue()).toBe('kettle');
  expect(await summary.innerText()).toBe('1–50 of 300 items');
  expect(await titles.first().innerText()).toBe('Kettle 1');
  expect(await page.locator('.last-word').first().innerText()).toContain('waiting for');

  for (let turns = 0; turns < 5; turns++) await link(page, 'Next page').click();
  expect(await summary.innerText()).toBe('251–300 of 300 items');
  expect(await link(page, 'Next page').count()).toBe(0);
  await link(page, 'Previous page').click();
  expect(await summary.innerText()).toBe('201–250 of 300 items');
  expect(await titles.first().innerText()).toBe('Kettle 201');
  await expectUsable(page);

  await link(page, 'All').click();
  expect(await summary.innerText()).toBe('1–50 of 300 items');
  expect(await titles.first().innerText()).toBe('Kettle 300');
});

test('a whole page is ticked and changed without JavaScript', async () => {
  const desk = await deskWithKettles(52);
  const page = await pageOf(desk, 'sam');
  const ticked = page.locator('[name=items]:checked');
  await page.goto('/?view=open&q=kettle');
  await page.getByRole('button', { name: 'Tick all on this page' }).click();
  await link(page, 'Next page').click();
  expect(await ticked.count()).toBe(0);
  await link(page, 'Previous page').click();
  await page.getByRole('button', { name: 'Tick all on this page' }).click();
  expect(await ticked.count()).toBe(50);

  await page.getByLabel('Tick issue53').uncheck();
  await page.getByRole('button', { name: 'Change ticked' }).click();
  expect(await page.getByRole('alert').innerText()).toContain('Choose what to change');
  expect(await ticked.count()).toBe(49);
  await page.getByLabel('New status').selectOption('resolved');
  await page.getByRole('button', { name: 'Change ticked' }).click();
  expect(await page.locator('a.title').allInnerTexts()).toEqual(['Kettle 52', 'Kettle 2', 'Kettle 1']);
  expect(await ticked.count()).toBe(0);
});

test('the search field follows the direction of its text, and a ticked list is usable', async () => {
  const desk = await helpDesk();
  await desk.send({ from: bob, subject: 'الطابعة لا تعمل!' });
  const page = await pageOf(desk, 'sam', withAxe);
  await page.getByRole('searchbox').fill('الطابعة');
  await page.getByRole('button', { name: 'Search' }).click();
  await page.getByRole('button', { name: 'Tick all on this page' }).click();
  expect(await page.locator('[name=q]:dir(rtl)').count()).toBe(1);
  expect(await page.getByLabel('Tick issue2').isChecked()).toBe(true);
  await expectUsable(page);
  await page.getByRole('button', { name: 'Untick all' }).click();
  expect(await page.getByLabel('Tick issue2').isChecked()).toBe(false);
});
