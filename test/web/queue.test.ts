import { DomUtils } from 'htmlparser2';
import { expect, test } from 'vitest';
import { helpDesk, sam } from '../support/desk.js';
import { htmlEntity } from '../support/html-mail.js';
import { alice, bob, eve } from '../support/mail.js';
import { start } from '../support/postern.js';
import { mailedLink, openToRead, signedIn, visitor } from './visitor.js';

/** issue1 waits, issue2 is Sam's and answered, issue3 is closed, and issue4 is Sue's and waits. */
async function busyDesk() {
  const desk = await helpDesk();
  for (const from of [`Bob Birk <${bob}>`, eve, eve]) await desk.send({ from });
  await desk.proved(sam, {
    subject: '[issue2]',
    text: 'Try now.\n/set assignedto=me; priority=wish; keyword=spam',
  });
  await desk.send({ from: bob, subject: 'Re: [issue2]', text: '[like] Bob reacted to your message:' });
  await desk.json('issue', 'set', '3', 'status=done-cbb');
  await desk.json('issue', 'set', '4', 'assignedto=sue', 'priority=urgent', '--note', '-m', 'No answer yet.');
  return { desk, staff: await signedIn(desk, 'sam') };
}

test('views, filters, orders and people give the same lists on the page and on the command line', async () => {
  const { desk, staff } = await busyDesk();
  const lists = {
    'view=open': [4, 2, 1],
    'view=mine': [2],
    'view=unassigned': [1],
    'view=waiting&sort=latest': [4, 1],
    'sort=waiting': [1, 4, 3, 2],
    'keyword=-spam': [4, 3, 1],
    'assignedto=none': [3, 1],
    'assignedto=-none': [4, 2],
    'assignedto=-me': [4, 3, 1],
    [`assignedto=${sam}`]: [2],
    'priority=-wish': [4, 3, 1],
    'status=-done-cbb,-chatting': [4, 1],
    'status=chatting,done-cbb': [3, 2],
    'q=birk': [2],
    [`q=${eve}`]: [4, 3],
    'q=eve&view=open': [4],
    'sort=priority': [4, 2, 3, 1],
    'sort=oldest': [1, 2, 3, 4],
    'sort=stalest': [1, 2, 3, 4],
  };
  for (const [query, numbers] of Object.entries(lists)) {
    const ids = numbers.map((number) => `issue${number}`);
    expect.soft((await staff.open(`/?${query}`)).items, query).toEqual(ids);
    const words = [
      '--sort=latest',
      ...query
        .split('&')
        .map((pair) => pair.replace(/^q=/, 'search=').replace(/^(?=view|sort|search)/, '--')),
    ];
    expect
      .soft(
        (await desk.json('issue', 'list', ...words, '--as', 'sam')).map(({ id }) => id),
        query,
      )
      .toEqual(ids);
  }
  const { text } = await staff.open('/?view=open');
  expect(text).toContain('Open 3 Mine 1 Unassigned 1 Waiting for us 2');
  expect(text).toMatch(new RegExp(`issue2 · Bob Birk ${bob} · assigned to you .* sam wrote just now`));
});

test('whoever has waited longest for an answer comes first, however often they ask', async () => {
  const desk = await helpDesk();
  const staff = await signedIn(desk, 'sam');
  async function expectQueue(...numbers: number[]) {
    const ids = numbers.map((number) => `issue${number}`);
    expect((await staff.open('/?view=waiting')).items).toEqual(ids);
    expect((await desk.json('issue', 'list', '--view', 'waiting')).map(({ id }) => id)).toEqual(ids);
  }
  await desk.send({ from: bob });
  await (await (await signedIn(desk, bob)).open('/new')).submit('/new', { title: 'Only a title' });
  await expectQueue(1, 2, 3);

  await desk.send({ from: alice, subject: '[issue1]', text: 'Any news?' });
  await desk.json('issue', 'set', '1', 'priority=urgent', '--note', '-m', 'Not yet.');
  await expectQueue(1, 2, 3);

  await desk.proved(sam, { text: 'Try now.' });
  await expectQueue(2, 3);
  await desk.send({ from: alice, subject: '[issue1]', text: 'Still broken.' });
  await expectQueue(2, 3, 1);

  await desk.json('issue', 'set', '2', 'status=resolved');
  await expectQueue(3, 1);
  await desk.send({ from: bob, subject: '[issue2]', text: 'It is back.' });
  await expectQueue(3, 1, 2);
});

