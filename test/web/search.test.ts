import pg from 'pg';
import { expect, test } from 'vitest';
import { whenDone } from '../support/cleanup.js';
import { helpDesk, sam } from '../support/desk.js';
import { alice, bob, eve } from '../support/mail.js';
import { setUp, start } from '../support/postern.js';
import { expectGone } from '../support/traces.js';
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

const listed = async ({ json }, words: string, ...options: string[]) =>
  (await json('issue', 'list', `--search=${words}`, ...options)).map(({ id }) => id);

test('a word is found beside any punctuation, in any case and in any script', async () => {
  const postern = await start(openToRead);
  const finds = {
    'It “overheated” twice': ['overheated', 'overheating', '“it overheated”'],
    'The kettle—again': ['kettle', 'again', 'kettle-again'],
    'It doesn’t boil': ["doesn't", 'doesn’t'],
    'Waiting…nothing 🔥burnt❤️lid 20€ no\u00a0break': ['nothing', 'burnt', 'lid', '20', '"no break"'],
    'Boiler™ ＳＴＥＡＭ ﬁlter des\u00adcaler': ['boiler', 'steam', 'filter', 'descaler'],
    'Die GRÖSSE der Straße': ['größe', 'STRASSE'],
    'Cafe\u0301 in İSTANBUL, ISPARTA': ['café', 'istanbul', 'ısparta'],
    '«ПРИНТЕР» ΟΔΟΣ': ['принтер', 'οδος'],
    'الطابعة، معطلة؟ प्रिंटर।': ['الطابعة', 'प्रिंटर'],
    '我的打印机坏了，HP墨盒没有了。': ['打印机', '坏', '了', '墨盒', 'hp墨盒'],
    コンピューターが動きません: ['コンピューター', 'ｺﾝﾋﾟｭｰﾀｰ', '動き'],
    '프린터가 고장났어요': ['프린터', '고장'],
    เครื่องพิมพ์เสียแล้ว: ['พิมพ์', 'เสีย'],
    'git push --force-with-lease to 10.0.0.7': ['--force-with-lease', '10.0.0.7'],
  };
  for (const text of Object.keys(finds)) await postern.send({ subject: 'Report', text });
  for (const [index, searches] of Object.values(finds).entries())
    for (const words of searches)
      expect.soft(await found(postern, words), words).toEqual([`issue${index + 1}`]);
  for (const words of ['印打', '打机', '10.0.7', '---', '🔥'])
    expect.soft(await found(postern, words), words).toEqual([]);
});

test('a phrase is found at the end of a long text, and does not run on into the next message', async () => {
  const postern = await start();
  const log = Array.from({ length: 400 }, (_, index) => `10.0.${index}.7 host${index}@example.org`);
  const chinese = Array.from({ length: 30_000 }, (_, index) => 0x4e00 + ((index * index) % 9973));
  await postern.send({ text: log.join('\n') });
  await postern.send({
    subject: 'Novel',
    text: `${String.fromCodePoint(...chinese).replace(/.{70}/g, '$&\n')}\n打印机 jam`,
  });
  await postern.send({ subject: '[issue2]', text: 'tomorrow' });
  expect(await listed(postern, '10.0.399.7')).toEqual(['issue1']);
  expect(await listed(postern, 'host399@example.org')).toEqual(['issue1']);
  expect(await listed(postern, '打印机 jam tomorrow')).toEqual(['issue2']);
  expect(await listed(postern, '"jam tomorrow"')).toEqual([]);
});

