import { expect, test } from 'vitest';
import { alice } from '../support/mail.js';
import { setUp, start } from '../support/postern.js';

const withFiles = (settings, files) =>
  [
    `[tracker]\npreset = "helpdesk"\ntemplates = "own"\n${settings}`,
    {
      files: Object.fromEntries(Object.entries(files).map(([name, text]) => [`own/languages/${name}`, text])),
    },
  ] as const;

const findingOf = async (postern) =>
  (await postern.json('check')).findLast(({ check }) => check.startsWith('languages.'));

test('one file adds a language, English stands in for what it lacks, and check names that', async () => {
  const postern = await start(
    ...withFiles('language = "it"', { 'it.ftl': 'letter-received = Grazie: richiesta { $reference }.' }),
  );
  await postern.send();
  const [letter] = await postern.sent();
  expect(letter.text).toMatch(/^Grazie: richiesta 1\.\n\nTo add something/);
  expect(letter.headers.get('content-language')).toBe('it');
  expect(await findingOf(postern)).toMatchObject({
    status: 'warning',
    detail: expect.stringMatching(/^it lacks .* and \d+ more/),
  });
  const { missing } = await postern.json('language', 'missing', 'it');
  expect(missing).toContain('letter-reply');
  expect(missing).not.toContain('letter-received');
});

test('what "language missing" prints is a whole catalogue, with the labels of own choices', async () => {
  const choices = '[classes.issue.properties]\nsite = { type = "choice", values = ["Köln Süd", "{x}"] }';
  const postern = setUp(...withFiles(`\n${choices}`, { 'en.ftl': '' }));
  const { stdout } = await postern.run('language', 'missing', 'pt_br');
  expect(stdout).toContain('label-site-K_f6ln-S_fcd = Köln Süd');
  postern.write('own/languages/pt-BR.ftl', stdout);
  expect(await findingOf(postern)).toMatchObject({ status: 'ok', check: 'languages.pt-BR' });
  expect(await postern.run('language', 'missing', 'pt-BR')).toMatchObject({ code: 0, stdout: '' });
});

test('a changed sentence reaches its readers, and never a log or an SMTP reply', async () => {
  const own = 'reason-not-permitted = No way\nletter-reply = Just write back.';
  const postern = await start(...withFiles('', { 'en.ftl': own }));
  await postern.send();
  expect((await postern.sent())[0].text).toContain('Just write back.');
  expect(await postern.send({ subject: '[issue1] [status=resolved]' })).toContain(
    'Permission denied. The sender lacks Edit',
  );
});

test('a regional file needs only what differs', async () => {
  const postern = await start(
    ...withFiles('language = "de-CH"', { 'de-CH.ftl': 'letter-reply = Merci vielmal.' }),
  );
  await postern.send();
  expect((await postern.sent())[0].text).toMatch(/Anfrage[^]*Merci vielmal/);
  expect(await findingOf(postern)).toMatchObject({ status: 'ok' });
});

test('a message with a wrong variable gives way to the shipped one, and check names it and a misspelt key', async () => {
  const own = '\nletter-received = Nummer { $number }\nletter-replay = x\nown-greeting = Servus';
  const postern = await start(...withFiles('language = "de"', { 'de.ftl': own }));
  await postern.send();
  expect((await postern.sent())[0].text).toContain('Anfrage 1');
  const { detail } = await findingOf(postern);
  expect(detail).toMatch(
    /de\.ftl, line 2: letter-received is not used.*\$number.*\$reference.*line 3: letter-replay is no key/,
  );
  expect(detail).not.toContain('own-greeting');
});

test.each([
  ['de.ftl', 'fine = yes\nbroken = { $x', /de\.ftl, line 2: /],
  ['german.ftl', 'fine = yes', /german\.ftl: name it after its language/],
])('a malformed %s stops the start', async (name, text, message) => {
  const postern = setUp(...withFiles('', { [name]: text }));
  expect(await postern.run('user', 'list')).toMatchObject({
    code: 78,
    stderr: expect.stringMatching(message),
  });
});

test('a user whose language has lost its file gets that of the tracker', async () => {
  const postern = await start('[tracker]\nlanguage = "de"');
  await postern.addUser(alice);
  await postern.sql(`update users set language = 'it'`);
  await postern.send();
  expect((await postern.sent())[0].headers.get('content-language')).toBe('de');
});

test('a mail that an earlier release queued goes out in the words that it has', async () => {
  const postern = await start('[tracker]\nlanguage = "de"');
  const variables = { id: 'x', refusals: [{ recipient: 'tracker@localhost', text: 'Permission denied.' }] };
  const content = { template: 'refusal', subject: 'Your mail was not accepted', variables };
  await postern.sql(`insert into outbox (kind, recipient, content) values ('answer', $1, $2)`, [
    alice,
    content,
  ]);
  expect(await postern.sent()).toMatchObject([
    { subject: content.subject, text: expect.stringContaining('Permission denied.') },
  ]);
});

test.each([
  ['letter-follow = { nope }', 'there is no nope'],
  ['letter-file = { FOO($name) }', 'there is no FOO'],
  ['label-status-wating = y', 'is no key of this tracker'],
  ['yes = Jo\nyes = Jep', 'line 2: yes stands twice'],
  [
    '-desk = Amt\nletter-follow = { -desk }\nletter-reference = { -desk } { NUMBER(2) } { $reference }',
    'it has every message',
  ],
])('check reads %j', async (own, detail) => {
  const postern = setUp(...withFiles('language = "de"', { 'de.ftl': own }));
  expect((await findingOf(postern)).detail).toContain(detail);
});

test("check warns of a help desk's own notification without the mark", async () => {
  const postern = setUp('[tracker]\npreset = "helpdesk"\ntemplates = "own"');
  const statusWith = async (template) => {
    postern.write('own/mail/notification.txt', template);
    return (await postern.json('check')).find(({ check }) => check === 'templates').status;
  };
  expect(await statusWith('Priorität ist {{ item.priority }}')).toBe('warning');
  expect(await statusWith(':: Priorität ist {{ item.priority }}')).toBe('ok');
});
