import { expect, test } from 'vitest';
import { alice, bob, eve } from '../support/mail.js';
import { start } from '../support/postern.js';
import { helpdesk, openToRead, png, signedIn, visitor } from './visitor.js';

test('an issue shows its messages with their trust, folded history, pictures and changes', async () => {
  const postern = await start(openToRead);
  await postern.send({ files: [{ name: 'flames.png', type: 'image/png', content: png }] });
  await postern.send({
    from: bob,
    subject: 'Re: [issue1] [priority=urgent]',
    text: 'Unplug it.\n\n> It smokes.',
  });
  const page = await visitor(postern).open('/issue1');
  expect(page.text).toMatch(/unverified · address.*It smokes\..*Unplug it\..*status: unread → chatting/);
  expect(page.html).toMatch(/<details>.*Unplug it\.\n\n&gt; It smokes\./);
  expect(page.all('img')[0].attribs.src).toBe('/file1');
  expect(page.all('form')).toEqual([]);
});

test('a comment with files and properties takes the same door as a mail', async () => {
  const postern = await start();
  await postern.send();
  await postern.addUser(bob, 'Developer');
  const files = [new File([png], 'C:\\photos\\après.png', { type: 'image/png' }), new File(['log'], 'a.log')];
  const typed = {
    message: 'Mine.\nNow.',
    status: 'in-progress',
    assignedto: 'me',
    keyword: 'fire, paper',
    files,
  };
  await (await (await signedIn(postern, 'bob')).open('/issue1')).submit('/issue1', typed);
  expect(await postern.show()).toMatchObject({
    status: 'in-progress',
    assignedto: 'bob',
    keyword: ['fire', 'paper'],
    nosy: [alice, 'bob'],
    messages: [{}, { author: 'bob', trust: 'admin-key', text: 'Mine.\nNow.' }],
    files: [{ name: 'après.png', size: png.length }, { name: 'a.log' }],
  });
  expect((await postern.sent()).at(-1)).toMatchObject({ to: alice, text: expect.stringContaining('Mine.') });
});

test('a stale page changes only what its reader changed', async () => {
  const postern = await start();
  await postern.send({ subject: 'Printer [keyword=old,kept]' });
  await postern.addUser(bob);
  const stale = await (await signedIn(postern, alice)).open('/issue1');
  await postern.json('issue', 'set', '1', 'status=testing', 'title=Fuser', 'nosy=+bob', 'keyword=+theirs');
  await stale.submit('/issue1', { priority: 'bug', keyword: 'kept, mine' });
  expect(await postern.show()).toMatchObject({
    title: 'Fuser',
    status: 'testing',
    priority: 'bug',
    nosy: [alice, 'bob'],
    keyword: ['kept', 'theirs', 'mine'],
    messages: [{}],
  });
});

test('a refused form says why and keeps what was typed', async () => {
  const postern = await start();
  await postern.send();
  const page = await (await signedIn(postern, alice)).open('/issue1');
  const typed = { message: '\nA long </textarea> story.', priority: 'bug', assignedto: 'nobody' };
  const refused = await page.submit('/issue1', typed);
  expect(refused).toMatchObject({ status: 400, text: expect.stringContaining('"nobody" for assignedto') });
  expect(refused.fields('/issue1')).toMatchObject(typed);
  expect((await postern.show()).journal).toHaveLength(1);

  await refused.submit('/issue1', { assignedto: '' });
  expect(await postern.show()).toMatchObject({ priority: 'bug', messages: [{}, {}] });
});

test('a customer opens an issue, and can change only what the role allows', async () => {
  const postern = await start(helpdesk);
  await postern.addUser(alice);
  const blank = await (await signedIn(postern, 'alice')).open('/new');
  expect((await blank.submit('/new', { message: 'No title.' })).status).toBe(400);
  const page = await blank.submit('/new', { title: 'Toner', message: 'It is empty.' });
  expect(page.link).toBe('/issue1');
  expect(Object.keys(page.fields('/issue1'))).toEqual([
    '_csrf',
    'draft.on',
    'was.latest.entry',
    'message',
    'files.large',
    'title',
    'was.title',
    'nosy',
    'was.nosy',
  ]);
  expect((await page.submit('/issue1', { status: 'resolved' })).status).toBe(403);
  expect(await postern.show()).toMatchObject({ title: 'Toner', status: 'unread', nosy: ['alice'] });
  expect((await visitor(postern).open('/new')).status).toBe(403);
});