test('an item is found by its designator, a file, a keyword, or a person together with a word', async () => {
  const desk = await helpDesk();
  const files = [{ name: 'Q3_invoice-final.pdf', content: 'x' }];
  await desk.send({ from: `Bob Öztürk <${bob}>`, subject: 'Toner', text: 'It is empty.', files });
  await desk.send({ from: bob, subject: 'Kettle', text: 'Unlike issue1, it leaks.' });
  await desk.send({ from: `山田太郎 <${eve}>`, subject: 'Another kettle', text: 'Error 2.' });
  await desk.json('issue', 'set', '2', 'keyword=Supplies,second-floor');
  const finds = {
    issue2: [2],
    '[ISSUE4]': [4],
    '#3': [3],
    issue1: [1, 3],
    'issue1 payroll': [1],
    'issue2 or issue4': [2, 4],
    'empty 2': [],
    issue99999999999: [],
    'Q3_invoice-final.pdf': [2],
    'invoice toner': [2],
    supplies: [2],
    'second-floor empty': [2],
    ÖZTÜRK: [2, 3],
    'bob öztürk kettle': [3],
    [`kettle <${bob}>`]: [3],
    'öztürk -toner': [3],
    'öztürk payroll': [],
    'öztürk toner or error': [2, 4],
    '山田 kettle': [4],
    [`${sam} payroll`]: [1],
  };
  for (const [words, numbers] of Object.entries(finds))
    expect.soft(await listed(desk, words, '--as', 'sue'), words).toEqual(numbers.map((n) => `issue${n}`));

  await desk.json('issue', 'set', '2', 'keyword=-Supplies');
  await desk.json('user', 'set', bob, '--name', 'Bob Birk');
  await desk.json('issue', 'merge', '3', '2');
  expect(await listed(desk, 'supplies or öztürk')).toEqual([]);
  expect(await listed(desk, 'birk leaks')).toEqual(['issue2']);
  expect(await listed(desk, 'issue3')).toEqual(['issue2']);
});

test('among many namesakes the best fit is found, and staff are told that others were left out', async () => {
  const desk = await helpDesk();
  await desk.sql(`insert into users (username, name, roles)
    select 'a' || n, case when n % 2 = 0 then 'John Doe' else 'Jane Smith' end, '{User}' from generate_series(1, 300) as n`);
  await desk.send({ from: `John Smith <${bob}>`, subject: 'Kettle' });
  const staff = await signedIn(desk, 'sam');
  expect((await staff.open('/?q=john+smith+kettle')).items).toEqual(['issue2']);
  expect((await staff.open('/?q=john')).text).toContain('more than 100 people');
  expect((await (await signedIn(desk, bob)).open('/?q=john')).text).not.toContain('people.');
});

test("a customer finds neither a hidden keyword, nor a note's file, nor another's item by its designator", async () => {
  const desk = await helpDesk();
  await desk.proved(sam, { text: '/note\nSee this.', files: [{ name: 'dismissal.txt', content: 'x' }] });
  await desk.proved(sam, { text: 'Your slip.', files: [{ name: 'december.txt', content: 'y' }] });
  await desk.json('issue', 'set', '1', 'keyword=difficult');
  await desk.send({ from: bob });
  for (const words of ['dismissal', 'difficult', 'issue2', 'bob']) {
    expect(await listed(desk, words, '--as', 'sam'), words).toHaveLength(1);
    expect(await listed(desk, words, '--as', alice), words).toEqual([]);
    expect(await listed(desk, `december -${words}`, '--as', alice), words).toEqual(['issue1']);
  }
});

test('a role that sees messages and no files finds no name of one', async () => {
  const postern = await start(
    '[roles.Board]\npermissions = [{ name = "Access", properties = ["title", "messages"] }]',
  );
  await postern.addUser(bob, 'Board');
  await postern.send({ files: [{ name: 'salaries.txt', content: 'x' }] });
  expect(await listed(postern, 'smokes -salaries', '--as', 'bob')).toEqual(['issue1']);
  expect(await listed(postern, 'salaries', '--as', 'bob')).toEqual([]);
});

test('the domain of an address is found only by those who are signed in, wherever it stands', async () => {
  const postern = await start(openToRead);
  await postern.send({
    subject: 'Ask ann@one.example [keyword=ben@two.example]',
    text: 'See https://x.test/?to=carl%40three.example',
    files: [{ name: 'dora@four.example.txt', content: 'x' }],
  });
  expect(await found(postern, 'ann ben carl dora')).toEqual(['issue1']);
  for (const words of ['one', 'two', 'three', 'four', 'carl%40three.example', '"ann one"']) {
    expect(await listed(postern, words, '--as', alice), words).toEqual(['issue1']);
    expect(await found(postern, words), words).toEqual([]);
    expect(await found(postern, `ann -${words}`), words).toEqual(['issue1']);
  }
});

