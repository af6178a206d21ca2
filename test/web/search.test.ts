import { expect, test } from 'vitest';
import { bob, eve } from '../support/mail.js';
import { start } from '../support/postern.js';
import { helpdesk, openToRead, type Postern, signedIn, visitor } from './visitor.js';

const found = async (postern: Postern, words: string) =>
  (await visitor(postern).open(`/?q=${encodeURIComponent(words)}`)).items;

test('a mail is found as soon as it is accepted, by words from its title and any of its messages', async () => {
  const postern = await start(openToRead);
  await postern.send({ subject: 'Printer is down', text: 'Überhitzt, see <stdio> in /var/log/spooler' });
  await postern.send({ subject: 'Scanner', text: 'The printers are fine.' });
  expect(await found(postern, 'printer')).toEqual(['issue2', 'issue1']);
  await postern.send({ from: bob, subject: 'Re: [issue1]', text: 'The fuser unit melted.' });

  for (const words of [
    'printer melting',
    'down',
    'überhitzt',
    'stdio',
    'spooler',
    '"fuser unit"',
    'printer -scanner',
  ])
    expect(await found(postern, words), words).toEqual(['issue1']);
  expect(await found(postern, '"unit fuser"')).toEqual([]);
  expect(await found(postern, 'fuser or scanner')).toEqual(['issue1', 'issue2']);
});

test('a new title replaces the old one', async () => {
  const postern = await start(openToRead);
  await postern.json('issue', 'create', 'title=Printer');
  expect(await found(postern, 'printer')).toEqual(['issue1']);
  await postern.json('issue', 'set', '1', 'title=Plotter');
  expect(await found(postern, 'plotter')).toEqual(['issue1']);
  expect(await found(postern, 'printer')).toEqual([]);
});

test('a text too large for one tsvector is indexed in the background, to its end', async () => {
  const postern = await start(openToRead);
  const words = Array.from({ length: 150_000 }, (_, index) => `w${index}x${index % 10 ? '' : '\n'}`);
  await postern.send({ text: `${words.join(' ')} ${'y'.repeat(5000)} finale` });
  await expect.poll(() => postern.sql('select from unindexed')).toEqual([]);
  expect(await found(postern, 'finale printer')).toEqual(['issue1']);
});

test('the list is filtered by properties, and says what a filter could be', async () => {
  const postern = await start('[tracker]\npreset = "extended"');
  await postern.send({ subject: 'One [priority=bug;keyword=paper]' });
  await postern.send({ from: bob, subject: 'Two [status=resolved]' });
  await postern.send({ subject: '[support] Three' });
  const person = await signedIn(postern, bob);
  const listed = async (query: string) => (await person.open(`/?${query}`)).items;
  expect(await listed('status=&q=')).toEqual(['support1', 'issue2', 'issue1']);
  expect(await listed('status=resolved')).toEqual(['issue2']);
  expect(await listed('status=-resolved&class=issue')).toEqual(['issue1']);
  expect(await listed('keyword=paper&priority=BUG')).toEqual(['issue1']);
  expect(await listed('nosy=me')).toEqual(['issue2']);
  expect(await listed('creator=me&q=one')).toEqual([]);
  expect(await person.open('/?status=nonsense')).toMatchObject({
    status: 400,
    text: expect.stringContaining('Valid values of status'),
  });
});

test('counts and pages hold only what the reader may see, however deep it lies', async () => {
  const postern = await start(helpdesk);
  await postern.addUser(eve);
  await postern.sql(`
    insert into items (key, class, number, properties, confidential, creation, activity)
    select lpad(n::text, 5, '0'), 'issue', n,
      jsonb_build_object('title', 'Trouble', 'creator', case when n % 50 = 0 then 'eve' else 'admin' end),
      false, now(), now() + n / 7 * interval '1 microsecond'
    from generate_series(1, 3000) as n`);
  const first = await (await signedIn(postern, 'eve')).open('/');
  const second = await first.follow('next');
  expect(first.text).toContain('60 items');
  expect([...first.items, ...second.items]).toEqual(
    Array.from({ length: 60 }, (_, n) => `issue${3000 - 50 * n}`),
  );
  expect(second.text).not.toContain('Next page');

  const all = await (await signedIn(postern, 'admin')).open('/');
  expect(all.text).toContain('More than 100 items');
  expect((await all.follow('next')).items[0]).toBe('issue2950');
});
