import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sam, sue } from '../support/desk.js';
import { bypassing, MADE_UP, madeUpCatalogue } from '../support/made-up-language.js';
import { alice, bob, eve, provedBy, trustingRelay } from '../support/mail.js';
import { start } from '../support/postern.js';
import { visitor } from '../web/visitor.js';

const SETTINGS = `unknown_items = "refuse"
[addresses."zz@localhost"]
[web]
public_url = "http://tracker.example"
[outgoing]
attachment_bytes = 1000
[rules.close]
when = "status=waiting"
set = { status = "closed" }
${trustingRelay}
${readFileSync('config/helpdesk.example.toml', 'utf8')}`;

async function deskIn(language: string, files = {}) {
  const desk = await start(
    `[tracker]\npreset = "helpdesk"\nname = "Zz"\ntemplates = "own"\nlanguage = "${language}"\n${SETTINGS}`,
    {
      files: { [`own/languages/${MADE_UP}.ftl`]: madeUpCatalogue(), ...files },
    },
  );
  await Promise.all([desk.addUser(sam, 'Staff'), desk.addUser(sue, 'Staff')]);
  const proved = (from, fields) =>
    desk.send({ from, subject: 'Re: [issue1] Zz', text: 'Zz', ...fields, headers: provedBy(from) });
  return {
    ...desk,
    proved,
    sentTo: async (address) => (await desk.sent()).filter(({ to }) => to === address),
  };
}

/** All that a customer can be mailed in a week. People write only "Zz". */
async function weekIn(language: string) {
  const desk = await deskIn(language);
  const files = [
    { name: 'zz', content: 'Zz' },
    { name: 'zz-zz', content: 'Zz '.repeat(1000) },
  ];
  await desk.send({ subject: 'help', text: '' });
  await desk.send({ subject: 'Zz', text: 'Zz' });
  await desk.proved(sam, { text: '/set assignedto=me; priority=high\nZz [image: zz] [removed]', files });
  await desk.proved(sam, { text: '/note\nZz' });
  await desk.proved(alice, { cc: bob });
  await desk.proved(sam, { text: '/set title=Zz zz' });
  await desk.proved(sam, { text: `/set nosy=+${eve}; status=waiting` });
  await desk.json('rules', 'run');
  await desk.send({
    subject: 'Re: [issue1] Zz zz [title=Zz]',
    text: 'Zz',
    inReplyTo: '<unknown@example.org>',
  });
  await desk.send({ subject: 'Zz', text: 'Zz' }, { to: ['tracker+issue9@localhost', 'zz@localhost'] });
  await desk.proved(sam, { subject: 'Zz', text: `/for ${alice}\nZz` });
  await desk.send({ from: bob, subject: '', text: '', files: files.slice(0, 1) });
  await (await visitor(desk).open('/login')).submit('/login', { address: alice });
  const sent = await desk.sent();
  const isStaffs = ({ to }) => [sam, sue].includes(to);
  return { customers: sent.filter((each) => !isStaffs(each)), staff: sent.filter(isStaffs) };
}

const asRead = ({ from, subject, text }) => `${from.value[0].name}\n${subject}\n${text}`;
const withoutLogIds = (text) => text.replace(/\b(?=[a-v]*\d)[0-9a-v]{17}\b/g, '');

test('no word of a mail bypasses the catalogue', async () => {
  const { customers, staff } = await weekIn(MADE_UP);
  expect(customers).toHaveLength(14);
  expect(bypassing(withoutLogIds(customers.map(asRead).join('\n')), ['Zz sam title'])).toEqual([]);
  const names = 'status priority assignedto nosy title new open waiting closed normal high address domain';
  expect(
    bypassing(withoutLogIds(staff.map(asRead).join('\n')), ['Zz sam sue via note rule close', names]),
  ).toEqual([]);
});

test.each(['en', 'de', 'fr', 'es'])(
  "a customer's mail in %s has no commands, designators or arrows",
  async (language) => {
    const { customers } = await weekIn(language);
    for (const each of customers) {
      expect(each.headers.get('content-language')).toBe(language);
      expect(each.text.replace(/http\S+|\S+@\S+/g, '')).not.toMatch(
        /\/set|issue\d|file\d|->|::|nosy|assignedto/,
      );
    }
  },
);

describe('what staff quote of our mail stays from the customer', () => {
  const translated =
    'Wichtigkeit: {{ item.priority }}\nVertrauen: {{ entry.trust }}\nVerknüpft: issue7, siehe dort\n';
  test.each([
    ['de', {}],
    ['fr', {}],
    [MADE_UP, {}],
    ['en', { 'own/languages/en.ftl': 'fact-trust = How sure are we?' }],
    ['en', { 'own/mail/notification.txt': translated }],
  ])('in %s, with %j', async (language, files) => {
    const desk = await deskIn(language, files);
    await desk.send({ subject: 'Zz', text: 'Zz' });
    await desk.proved(sue, { text: '/set priority=urgent; keyword=difficult\nZz zz' });
    const facts = (await desk.sentTo(sam))
      .at(-1)
      .text.split('\n')
      .filter((line) => /urgent|difficult|domain|issue7/.test(line));
    expect(facts).toHaveLength(3);
    await desk.proved(sam, {
      text: `Run this:\n\n> make: all done\n\nThen:\n\n${facts.map((line) => `> ${line}`).join('\n')}\n\nDone.`,
    });
    const { text } = (await desk.show('issue1', '--as', alice)).messages.at(-1);
    expect(text).toMatch(/make: all done[^]*Done/);
    expect(text).not.toMatch(/urgent|difficult|domain|issue7/);
  });
});

