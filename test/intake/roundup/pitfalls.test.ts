import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { parseLiteral } from '../../../src/intake/roundup/literal.js';
import { setUp } from '../../support/postern.js';
import { configuredFor, day, imported, roundupExport } from '../../support/roundup.js';

const changesOf = async (postern, number: number) =>
  (await postern.sql('select changes from journal_v1 where number = $1 order by position', [number])).map(
    ({ changes }) => changes,
  );
const messagesOf = (postern, number: number) =>
  postern.sql('select author, at, text from messages_v1 where number = $1 order by position', [number]);

test.each([
  ['None', null],
  ["'None'", 'None'],
  [String.raw`"it's"`, "it's"],
  [String.raw`'a\\x41\'\n\r\t'`, "a\\x41'\n\r\t"],
  [String.raw`'\xe5\xad\xa6\x00'`, '学'],
  [String.raw`'Gr\xfc\xdfe aus M\xfcnchen'`, 'Grüße aus München'],
  [String.raw`u'\xe9\u5b66'`, 'é学'],
  ['5002L', 5002],
  ['-1.5e-07', -1.5e-7],
  ["(('+', ['3']),)", { tuple: [{ tuple: ['+', ['3']] }] }],
  ["{'__proto__': True}", new Map([['__proto__', true]])],
])('the literal %s', (source, value) => expect(parseLiteral(source)).toEqual(value));

test.each(['', '1 + 1', "'a' 'b'", '[1', '{1: 2}', String.raw`'\x4'`, 'open', '['.repeat(100_000)])(
  'what is no literal is refused: %#',
  (source) => expect(() => parseLiteral(source)).toThrow(SyntaxError),
);

describe('users', () => {
  test('who share a name or an address stay apart, and the live one comes first', async () => {
    const source = roundupExport();
    source.row('user', 9, {
      username: "'gus'",
      address: "'GUS@visitor.example'",
      roles: "' user , DEVELOPER,,Night shift'",
    });
    source.row('user', 10, {
      username: "'Mei'",
      address: "'mei.lin@uni.example'",
      alternate_addresses: String.raw`'olaf@seedbank.example\r\n\nnonsense\n Lin <lin@x.example> '`,
    });
    source.row('user', 11, { username: "'Jo Doe, Jr'", address: "'tracker@localhost'" });
    source.row('user', 12, { username: "'me'" });
    source.row('user', 13, { username: "'old@x.example'", address: "'new@x.example'" });
    source.row('issue', 20, { creator: "'8'", nosy: "['2', '5', '9', '10', '11', '12', '13', '99']" });
    const postern = await imported(source);
    const user = (name: string) => postern.json('user', 'show', name);
    expect(await user('gus')).toMatchObject({
      retired: false,
      addresses: ['gus@visitor.example'],
      roles: ['User', 'Developer', 'Night shift'],
    });
    expect(await user('gus-8')).toMatchObject({ retired: true, addresses: [] });
    expect((await user('mei-10')).addresses).toEqual(['mei.lin@uni.example', 'lin@x.example']);
    expect(await postern.show('issue20')).toMatchObject({
      creator: 'gus-8',
      nosy: ['mei', 'gus', 'mei-10', 'jo.doe.jr', 'me-12', 'old.x.example'],
    });
    for (const part of [
      '"olaf@seedbank.example": it belongs to olaf',
      '"nonsense"',
      "the tracker's own",
      '"Mei" is now "mei-10"',
      'nosy loses "99"',
    ])
      expect(postern.misfits).toContain(part);
  });

  test('whose name would not lead to their page get another', async () => {
    const source = roundupExport();
    source.row('user', 9, { username: "'..'", address: "'dots@visitor.example'" });
    expect((await (await imported(source)).json('user', 'show', 'dots@visitor.example')).username).toBe(
      '..-9',
    );
  });

  test('who are here already are known by address, and not by name', async () => {
    const postern = await configuredFor(roundupExport());
    await postern.addUser('olaf@elsewhere.example');
    await postern.json('user', 'add', 'boss', '--address', 'ines@seedbank.example', '--role', 'User');
    await postern.import();
    expect(await postern.show()).toMatchObject({ creator: 'olaf-6', assignedto: 'boss' });
    expect((await postern.json('user', 'show', 'boss')).roles).toEqual(['User']);
  });

  test('a first user who is no admin any more does not become one', async () => {
    const source = roundupExport();
    source.write('user.csv', source.read('user.csv').replace("'Admin':None:'admin'", "'User':None:'admin'"));
    const postern = await imported(source);
    expect(await postern.json('user', 'show', 'roundup-admin@tracker.seedbank.example')).toMatchObject({
      username: 'admin-1',
      roles: ['User'],
    });
  });
});

