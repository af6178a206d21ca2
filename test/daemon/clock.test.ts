import { expect, onTestFinished, test, vi } from 'vitest';
import { bob } from '../support/mail.js';
import { setUp } from '../support/postern.js';
import { signedIn } from '../web/visitor.js';

const DAY = 86_400_000;

/** Sets the clock of the daemon and the commands, which run in this process. The database keeps the true time. */
async function withClockOff<T>(days: number, work: () => Promise<T>) {
  onTestFinished(() => void vi.useRealTimers());
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + days * DAY, shouldAdvanceTime: true });
  return work().finally(() => vi.useRealTimers());
}

/** Alice has used up her hourly limit, on issue1 and issue2, while the clock was a month ahead. */
async function afterClockWasAhead() {
  const postern = setUp('[limits]\nsender_messages_per_hour = 2', { spawned: false });
  const daemon = await postern.serve();
  await withClockOff(30, async () => {
    for (const subject of ['One', 'Two']) await daemon.send({ subject });
    expect(await daemon.send({ subject: 'Too many' })).toMatch(/^451/);
  });
  return { ...postern, ...daemon };
}

const clockFinding = async (postern: ReturnType<typeof setUp>) =>
  (await postern.json('check')).find(({ check }) => check === 'clock');

test('mail that was counted while the clock was ahead does not use up the limit, which still holds', async () => {
  const postern = await afterClockWasAhead();
  const replies = [];
  for (const subject of ['Three', 'Four', 'Five'])
    replies.push((await postern.send({ subject })).slice(0, 3));
  expect(replies).toEqual(['250', '250', '451']);
});

test('items from that time are dated back in their order, and later ones come above them', async () => {
  const postern = await afterClockWasAhead();
  expect(await clockFinding(postern)).toMatchObject({
    status: 'warning',
    detail: expect.stringMatching(/future.*: 2$/),
  });

  await postern.stop();
  const daemon = await postern.serve();
  await daemon.send({ from: bob, subject: 'Three' });
  const listed = await postern.json('issue', 'list', '--sort', 'latest');
  expect(listed.map(({ title }) => title)).toEqual(['Three', 'Two', 'One']);
  expect(await clockFinding(postern)).toMatchObject({ status: 'ok' });
  expect(daemon.log()).toContainEqual(expect.objectContaining({ level: 'warn', items: 2 }));
});

test('the mail log ends with the newest mail, and its pages leave none out', async () => {
  const postern = await afterClockWasAhead();
  await postern.send({ from: bob, subject: 'Three' });
  expect(await postern.json('mail', 'list', '--limit', '1')).toMatchObject([{ subject: 'Three' }]);

  const [one, two, three] = (await postern.json('mail', 'list')).map(({ id }) => id);
  const admin = await signedIn(postern, 'admin');
  const before = async (id: string) => (await admin.open(`/mail?before=${id}`)).items;
  expect(await before(three)).toEqual([`mail/${two}`, `mail/${one}`]);
  expect(await before(two)).toEqual([`mail/${one}`]);
});

test.for([
  [30, '30 days ahead of'],
  [-0.125, '3 hours behind'],
] as const)('check and the daemon warn of a clock that is off by %s days', async ([days, difference]) => {
  const postern = setUp('', { spawned: false });
  await postern.deliver();
  const { activity } = await postern.show();
  await withClockOff(days, async () => {
    const warning = expect.stringContaining(`clock is ${difference} the database's`);
    expect(await clockFinding(postern)).toMatchObject({ status: 'warning', detail: warning });
    const daemon = await postern.serve();
    await daemon.stop();
    expect(daemon.log().filter(({ msg }) => msg.includes('clock'))).toMatchObject([{ error: warning }]);
  });
  expect(await postern.show()).toMatchObject({ activity });
});

test('no item is dated back to a clock that was reset to before the tracker existed', async () => {
  const postern = setUp();
  await postern.deliver();
  await postern.sql(`update items set activity = activity + interval '20 years';
    update migrations set applied = applied + interval '20 years'`);
  const { activity } = await postern.show();
  await postern.serve();
  expect(await postern.show()).toMatchObject({ activity });
});