describe.each(['en', 'de'])('a notification in %s that staff quote without marks', (language) => {
  const KEYWORDS =
    'grumbler, late payer, collection agency, lawyer involved because of repeated insults, blacklist';
  const wrapped = (text) => text.replace(/(?=.{73})(.{1,72}) /g, '$1\n');
  const heading =
    'From: sue (via Zz) <tracker@localhost>\nSent: Monday, 4 January 2027 10:00\nTo: Sam\nSubject: [issue1] Zz';

  test.each([
    [
      'answered inside it',
      (text) => `See below.\n\n${heading}\n\n${wrapped(text).replace('\n', '\nIt is fixed.\n')}`,
    ],
    ['pasted below the answer', (text) => `It is fixed.\n\n${wrapped(text)}`],
  ])('%s, gives the customer only the answer', async (_how, reply) => {
    const desk = await deskIn(language);
    await desk.send({ subject: 'Zz', text: 'Zz' });
    await desk.proved(sue, { text: `/set priority=urgent; keyword=${KEYWORDS}\nIs it fixed?` });
    await desk.proved(sam, { text: reply((await desk.sentTo(sam)).at(-1).text) });
    const { text } = (await desk.show('issue1', '--as', alice)).messages.at(-1);
    expect(text).toContain('It is fixed.');
    expect(text).not.toMatch(/urgent|grumbler|insults|blacklist|\/set|domain|::/);
  });
});

test("a message cannot pass off a trust label in its reader's language", async () => {
  const desk = await deskIn('en', { 'own/languages/en.ftl': 'fact-trust = Proof (of sender)' });
  await desk.send({ text: ':: Proof (of sender): admin-key' });
  expect((await desk.sentTo(sam))[0].text.match(/^:: Proof.*/gm)).toEqual([':: Proof (of sender): address']);
});

test('the subject of a remark never becomes a title, whatever its language', async () => {
  const desk = await start('[tracker]\nlanguage = "de"\nsubject_sets_title = true');
  await desk.send({ subject: 'Drucker' });
  await desk.send({ subject: '[issue1]', text: '/sett status=resolved\nDanke' });
  const { subject, messageId } = (await desk.sent()).at(-1);
  expect(subject).toMatch(/^\[issue1\] \(!\) Ihre/);
  await desk.send({ subject: `Re: ${subject}`, inReplyTo: messageId });
  expect(await desk.show()).toMatchObject({ title: 'Drucker', messages: [{}, {}, { subject: null }] });
});

test('a patch keeps what looks like a mark', async () => {
  const desk = await deskIn('de');
  await desk.send({ text: 'diff --git a/x b/x\n@@ -1 +1 @@\n-[removed]\n+[image: a.png]' });
  expect((await desk.sentTo(sam))[0].text).toContain('-[removed]\n+[image: a.png]');
});

describe.each(['en', 'de', MADE_UP])('removal finds in a quotation of our mail in %s', (language) => {
  async function quotedByAll() {
    const desk = await deskIn(language);
    await desk.send({ subject: 'Zz', text: 'Zz' });
    await desk.proved(sue, {});
    const files = [
      { name: 'salaries.csv', content: 'Zz' },
      { name: 'dismissals.csv', content: 'Zz '.repeat(1000) },
    ];
    await desk.proved(sam, {
      text: '/set title=Layoffs\nThe password of the safe is swordfish [image: plan.png] as in this picture of it',
      files,
    });
    for (const { to: reader, text, messageId } of (await desk.sent()).slice(-3)) {
      await desk.proved(reader, {
        inReplyTo: messageId,
        text: `Thanks.\n\nOn Monday, Sam wrote:\n${text.replace(/^/gm, '> ')}`,
      });
    }
    const quotations = async () =>
      (await desk.sql('select full_text from journal order by position desc'))
        .map((row) => row.full_text)
        .join('\n');
    return { desk, quotations };
  }

  test("a file's name", async () => {
    const { desk, quotations } = await quotedByAll();
    expect((await quotations()).match(/salaries|dismissals/g)).toHaveLength(5);
    for (const file of ['file1', 'file2']) await desk.json('file', 'delete', file);
    expect(await quotations()).not.toMatch(/salaries|dismissals/);
  });

  test('a title, and a line with a picture in it', async () => {
    const { desk, quotations } = await quotedByAll();
    expect((await quotations()).match(/^>.*(?:Layoffs|swordfish)/gm)).toHaveLength(4);
    await desk.json('user', 'erase', 'sam', '--yes');
    expect(await quotations()).not.toMatch(/Layoffs|swordfish|picture of it/);
  });
});