describe('messages and files', () => {
  test('show as the issue lists them, even on two issues', async () => {
    const source = roundupExport();
    const large = randomBytes(300_000);
    source.content('msg', 1041, 'Shared\r\ntext', {
      author: "'4'",
      date: day(1),
      files: "['7', '8', '9']",
      messageid: "'<Both@x>'",
    });
    source.content('msg', 31, 'Retired', { 'is retired': 'True' });
    source.content('file', 7, large, { name: "'../../dump.bin'", type: String.raw`'text/html\r\nX: y'` });
    source.content('file', 8, 'Removed');
    source.content('file', 9, '');
    for (const id of [20, 21])
      source.row('issue', id, { messages: "['31', '1041', '77']", files: "['7', '9']" });
    const postern = await imported(source);
    for (const id of [20, 21]) {
      expect(await messagesOf(postern, id)).toMatchObject([{ author: 'tomasz', text: 'Shared\ntext' }]);
      const files = await postern.sql(
        'select name, type, content from files_v1 where number = $1 order by size desc',
        [id],
      );
      expect(files).toMatchObject([
        { name: 'dump.bin', type: 'application/octet-stream' },
        { name: 'attachment-9' },
      ]);
      expect(files[0].content.equals(large)).toBe(true);
    }
    expect(postern.misfits).toMatch(/msg31 is left out: it is retired[^]*msg77 is left out/);
    await postern.json('issue', 'delete', '20');
    expect((await postern.run('check', '--deep')).code).toBe(0);
    expect(await postern.deliver({ subject: 'Re: ', inReplyTo: '<Both@x>' })).toMatchObject({
      item: 'issue21',
    });
  });

  test('may lack an author and a date, be in an old charset, or be huge', async () => {
    const source = roundupExport();
    source.content('msg', 30, 'Gr\xfc\xdfe aus M\xfcnchen\0', { creator: "'5'", creation: day(3) });
    source.content('msg', 31, 'word '.repeat(900_000), { author: "'99'", date: day(2) });
    source.row('issue', 20, { messages: "['30', '31']" });
    const postern = await imported(source);
    const [huge, old] = await messagesOf(postern, 20);
    expect(old).toEqual({ author: 'mei', at: new Date('2025-01-03T09:00Z'), text: 'Grüße aus München' });
    expect(huge.author).toBe('anonymous');
    expect(await postern.sql('select name, size from files_v1 where number = 20')).toEqual([
      { name: 'msg31.txt', size: 4_500_000 },
    ]);
    expect(await postern.show('issue20')).toMatchObject({
      title: '(no subject)',
      status: null,
      creator: 'ines',
    });
    expect(postern.misfits).toMatch(/user99[^]*msg31: it is cut[^]*msg30: it is not UTF-8/);
  });
});