test('what is hidden answers exactly like what is missing', async () => {
  const postern = await start(helpdesk);
  await postern.send({ files: [{ name: 'secret.txt', content: 'secret' }] });
  await postern.send({ from: eve, subject: 'Mine' });
  const customer = await signedIn(postern, eve);
  for (const person of [customer, visitor(postern)]) {
    const answer = async (path: string) => {
      const { status, headers, html } = await person.open(path);
      return { status, html, headers: [...headers].filter(([name]) => name !== 'date') };
    };
    const missing = await answer('/issue99');
    expect(missing.status).toBe(404);
    for (const path of [
      '/issue1',
      '/file1',
      '/file99',
      '/mail',
      '/outbox',
      '/users',
      '/users/admin',
      '/nothing',
    ])
      expect(await answer(path)).toEqual(missing);
  }
  const { _csrf } = (await customer.open('/issue2')).fields('/issue2');
  const post = (path: string) =>
    customer.open(path, {
      method: 'POST',
      body: new URLSearchParams({ _csrf: _csrf as string, message: 'Hi' }),
    });
  expect(await post('/issue1')).toMatchObject({ status: 404, html: (await post('/issue99')).html });
});

test('a long conversation comes in pages, and a long message in part', async () => {
  const postern = await start(openToRead + '[outgoing]\npaused = true');
  await postern.send({ text: `${'word '.repeat(10_000)}finale` });
  await postern.sql(`
    insert into journal (id, item, at, author, via, trust, changes, text, internal, confidential)
    select 'entry' || n, key, now(), 'admin', 'cli', 'admin-key', '[]', 'Reply ' || n || '.', n % 2 = 0, false
    from items, generate_series(1, 300) as n order by n`);
  const person = visitor(postern);
  const replies = (text: string) => [...text.matchAll(/Reply (\d+)/g)].map(([, number]) => Number(number));
  const latest = await person.open('/issue1');
  const earlier = await latest.follow('prev');
  expect(replies(latest.text)).toHaveLength(100);
  expect(replies(earlier.text + latest.text)).toEqual(
    Array.from({ length: 150 }, (_, index) => 2 * index + 1),
  );

  expect(latest.text).not.toContain('finale');
  const whole = latest.all('a').find(({ attribs }) => attribs.href.includes('/messages/'))!;
  expect((await person.open(whole.attribs.href)).html).toMatch(/finale$/);
  expect((await person.open('/issue1/messages/entry2')).status).toBe(404);
});

test('changes on the web have the hourly limit of mail', async () => {
  const postern = await start('[limits]\nsender_messages_per_hour = 1');
  await postern.send();
  const page = await (await signedIn(postern, 'admin')).open('/issue1');
  expect((await page.submit('/issue1', { message: 'One' })).status).toBe(200);
  expect((await page.submit('/issue1', { message: 'Two' })).status).toBe(429);
});

test('heavy entries make shorter pages, and a hidden note weighs nothing', async () => {
  const postern = await start(openToRead + '[outgoing]\npaused = true');
  await postern.send();
  await postern.sql(`
    insert into journal (id, item, at, author, via, trust, changes, text, full_text, internal, confidential)
    select 'entry' || n, key, now(), 'admin', 'cli', 'admin-key',
      jsonb_build_array(jsonb_build_object('property', 'title', 'from', '', 'to', 'Step ' || n || '.')),
      repeat('a', 40000), repeat('b', 40000), n > 30, false
    from items, generate_series(1, 60) as n order by n`);
  const steps = (text: string) => [...text.matchAll(/Step (\d+)/g)].map(([, number]) => Number(number));
  const latest = await visitor(postern).open('/issue1');
  const earlier = await latest.follow('prev');
  expect(latest.html.length).toBeLessThan(1_100_000);
  expect(steps(latest.text)).toHaveLength(30 + 17);
  expect(steps(earlier.text + latest.text)).toEqual(Array.from({ length: 60 }, (_, index) => index + 1));
});
