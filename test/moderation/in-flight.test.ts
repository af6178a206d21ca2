import { expect, test } from 'vitest';
import { startWithGate } from '../support/gate.js';
import { alice, bob } from '../support/mail.js';
import { expectGone } from '../support/traces.js';

test('mail that was decided before an erasure is decided again after it', async () => {
  const postern = await startWithGate();
  await postern.send({ from: bob, text: 'Said earlier.' });
  await postern.send();
  const replies = [
    postern.send({ from: bob, subject: 'Later', text: 'Wait for me.' }),
    postern.send({ from: alice, cc: bob, subject: 'Copied', text: 'Wait for him.' }),
  ];
  await postern.untilWaiting(2);
  await postern.json('user', 'erase', bob, '--yes');
  postern.open();
  expect(await Promise.all(replies)).toEqual([expect.stringMatching(/^250/), expect.stringMatching(/^250/)]);

  // He has written again, so he is a new user, who has nothing of the old one's.
  const exported = JSON.parse((await postern.run('user', 'export', bob)).stdout);
  expect(exported.mails).toMatchObject([{ subject: 'Later' }]);
  await expectGone(postern, 'Said earlier');
  await postern.json('user', 'erase', bob, '--yes');
  await expectGone(postern, bob, 'for me');
});