describe('properties', () => {
  test('a second superseder becomes a link, and a retired one is named', async () => {
    const source = roundupExport();
    source.row('issue', 20, { superseder: "['4', '3', '21']" });
    source.row('issue', 21);
    const postern = await imported(source);
    expect(await postern.show('issue20')).toMatchObject({ superseder: 'issue3', linked: ['issue21'] });
    expect(postern.misfits).toMatch(
      /issue20: superseder loses issue4, which is retired\nissue20: superseder has no room for issue21/,
    );
  });

  test('statuses may be renamed, retired, alike or hard to write', async () => {
    const source = roundupExport();
    source.write(
      'status.csv',
      source.read('status.csv').replace("'resolved'", "'all good'").replace('2.0:', "'10':"),
    );
    source.journal('status', 8, day(1), 'set', "{'name': 'resolved'}");
    source.row('status', 10, {
      name: String.raw`'on hold, "legal" [x]\x1b\n[smtp]'`,
      order: '20',
      'is retired': '1',
    });
    source.row('status', 11, { name: "'unused'", 'is retired': 'True' });
    source.row('status', 12, { name: "'Testing'", order: '21' });
    source.row('status', 13, { name: "'testing'", 'is retired': 'True' });
    source.row('keyword', 6, { name: "'nuts, bolts'" });
    source.row('issue', 20, { status: "'10'", keyword: "['6']" });
    source.row('issue', 21, { status: "'13'" });
    const postern = await imported(source);
    const { closed, on_message, properties } = parse(postern.config).classes.issue;
    expect([closed, on_message['all good']]).toEqual([['done-cbb', 'all good'], 'chatting']);
    const odd = 'on hold "legal" (x) (smtp)';
    expect(properties.status.values.slice(-4)).toEqual([
      'waiting-for-parts',
      'deferred',
      odd,
      'Testing (12)',
    ]);
    expect(await postern.show('issue20')).toMatchObject({ status: odd, keyword: ['nuts bolts'] });
    expect(await postern.show('issue21')).toMatchObject({ status: 'testing' });
  });

  test("a column's type is found from its values, and a link's class from the journal", async () => {
    const source = roundupExport();
    source.table('os');
    source.row('os', 3, { name: "'Plan 9'" });
    source.journal('os', 3, day(1), 'link', "('issue', 20L, 'platforms')");
    source.journal('user', 5, day(1), 'link', "('issue', '20', 'Reviewer')");
    source.journal('issue', 1, day(1), 'link', "('issue', '20', 'dependson')");
    source.row('issue', 20, {
      platforms: "['3']",
      Reviewer: "'5'",
      dependson: "['1', '2']",
      floor: "'3'",
      hours: '2.5',
      paid: 'False',
      due: day(9, 17),
      effort: '(-1, 0, 0, 1, 4, 0, 0)',
      class: "'first'",
      others: "['7']",
      secret: "'{PBKDF2}1$a$b'",
      notes: `'${'n'.repeat(1200)}'`,
    });
    source.row('issue', 21, { hours: "'3'" });
    source.journal(
      'issue',
      20,
      day(2),
      'set',
      "{'due': '20160601100000.000', 'effort': '+00000001040000', 'gone': 1}",
    );
    const postern = await imported(source);
    const { properties } = parse(postern.config).classes.issue;
    expect(properties).toMatchObject({
      platforms: { type: 'choice', multiple: true },
      reviewer: { type: 'user' },
      due: { type: 'date' },
    });
    expect(await postern.show('issue20')).toMatchObject({
      platforms: ['Plan 9'],
      reviewer: 'mei',
      dependson: ['issue1', 'issue2'],
      floor: '3',
      hours: 2.5,
      paid: false,
      due: '2025-01-09',
      effort: '- 1d 4:00',
      class_x: 'first',
      others: ['7'],
      notes: 'n'.repeat(1000),
    });
    expect((await postern.show('issue21')).hours).toBe(3);
    const [opening, later] = await changesOf(postern, 20);
    expect(later).toContainEqual({ property: 'due', from: '2016-06-01 10:00:00', to: '2025-01-09 17:00:00' });
    expect(later).toContainEqual({ property: 'effort', from: '1d 4:00', to: '- 1d 4:00' });
    expect(opening).toContainEqual({ property: 'notes', from: null, to: 'n'.repeat(1200) });
    expect(JSON.stringify(opening)).not.toContain('PBKDF2');
    for (const name of ['secret', 'others', 'due', 'class', 'notes is cut'])
      expect(postern.misfits).toContain(name);
  });

  test('old data has topics, values in a create row, and a journal out of order', async () => {
    const source = roundupExport();
    source.write(
      'issue.csv',
      source.read('issue.csv').replace(':keyword:', ':topic:').replaceAll(':False', ':0'),
    );
    source.row('issue', 20, { title: '\'Old: "x"\'', topic: "['2']", status: "'8'", nosy: "['3']" });
    source.journal(
      'issue',
      20,
      day(5),
      'set',
      "{'topic': (('+', ['2']), ('-', ['1'])), 'status': '5', 'nosy': (('-', ['5']),)}",
    );
    source.journal('issue', 20, day(1), 'create', "{'status': '1', 'title': 'Old'}");
    source.journal('issue', 20, day(2), 'set', "{'status': '1'}");
    source.journal('issue', 20, day(3), 'retired', 'None');
    source.journal('issue', 20, day(4), 'restored', 'None');
    const postern = await imported(source);
    expect((await changesOf(postern, 20)).map((changes) => changes.map(({ to }) => to))).toEqual([
      ['Old: "x"', ['cooling'], ['ines', 'mei'], 'unread'],
      ['in-progress'],
      ['retired the item'],
      ['restored the item'],
      [['labels'], ['ines'], 'resolved'],
    ]);
  });
});

test('a site may add classes and leave some out', async () => {
  const source = roundupExport();
  for (const name of ['priority', 'query'])
    for (const end of ['.csv', '-journals.csv']) rmSync(join(source.folder, name + end));
  source.table('bug');
  source.row('bug', 7, { title: "'Crash'", messages: "['1']", nosy: "['5']", status: "'8'", issue: "'3'" });
  source.table('timelog');
  source.row('timelog', 1);
  source.row('user', 9, { username: "'pat'", phone: "'555'" });
  const postern = await imported(source);
  expect(await postern.show('bug7')).toMatchObject({
    title: 'Crash',
    status: 'resolved',
    issue: 'issue3',
    nosy: ['mei'],
  });
  expect(await postern.deliver({ subject: '[bug] Another' })).toMatchObject({ item: 'bug8' });
  expect(postern.misfits).toMatch(/user\.phone: left out[^]*timelog: left out/);
  expect(await setUp().run('import', 'roundup', source.folder)).toMatchObject({
    code: 78,
    stderr: expect.stringContaining('lacks the class bug'),
  });
});

test('translated statuses keep their meaning, HTML is read, and bare ids are pointed out', async () => {
  const source = roundupExport();
  const german = { unread: 'neu', chatting: 'offen', 'done-cbb': 'abgelehnt', resolved: 'erledigt' };
  source.write(
    'status.csv',
    source.read('status.csv').replace(/unread|chatting|done-cbb|resolved/g, (name) => german[name]),
  );
  source.content('msg', 90, '<p>Hi <b>there</b></p>', { type: "'text/html'" });
  source.row('issue', 20, { messages: "['90']", reviewer: "'4'" });
  const postern = await imported(source);
  expect(postern.config).toMatch(/closed = \["abgelehnt", "erledigt"\][^]*on_answer = { neu = "offen" }/);
  expect((await postern.show('issue20')).messages).toMatchObject([{ text: 'Hi there' }]);
  expect(postern.misfits).toContain('issue.reviewer: if these numbers are links');
});
