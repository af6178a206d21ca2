import { expect, test } from 'vitest';
import { helpDesk, sam } from '../support/desk.js';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';
import { signedIn } from './visitor.js';

test("in a project, anyone can follow someone else's issue, and leave it without a question", async () => {
  const postern = await start('[tracker]\npreset = "project"');
  await postern.send();
  await postern.addUser(bob, 'User');
  const followed = await (await (await signedIn(postern, 'bob')).open('/issue1')).submit('/follow');
  expect((await postern.show()).nosy).toEqual([alice, 'bob']);
  expect((await followed.submit('/unfollow')).text).toContain('Follow');
  expect((await postern.show()).nosy).toEqual([alice]);
});

test('a customer who was only added is warned that leaving ends access', async () => {
  const desk = await helpDesk();
  await desk.json('issue', 'set', '1', `nosy=+${bob}`);
  const person = await signedIn(desk, bob);
  const question = await (await person.open('/issue1')).submit('/unfollow');
  expect(question.text).toContain('your access ends');
  expect((await desk.show()).nosy).toContain(bob);
  await question.submit('/unfollow');
  expect((await person.open('/issue1')).status).toBe(404);
});

test('a customer who adds people is told who was added, or in plain words why not', async () => {
  const desk = await helpDesk();
  await desk.addUser(bob, 'User');
  const person = await signedIn(desk, alice);
  const added = await (await person.open('/issue1')).submit('/issue1', { nosy: bob });
  expect(added.text).toContain(`You have added ${bob}.`);
  expect((await person.open('/issue1')).text).not.toContain('You have added');
  expect((await added.submit('/issue1', { nosy: 'carl@example.net' })).text).toContain(
    '"carl@example.net" cannot be added',
  );
});

test('whoever adds someone who cannot see the item is told so, on every channel', async () => {
  const desk = await helpDesk('[roles.Idle]\npermissions = []');
  for (const name of ['carol', 'dave', 'erin']) await desk.addUser(`${name}@example.net`, 'Idle');
  expect(await desk.proved(sam, { text: '/set nosy=+carol' })).toContain('may not see this item');
  expect((await desk.lastTo(sam)).text).toContain('carol');
  expect((await desk.run('issue', 'set', '1', 'nosy=+dave')).stderr).toMatch(/may not see this item.*dave/);
  const page = await (await signedIn(desk, 'sam')).open('/issue1');
  expect((await page.submit('/issue1', { nosy: '+erin' })).text).toMatch(
    /may not see this item.*That is erin/,
  );
});

test('a full nosy list drops nobody in silence', async () => {
  const postern = await start('[outgoing]\npaused = true');
  await postern.send();
  await postern.send({ from: bob, subject: 'The same' });
  await postern.sql(`insert into users (username, name, roles) select 'u' || n, '', '{User}' from generate_series(1, 999) as n;
    update items set properties = jsonb_set(properties, '{nosy}',
      (select jsonb_agg('u' || n) from generate_series(1, 999) as n) || (properties -> 'nosy')) where number = 1`);
  expect(await postern.send({ from: bob, subject: '[issue1]', text: 'Me too.' })).toContain('1000 followers');
  expect(await postern.run('issue', 'merge', '2', '1')).toMatchObject({
    code: 65,
    stderr: expect.stringContaining('more than 1000'),
  });
});

test('an issue is not opened for an address without a whole domain', async () => {
  const desk = await helpDesk();
  const page = await (await signedIn(desk, 'sam')).open('/new');
  const refused = await page.submit('/new', {
    title: 'Call',
    message: 'As said.',
    'opened.for': 'hans@example',
  });
  expect(refused).toMatchObject({
    status: 400,
    text: expect.stringContaining('also mailed to the person under “For”'),
  });
  expect(refused.fields('/new')).toMatchObject({ title: 'Call', 'opened.for': 'hans@example' });
});

test('a link can be undone from either side, and its customers learn nothing of the other item', async () => {
  const desk = await helpDesk();
  await desk.send({ from: bob, subject: 'Wages' });
  await desk.json('issue', 'merge', '2', '1');
  expect((await desk.run('issue', 'unlink', '1', '2', '--as', alice)).code).not.toBe(0);
  await (await (await signedIn(desk, 'sam')).open('/issue1')).submit('/unlink');
  expect([(await desk.show()).linked, (await desk.show('issue2')).linked]).toEqual([[], []]);
  expect((await desk.run('issue', 'show', '1')).stdout).toContain('no longer linked to issue2');
  expect((await desk.run('issue', 'show', '1', '--as', alice)).stdout).not.toContain('issue2');
  expect((await desk.sentTo(alice)).map(({ text }) => text).join()).not.toContain('issue2');
  expect((await desk.run('issue', 'unlink', '2', '1')).stderr).toContain('issue2 is not linked to issue1');
});
