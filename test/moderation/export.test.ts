import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { alice } from '../support/mail.js';
import { start } from '../support/postern.js';
import { signedIn } from '../web/visitor.js';

test('texts and files of many pieces come out whole, on the page and from the command', async () => {
  const postern = await start();
  // The odd start puts the end of a piece into the middle of a character.
  const text = `"${'😀'.repeat(200_000)}\\`;
  const content = randomBytes(1_000_001);
  const person = await (await postern.send(), signedIn(postern, alice));
  await (await person.open('/issue1')).submit('/issue1', { message: text, files: new File([content], 'a') });

  const fromCommand = JSON.parse((await postern.run('user', 'export', alice)).stdout);
  const { items } = await (await person.request('/account/export')).json();
  expect(items).toEqual(fromCommand.items);
  const entry = items[0].journal[1];
  expect(entry).toMatchObject({ text, fullText: text, files: [{ base64: content.toString('base64') }] });
  expect(await (await person.request(`/issue1/messages/${entry.id}`)).text()).toBe(text);
});