test('the list says how long each has waited, and not to someone who cannot see messages', async () => {
  const desk = await helpDesk(
    '[roles.Board]\npermissions = [{ name = "Access", properties = ["title", "status"] }]',
  );
  await desk.addUser(eve, 'Board');
  const date = new Date(Math.floor(Date.now() / 1000) * 1000 - 3.5 * 86_400_000);
  await desk.deliver({ from: bob, headers: { Date: date.toUTCString() } }, '--archive');
  await desk.send({ from: bob, subject: '[issue2]', text: 'Any news?' });
  const page = await (await signedIn(desk, 'sam')).open('/?view=waiting');
  expect(page.text).toMatch(/Longest waiting first.*issue2 .* waiting for 3 days .*issue1 /);
  const list = ['issue', 'list', '--sort', 'waiting'];
  expect((await desk.json(...list))[0]).toMatchObject({ id: 'issue2', waitingSince: date.toISOString() });
  expect((await desk.run(...list)).stdout).toMatch(
    RegExp(`WAITING SINCE.*\n.*${date.toISOString().slice(0, 10)}`),
  );
  expect((await desk.json(...list, '--as', 'eve')).map((item) => item.waitingSince)).toEqual([
    undefined,
    undefined,
  ]);
});

test('a filter that cannot be understood says so', async () => {
  const { desk, staff } = await busyDesk();
  for (const query of [
    'stauts=unread',
    'status=open',
    'assignedto=nobody',
    'keyword=-',
    'superseder=x',
    'view=all',
    'sort=title',
  ]) {
    expect((await staff.open(`/?${query}`)).status, query).toBe(400);
    expect((await desk.run('issue', 'list', query.replace(/^(?=view|sort)/, '--'))).code, query).toBe(65);
  }
  expect((await staff.open('/?colour=red')).text).toContain('no filter named colour');
});

test('a sorted list goes on over its pages', async () => {
  const postern = await start();
  await Promise.all(
    Array.from({ length: 120 }, (_each, index) =>
      postern.send({ subject: `x [priority=${['wish', 'bug', ''][index % 3]}]` }),
    ),
  );
  const resolved = Array.from({ length: 45 }, (_each, index) => String(2 * index + 1));
  await postern.json('issue', 'set', ...resolved, 'status=resolved');
  const admin = await signedIn(postern, 'admin');
  for (const sort of ['priority', 'waiting', 'oldest', 'latest']) {
    const first = await admin.open(`/?sort=${sort}`);
    const second = await first.follow('next');
    const third = await second.follow('next');
    const listed = await postern.json('issue', 'list', '--sort', sort);
    expect(
      [first, second, third].flatMap(({ items }) => items),
      sort,
    ).toEqual(listed.map(({ id }) => id));
    expect(third.text).toContain('101–120 of 120 items');
    const back = await third.follow('prev');
    expect(back.items, sort).toEqual(second.items);
    expect((await back.follow('prev')).items, sort).toEqual(first.items);
    expect(first.text).not.toContain('Previous page');
  }
  const listed = await postern.json('issue', 'list', '--sort', 'priority');
  expect([0, 40, 80].map((index) => listed[index].priority)).toEqual(['bug', 'wish', null]);
});

