import { expect, test } from 'vitest';
import { quirkyImap } from '../../support/imap.js';
import { bob, mail } from '../../support/mail.js';
import { setUp, start } from '../../support/postern.js';
import { signedIn } from '../../web/visitor.js';

async function mailboxWith(raw: string, internalDate: string | undefined) {
  const imap = await quirkyImap();
  imap.add(raw);
  imap.inbox.get(1)!.internalDate = internalDate;
  return imap;
}

const forged = { Date: 'Mon, 1 Jan 2001 00:00:00 +0000', Received: 'by mx; Mon, 1 Jan 2001 00:00:00 +0000' };

test('mail that lay in a mailbox counts from, and shows, when it arrived there', async () => {
  const imap = await mailboxWith(mail({ headers: forged }), '04-May-2020 22:00:00 +0200');
  const tracker = setUp(imap.settings);
  await tracker.deliver({ from: bob, subject: 'Filed first' });
  const postern = { ...tracker, ...(await tracker.serve()) };
  await expect.poll(imap.flags).toEqual(['\\Seen']);

  const at = '2020-05-04T20:00:00.000Z';
  expect(await postern.show('issue2')).toMatchObject({ creation: at, messages: [{ at }], journal: [{ at }] });
  expect((await (await signedIn(postern, 'admin')).open('/issue2')).text).toContain(
    'by mail, 2020-05-04 20:00',
  );
  expect(await postern.json('issue', 'list', '--view', 'waiting')).toMatchObject([
    { id: 'issue2', waitingSince: at },
    { id: 'issue1' },
  ]);
  // The log keeps the time of fetching, from which `limits.raw_days` is counted.
  const [first, second] = await postern.json('mail', 'list');
  expect(second.received > first.received).toBe(true);
});

test('a mail that is refused at first keeps its time when it is tried again', async () => {
  const imap = await mailboxWith(mail({ subject: '[issue1]' }), '04-May-2020 20:00:00 +0000');
  const postern = await start(imap.settings);
  await expect.poll(imap.flags).toEqual(['\\Seen']);
  const [{ id }] = await postern.json('mail', 'list');
  await postern.send({ subject: 'Opened later' });
  await postern.json('mail', 'retry', id);
  expect((await postern.show()).messages[1].at).toBe('2020-05-04T20:00:00.000Z');
});

test.for(['01-Jan-2999 00:00:00 +0000', '01-Jan-1970 00:00:00 +0000', 'yesterday', undefined])(
  'with the INTERNALDATE %s, a mail counts from when it is fetched',
  async (internalDate) => {
    const imap = await mailboxWith(mail({ headers: forged }), internalDate);
    const postern = await start(imap.settings);
    await expect.poll(imap.flags).toEqual(['\\Seen']);
    expect((await postern.show()).creation).toBe((await postern.json('mail', 'list'))[0].received);
  },
);
