import { expect, test } from 'vitest';
import { madeUpDesk } from '../language/page-tour.js';
import { expectUsable, useChromium, withAxe } from '../support/browser.js';
import { alice } from '../support/mail.js';

const { newPage } = useChromium();

const paths = {
  [alice]: ['/issue1', '/account'],
  admin: ['/', '/issue1', '/report?by=status', '/held', '/mail', '/users/sam', '/issue1/delete'],
};

test('from right to left, pages are mirrored and usable', { timeout: 300_000 }, async () => {
  const desk = await madeUpDesk();
  for (const [name, own] of Object.entries(paths)) {
    const page = await newPage(desk, withAxe);
    await page.goto(new URL((await desk.json('user', 'login-link', name)).url).pathname);
    await page.locator('button.primary').click();
    await page.waitForURL((url) => url.pathname === '/');
    for (const path of own) {
      await page.goto(path);
      await page.evaluate(`document.querySelectorAll('details').forEach((each) => (each.open = true))`);
      await expectUsable(page);
    }
    await page.goto('/issue1');
    const leftOf = async (selector: string) => (await page.locator(selector).first().boundingBox())!.x;
    expect(await leftOf('aside')).toBeLessThan(await leftOf('.conversation'));
    expect(await leftOf('.when')).toBeLessThan((await leftOf('.conversation')) + 100);
  }
});
