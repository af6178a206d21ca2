import { describe, expect, test } from 'vitest';
import { helpDesk, sue } from '../support/desk.js';
import { startWithGate } from '../support/gate.js';
import { alice, bob, eve } from '../support/mail.js';
import { png, signedIn } from './visitor.js';

async function openAsSam(toml = '') {
  const desk = await helpDesk(toml);
  const person = await signedIn(desk, 'sam');
  return { desk, person, page: await person.open('/issue1') };
}

test.each([
  ['title', 'Wages', 'Salary'],
  ['priority', 'urgent', 'wish'],
  ['assignedto', 'sue', 'sam'],
  ['status', 'deferred', 'resolved'],
])('whoever changes %s second is told, and chooses', async (name, first, second) => {
  const { desk, page } = await openAsSam();
  await desk.json('issue', 'set', '1', `${name}=${first}`, 'keyword=pay');
  const told = await page.submit('/issue1', { [name]: second, message: 'Seen to.' });
  expect(told).toMatchObject({
    status: 409,
    text: expect.stringContaining(`${name.replace('assignedto', 'assigned to')} was set to "${first}"`),
  });
  expect(await desk.show()).toMatchObject({ [name]: first, messages: { length: 1 } });

  await told.submit('/issue1');
  expect(await desk.show()).toMatchObject({ [name]: second, keyword: ['pay'], messages: { length: 2 } });
});

test('an issue is not closed over a new message, and the form keeps its text, ticks and files', async () => {
  const { desk, page } = await openAsSam();
  await desk.proved(alice, { text: 'December is missing too.' });
  const typed = { message: 'Paid.', status: 'resolved', internal: 'on', files: new File([png], 'slip.png') };
  const told = await page.submit('/issue1', typed);
  expect(told.status).toBe(409);
  expect(told.text).toMatch(/New since you opened this page:.*December is missing too/);
  expect((await desk.show()).status).toBe('unread');

  await told.submit('/issue1');
  expect(await desk.show()).toMatchObject({
    status: 'resolved',
    files: [{ name: 'slip.png', size: png.length }],
  });
  expect(await desk.lastMessage()).toMatchObject({ text: 'Paid.', internal: true });
  expect(await desk.sql('select from uploads')).toEqual([]);
});

test('another fault does not hide the new message from the next try', async () => {
  const { desk, page } = await openAsSam();
  await desk.proved(alice, { text: 'More.' });
  const asked = await page.submit('/issue1', { message: '/notes\nPaid.' });
  expect([asked.status, (await asked.submit('/issue1', { message: 'Paid.' })).status]).toEqual([400, 409]);
});

test("a colleague's note, another field and the same value stop nothing, nor does an answer stop its customer", async () => {
  const { desk, page } = await openAsSam();
  const customers = await (await signedIn(desk, alice)).open('/issue1');
  await desk.proved(sue, { text: '/note\n/set priority=urgent\n/set keyword=pay\nShe is right.' });
  expect((await page.submit('/issue1', { message: 'Paid.', priority: 'urgent', keyword: 'hr' })).status).toBe(
    200,
  );
  expect((await customers.submit('/issue1', { message: 'Any news?' })).status).toBe(200);
  expect((await desk.show()).keyword).toEqual(['pay', 'hr']);
});

test('the item has the status that the form shows, and a second button makes the usual move', async () => {
  const { desk, person } = await openAsSam();
  await desk.json('issue', 'set', '1', 'status=resolved');
  const page = await (await person.open('/issue1')).submit('/issue1', { message: 'One more thing.' });
  expect((await desk.show()).status).toBe('resolved');
  expect(page.text).toContain('Send as chatting');

  await page.submit('/issue1', { message: 'Or is it?', 'then.status': 'chatting' });
  expect((await desk.show()).status).toBe('chatting');
  const told = await page.submit('/issue1', { message: 'It is resolved.' });
  expect([told.status, told.fields('/issue1').status]).toEqual([409, 'chatting']);
});

test('the page of an item that was merged meanwhile changes nothing, and leads on with what was typed', async () => {
  const { desk, person } = await openAsSam();
  await desk.send({ from: alice, subject: 'Pay' });
  const page = await person.open('/issue2');
  await desk.json('issue', 'merge', '2', '1');
  const told = await page.submit('/issue2', { title: 'Wages' });
  expect(told.text).toContain('issue2 was merged into issue1');
  expect((await desk.show()).title).toBe('Payroll');
  await told.submit('/issue1');
  expect((await desk.show()).title).toBe('Wages');
});