test('a deleted file, a redacted keyword and an erased name are gone from the index', async () => {
  const desk = await helpDesk();
  await desk.send({ from: `Bob Quix <${bob}>`, files: [{ name: 'zorblat.txt', content: 'x' }] });
  await desk.json('issue', 'set', '1', 'keyword=hunter22');
  expect(await listed(desk, 'quix zorblat or hunter22')).toEqual(['issue1', 'issue2']);
  await desk.json('file', 'delete', 'file1');
  await desk.json('issue', 'redact', '1', '--text', 'hunter22');
  expect(await listed(desk, 'zorblat or hunter22')).toEqual([]);
  await desk.json('user', 'erase', bob, '--yes');
  await expectGone(desk, 'zorblat', 'hunter22', 'quix');
});

/** As an upgrade leaves a tracker: with these many items, none of them in the index. */
const oldItems = (count: number) => `
  insert into counters values ('issue', ${count});
  insert into items (key, class, number, properties, confidential, creation, activity)
  select lpad(n::text, 5, '0'), 'issue', n, '{"title": "Old", "creator": "admin"}', false, now(), now()
  from generate_series(1, ${count}) as n;
  insert into journal (id, item, at, author, via, trust, changes, text, internal, confidential)
  select key, key, now(), 'admin', 'cli', 'address', '[]', '“case' || number || '”', false, false from items;
  delete from unindexed;
  select index_anew()`;

test('an old tracker is indexed anew by itself while mail goes on, and search says so until that is done', async () => {
  const postern = await start(openToRead);
  const blocker = new pg.Client({
    connectionString: postern.env.POSTERN_DATABASE_URL,
    options: `-c search_path=${postern.schema}`,
  });
  await blocker.connect();
  whenDone(() => blocker.end());
  await blocker.query(`select pg_advisory_lock(hashtext('postern search ' || current_schema()))`);
  await postern.sql(oldItems(400));
  // The daemon's first batch now waits for the lock, and the search will be next in line.
  const waiters = () =>
    postern.sql(`select from pg_stat_activity where $1 = any (pg_blocking_pids(pid))`, [blocker.processID]);
  await expect.poll(waiters).toHaveLength(1);
  expect(await postern.send({ subject: 'Fresh' })).toMatch(/^250/);
  const searching = visitor(postern).open('/?q=fresh+or+case400+or+case1');
  await expect.poll(waiters).toHaveLength(2);
  await blocker.query('select pg_advisory_unlock_all()');
  expect(await searching).toMatchObject({
    items: ['issue401', 'issue400'],
    text: expect.stringContaining('still being indexed'),
  });

  await expect
    .poll(() => postern.sql('select from search_renewal union all select from unindexed'))
    .toEqual([]);
  const page = await visitor(postern).open('/?q=case1');
  expect(page.items).toEqual(['issue1']);
  expect(page.text).not.toContain('still being indexed');
});

test('without a daemon, a search by command first indexes all of an old tracker', async () => {
  const postern = setUp();
  await postern.json('issue', 'list');
  await postern.sql(oldItems(100));
  expect(await listed(postern, 'case1 or case100')).toEqual(['issue1', 'issue100']);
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
  const filtered = async (query: string) => (await person.open(`/?${query}`)).items;
  expect(await filtered('status=&q=')).toEqual(['support1', 'issue2', 'issue1']);
  expect(await filtered('status=resolved')).toEqual(['issue2']);
  expect(await filtered('status=-resolved&class=issue')).toEqual(['issue1']);
  expect(await filtered('keyword=paper&priority=BUG')).toEqual(['issue1']);
  expect(await filtered('nosy=me')).toEqual(['issue2']);
  expect(await filtered('creator=me&q=one')).toEqual([]);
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
  expect(first.text).toContain('1–50 of 60 requests');
  expect(second.text).toContain('51–60 of 60 requests');
  expect([...first.items, ...second.items]).toEqual(
    Array.from({ length: 60 }, (_, n) => `issue${3000 - 50 * n}`),
  );
  expect(second.text).not.toContain('Next page');

  const all = await (await signedIn(postern, 'admin')).open('/');
  expect(all.text).toContain('1–50 of more than 500 items');
  expect((await all.follow('next')).items[0]).toBe('issue2950');
});

test('a name is found together with its address, as a mail program copies them', async () => {
  const postern = await start();
  await postern.send({ from: 'Bob Stone <bob@example.net>' });
  expect(await postern.json('issue', 'list', '--search', 'Bob Stone <bob@example.net> smokes')).toHaveLength(
    1,
  );
  expect(await postern.json('issue', 'list', '--search', 'Ann Stone <bob@example.net>')).toEqual([]);
});
