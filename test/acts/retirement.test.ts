import { expect, test } from 'vitest';
import { helpDesk, sam, sue } from '../support/desk.js';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';
import { mailedLink, signedIn, visitor } from '../web/visitor.js';

const billing = `[addresses."billing@example.org"]
properties = { assignedto = "sue" }
announce_to = ["sue@staff.example"]`;

test('retiring says what points at the user, and their customers then reach other staff', async () => {
  const desk = await helpDesk(billing);
  const invoice = (subject: string) =>
    desk.send({ from: bob, to: 'billing@example.org', subject }, { to: ['billing@example.org'] });
  await invoice('Invoice 7');
  await desk.json('issue', 'create', 'title=Done', 'assignedto=sue', 'status=resolved');
  const before = await desk.sentTo(sue);

  expect(await desk.json('user', 'retire', 'sue')).toMatchObject({
    retired: true,
    openItems: ['issue2'],
    settings: [
      'addresses."billing@example.org".announce_to',
      'addresses."billing@example.org".properties.assignedto',
    ],
  });
  await desk.send({ from: bob, subject: 'Re: [issue2] Invoice 7', text: 'Any news?' });
  expect((await desk.lastTo(sam)).text).toContain('Any news?');
  expect(await invoice('Invoice 8')).toMatch(/^250/);
  expect((await desk.lastTo(sam)).subject).toContain('Invoice 8');
  expect(await desk.sentTo(sue)).toHaveLength(before.length);

  const { stdout } = await desk.run('user', 'retire', 'sam');
  expect(stdout).toContain('tracker.announce_to (nobody else has the role Staff)');
});

test('open items are handed over in the journal, and only the successor is mailed, once', async () => {
  const postern = await start();
  await postern.addUser(sam, 'Developer');
  await postern.addUser(sue, 'Developer');
  for (const subject of ['One', 'Two', 'Three']) await postern.send({ subject });
  await postern.json('issue', 'set', '1', '2', '3', 'assignedto=sue');
  await postern.json('issue', 'set', '3', 'status=resolved');
  const before = (await postern.sent()).length;

  expect(await postern.json('user', 'retire', 'sue', '--to', sam)).toMatchObject({
    handedOver: ['issue1', 'issue2'],
    openItems: [],
  });
  const issue = await postern.show();
  expect(issue).toMatchObject({ assignedto: 'sam', nosy: [alice, 'sue', 'sam'] });
  expect(issue.journal.at(-1)).toMatchObject({ author: 'admin', quiet: true });
  expect((await postern.show('issue3')).assignedto).toBe('sue');
  expect((await postern.sent()).slice(before)).toMatchObject([
    { to: sam, subject: 'You take over 2 open items at Postern' },
  ]);
});

test('an item that the successor may not have is named, and holds up no other', async () => {
  const desk = await helpDesk(`[classes.hr]\nlike = "issue"
    [roles.Personnel]\npermissions = [{ name = "Access", class = "hr" }, { name = "Assign", class = "hr" }]`);
  await desk.json('user', 'set', 'sue', '--role', 'Staff', '--role', 'Personnel');
  await desk.json('issue', 'create', '--class', 'hr', 'title=Salary', 'assignedto=sue');
  await desk.json('issue', 'set', 'issue1', 'assignedto=sue');

  const { stdout, stderr } = await desk.run('user', 'retire', 'sue', '--to', 'sam');
  expect(stderr).toMatch(/hr1 is not handed over.*cannot be assigned/);
  expect(stdout).toMatch(/Handed over to sam: issue1\n.*unassigned.*: hr1\n/);
  expect((await desk.json('user', 'retire', 'sue', '--to', 'admin')).handedOver).toEqual(['hr1']);
});

test.each(['nobody', alice, 'sue', 'anonymous'])('nobody is retired in favour of %s', async (successor) => {
  const desk = await helpDesk();
  expect((await desk.run('user', 'retire', 'sue', '--to', successor)).code).toBe(65);
  expect((await desk.json('user', 'show', 'sue')).retired).toBe(false);
});

test('the page shows what points at the user, and hands it over then or later', async () => {
  const desk = await helpDesk(billing);
  await desk.json('issue', 'set', '1', 'assignedto=sue');
  const asking = await (await signedIn(desk, 'admin')).open('/users/sue/retire');
  expect(asking.text).toMatch(/issue1.*billing@example.org/);

  const mistyped = await asking.submit('/retire', { to: 'sma' });
  expect([mistyped.status, mistyped.fields('/retire').to]).toEqual([400, 'sma']);
  expect((await mistyped.submit('/retire', { to: '' })).text).toMatch(/still points at them.*issue1/);
  const again = await (await signedIn(desk, 'admin')).open('/users/sue/retire');
  expect((await again.submit('/retire', { to: 'sam' })).text).toContain('handed over');
  expect((await desk.show()).assignedto).toBe('sam');
});

test('restoring a user revives no session and no link', async () => {
  const desk = await helpDesk();
  const session = await signedIn(desk, 'sue');
  await (await visitor(desk).open('/login')).submit('/login', { address: sue });
  const links = [await mailedLink(desk), (await desk.json('user', 'login-link', 'sue')).url];

  await desk.json('user', 'retire', 'sue');
  await desk.json('user', 'restore', 'sue');
  expect((await session.open('/account')).status).toBe(403);
  for (const link of links) expect((await visitor(desk).open(link)).status).toBe(410);
});

test('nor a session that outlived its retirement under an earlier release', async () => {
  const desk = await helpDesk();
  const session = await signedIn(desk, 'sue');
  await desk.sql(`update users set retired = true where username = 'sue'`);
  await desk.json('user', 'restore', 'sue');
  expect((await session.open('/account')).status).toBe(403);
});

test("a retired user's open items are in the view unassigned", async () => {
  const desk = await helpDesk();
  const unassigned = () => desk.json('issue', 'list', '--view', 'unassigned');
  await desk.json('issue', 'set', '1', 'assignedto=sue');
  expect(await unassigned()).toEqual([]);
  await desk.json('user', 'retire', 'sue');
  expect(await unassigned()).toMatchObject([{ id: 'issue1' }]);
});

test('check warns of a setting that names a retired user, and a pipe that names one still files', async () => {
  const desk = await helpDesk(billing);
  await desk.json('user', 'retire', 'sue');
  expect(await desk.json('check')).toContainEqual({
    check: 'addresses',
    status: 'warning',
    detail: expect.stringMatching(/announce_to names sue, who is retired.*assignedto names sue.*still taken/),
  });
  expect(await desk.deliver({ subject: 'Piped' }, '-S', 'assignedto=sue')).toMatchObject({
    outcome: 'created',
  });
});

test('the items of an agent who has become a customer count as unassigned too', async () => {
  const desk = await helpDesk();
  await desk.json('issue', 'set', '1', 'assignedto=sam');
  expect((await desk.run('user', 'set', 'sam', '--role', 'User')).stderr).toContain(
    'count as unassigned: issue1',
  );
  await desk.proved(alice, { text: 'Any news?' });
  expect((await desk.lastTo(sue)).text).toContain('Any news?');
  expect(await desk.json('issue', 'list', '--view', 'unassigned')).toMatchObject([{ id: 'issue1' }]);
});