test.each([
  ['/assign', { 'assign.to': 'sue' }],
  ['/unfollow', {}],
  ['/merge', { 'merge.into': 'issue9' }],
  ['/redact', { 'redact.text': '' }],
])('the button for %s keeps the draft, and sends none of it', async (button, beside) => {
  const { desk, page } = await openAsSam();
  const draft = { message: 'Half a thought', priority: 'wish', internal: 'on' };
  const after = await page.submit(button, { ...draft, ...beside, files: new File([png], 'slip.png') });
  expect(after.fields('/issue1')).toMatchObject(draft);
  expect(await desk.show()).toMatchObject({ priority: null, messages: { length: 1 } });
  await after.submit('/issue1');
  expect(await desk.show()).toMatchObject({ priority: 'wish', files: [{ name: 'slip.png' }] });
});

test('a merge shows both items and asks, and the draft follows to the item that takes it in', async () => {
  const { desk, page } = await openAsSam();
  await desk.send({ from: alice, subject: 'Holiday' });
  const question = await page.submit('/merge', { 'merge.into': '2', message: 'Half a thought' });
  expect(question.text).toMatch(/issue1 Payroll.*issue2 Holiday/);
  expect((await desk.show()).id).toBe('issue1');
  expect((await question.submit('/merge')).fields('/issue2').message).toBe('Half a thought');
});

test('a draft is handed back when its item is hidden or deleted', async () => {
  const { page } = await openAsSam();
  const hidden = await page.submit('/spam', { message: 'Half a thought' });
  expect(hidden.text).toMatch(/hidden as spam.*Half a thought/);
  expect((await (await hidden.submit('/delete')).submit('/delete')).text).toMatch(/removed.*Half a thought/);
});

test("a kept file serves only its uploader's forms, and one that has expired is named", async () => {
  const { desk, page } = await openAsSam();
  const kept = await page.submit('/issue1', { superseder: 'none such', files: new File([png], 'slip.png') });
  const sues = await (await signedIn(desk, 'sue')).open('/issue1');
  expect((await sues.submit('/issue1', { 'files.kept': kept.fields('/issue1')['files.kept'] })).status).toBe(
    400,
  );
  await desk.sql('delete from uploads');
  expect((await kept.submit('/issue1', { superseder: '' })).text).toContain('"slip.png" is no longer kept');
  expect((await desk.show()).files).toEqual([]);
});

test('staff add with one click whoever was in Cc, which the customer is not shown', async () => {
  const { desk, person } = await openAsSam();
  await desk.send({ from: alice, subject: 'Re: [issue1] Payroll', cc: `Bob <${bob}>, noreply@example.net` });
  expect((await (await signedIn(desk, alice)).open('/issue1')).html).not.toContain(bob);
  const page = await person.open('/issue1');
  expect(page.text).toContain(`In Cc, and not on this issue ${bob} Add `);
  expect(page.text).not.toContain('noreply');
  expect((await page.submit('/add')).text).not.toContain('In Cc');
  expect((await desk.show()).nosy).toContain(bob);
});

test('a message that comes while the change is being decided stops it too', async () => {
  const postern = await startWithGate();
  await postern.send();
  await postern.send({ subject: '[issue1]', text: 'It smokes.' });
  const page = await (await signedIn(postern, 'admin')).open('/issue1');
  const sending = page.submit('/issue1', { message: 'Wait, it is mended.', status: 'resolved' });
  await postern.untilWaiting(1);
  await postern.send({ subject: '[issue1]', text: 'It burns.' });
  postern.open();
  expect([(await sending).status, (await postern.show()).status]).toEqual([409, 'unread']);
});

test('ticked rows are not changed over a new message or a new value, and stay ticked', async () => {
  const { desk, person } = await openAsSam();
  await desk.json('issue', 'create', 'title=Only a title', '--for', bob);
  await desk.json('issue', 'create', 'title=Third');
  const list = await person.open('/?view=open');
  await desk.proved(bob, { subject: '[issue2]', text: 'It is urgent.' });
  await desk.json('issue', 'set', '3', 'status=testing');
  const told = await list.submit('/?view=open', {
    items: ['issue1', 'issue2', 'issue3'],
    'set.status': 'resolved',
  });
  expect(told.status).toBe(409);
  expect(told.text).toContain(`On issue2, ${bob} wrote. On issue3, status was set to "testing".`);
  expect(told.all('input').filter(({ attribs }) => 'checked' in attribs)).toHaveLength(3);
  expect((await told.submit('/?view=open', { items: ['issue1', 'issue2', 'issue3'] })).items).toEqual([]);
});