test('many items are changed at once, or none', async () => {
  const { desk, staff } = await busyDesk();
  const page = await staff.open('/?view=open');
  const bulk = (typed) => page.submit('/?view=open', { items: ['issue1', 'issue4'], ...typed });
  const refused = await bulk({
    'set.assignedto': 'nobody-here',
    'set.status': 'testing',
    'set.priority': '-',
  });
  expect(
    refused
      .all('input')
      .flatMap(({ attribs }) => ('checked' in attribs ? attribs.value : []))
      .sort(),
  ).toEqual(['issue1', 'issue4']);
  expect(refused.fields('/?view=open')).toMatchObject({ 'set.status': 'testing', 'set.priority': '-' });
  expect((await bulk({ 'set.assignedto': 'sam', 'set.priority': '-' })).text).toContain('Mine 3');
  expect(await desk.show('issue4')).toMatchObject({ priority: null, status: 'unread' });
  expect((await desk.run('issue', 'set', '1', '99', 'status=resolved')).stderr).toContain(
    'No item was changed',
  );
  expect(await desk.json('issue', 'set', '1', 'issue2', 'status=testing')).toMatchObject([
    { status: 'testing' },
    { status: 'testing' },
  ]);
  expect((await (await bulk({ act: 'delete' })).submit('/')).items).toEqual(['issue2']);
});

test('signing in leads staff to open work, where the assignee is picked from a list', async () => {
  const { desk } = await busyDesk();
  const person = visitor(desk);
  const landing = await (
    await person.open((await desk.json('user', 'login-link', 'sue')).url)
  ).submit('/login/');
  expect(landing.items).toEqual(['issue4', 'issue2', 'issue1']);
  const [select] = DomUtils.getElementsByTagName('select', (await person.open('/issue1')).all('aside'));
  expect(DomUtils.getElementsByTagName('option', select).map(({ attribs }) => attribs.value)).toEqual([
    '',
    'admin',
    'sam',
    'sue',
  ]);
});

test("times are in the tracker's zone", async () => {
  const postern = await start('[tracker]\ntime_zone = "Asia/Tokyo"');
  await postern.deliver({ headers: { Date: 'Mon, 4 May 2026 20:00:00 +0000' } }, '--archive');
  expect((await (await signedIn(postern, 'admin')).open('/issue1')).text).toContain('2026-05-05 05:00');
  expect((await postern.run('issue', 'show', '1')).stdout).toContain('2026-05-05 05:00');
});

test('a page says what more trust would offer', async () => {
  const postern = await start('[tracker]\npreset = "project"');
  await postern.addUser(bob, 'Maintainer');
  await postern.send();
  const person = visitor(postern);
  await (await person.open('/login')).submit('/login', { address: bob });
  await (await person.open(await mailedLink(postern))).submit('/login/');
  expect((await person.open('/issue1')).text).toMatch(
    /Not offered here: .*status.* needs admin-key trust, and this session has domain/,
  );
});

test('a visitor who is not signed in sees no mail address', async () => {
  const postern = await start(openToRead);
  await postern.send({
    subject: `Ask ${bob}`,
    entity: htmlEntity(`Write to <a href="mailto:${eve}">${eve}</a>`),
  });
  const person = visitor(postern);
  const page = await person.open('/issue1');
  const download = await (
    await person.request(`/issue1/messages/${page.all('article')[0].attribs.id}`)
  ).text();
  for (const text of [page.html, (await person.open('/')).html, download])
    expect(text).not.toMatch(/(?:@|%40)example/);
  expect(page.html).toContain('mailto:tracker@localhost');
  expect((await (await signedIn(postern, alice)).open('/issue1')).text).toContain(eve);
});

test('an admin adds a user', async () => {
  const desk = await helpDesk();
  const page = await (await signedIn(desk, 'admin')).open('/users');
  const form = page.all('form').at(-1);
  expect(form.attribs.action).toBe('/users');
  const add = (typed) => page.submit(form, typed);
  expect((await add({ address: sam })).text).toContain('belongs to sam');
  await add({ address: 'Bob@Example.net', name: 'Bob Birk', username: 'bob', roles: ['Staff'] });
  expect(await desk.json('user', 'show', bob)).toMatchObject({
    username: 'bob',
    name: 'Bob Birk',
    roles: ['Staff'],
  });
});

test('a visitor can neither read an address that is styled in parts, nor try one out', async () => {
  const postern = await start(openToRead);
  await postern.send({ entity: htmlEntity('ann@<b>hidden.example</b> and <i>ben</i>@hidden.example') });
  expect((await visitor(postern).open('/issue1')).html).not.toContain('hidden.example');
  expect((await visitor(postern).open(`/?creator=${alice}`)).status).toBe(400);
});