describe('an answer to linked items', () => {
  async function linkedToBobs() {
    const { desk, person } = await openAsSam();
    await desk.send({ from: bob, subject: 'Wages' });
    await desk.json('issue', 'merge', '2', '1');
    const page = await person.open('/issue1');
    const send = (on = page) =>
      on.submit('/issue1', { message: 'Paid.', priority: 'wish', 'also.linked': 'on' });
    return { desk, send };
  }

  test.each([
    [
      `On issue2, ${bob} wrote`,
      (desk) => desk.proved(bob, { subject: '[issue2]', text: 'Mine is different.' }),
    ],
    ['On issue2, priority was set', (desk) => desk.json('issue', 'set', '2', 'priority=critical')],
    [
      'issue3 got linked',
      (desk) => desk.send({ from: eve, subject: 'Pay' }).then(() => desk.json('issue', 'merge', '3', '1')),
    ],
  ])('is stopped by: %s', async (news, meanwhile) => {
    const { desk, send } = await linkedToBobs();
    await meanwhile(desk);
    const told = await send();
    expect(told).toMatchObject({ status: 409, text: expect.stringContaining(news) });
    expect(JSON.stringify(await desk.sent())).not.toContain('Paid.');
    await send(told);
    expect(await desk.show('issue2')).toMatchObject({ priority: 'wish', status: 'unread' });
  });
});

test('neither Spam nor Delete takes along a message that came meanwhile, from the item or from the list', async () => {
  const { desk, person, page } = await openAsSam();
  const list = await person.open('/?view=open');
  const ticked = (act) => list.submit('/?view=open', { items: 'issue1', act });
  const questions = [await page.submit('/issue1/delete'), await ticked('delete')];
  await desk.proved(alice, { text: 'It is no spam.' });
  const answers = [
    await page.submit('/spam'),
    await ticked('spam'),
    ...(await Promise.all(questions.map((each) => each.submit('/')))),
  ];
  expect(answers.map(({ status }) => status)).toEqual([409, 409, 409, 409]);
  expect((await desk.show()).spam).toBe(false);
});

test('the assignee at the side outlasts a conflict, counts on Submit, and must not contradict the other', async () => {
  const { desk, page } = await openAsSam();
  await desk.json('issue', 'set', '1', 'assignedto=sue');
  const told = await page.submit('/assign', { 'assign.to': 'sam' });
  const mine = await told.submit('/assign');
  expect([told.status, (await desk.show()).assignedto]).toEqual([409, 'sam']);
  expect((await mine.submit('/issue1', { 'assign.to': 'sue', assignedto: 'admin' })).text).toContain(
    'Choose one',
  );
  expect((await mine.submit('/issue1', { status: 'resolved', 'then.status': 'chatting' })).text).toContain(
    'Choose one',
  );
  await mine.submit('/issue1', { 'assign.to': 'sue', message: 'Sue has it.' });
  expect((await desk.show()).assignedto).toBe('sue');
});

test('a /merge line asks as the button does, and the question says if the items are only linked', async () => {
  const { desk, page } = await openAsSam();
  await desk.send({ from: bob, subject: 'Holiday' });
  const question = await page.submit('/issue1', { message: '/merge issue2\nThe same.' });
  expect([question.text, (await desk.show()).linked]).toEqual([
    expect.stringMatching(/only linked.*Holiday/),
    [],
  ]);
  await question.submit('/issue1');
  expect(await desk.show()).toMatchObject({ linked: ['issue2'], messages: [{}, { text: 'The same.' }] });
});

test('on the account page, a button beside the form keeps what was typed, and Save takes all of it', async () => {
  const { desk, person } = await openAsSam();
  const typed = { name: 'Sam Sand', address: 'sand@staff.example' };
  const after = await (await person.open('/account')).submit('/unfollow', typed);
  expect([after.items, after.fields('/details')]).toMatchObject([[], typed]);
  await after.submit('/details');
  expect((await desk.json('user', 'show', 'sam')).name).toBe(typed.name);
  expect(await desk.sentTo(typed.address)).toHaveLength(1);
});
