/** One story, told by mail, on a page and by a command, leaves the same journal and the same outbox. */
import { describe, expect, test } from 'vitest';
import { helpDesk, sam } from '../support/desk.js';
import { alice, bob } from '../support/mail.js';
import { signedIn } from '../web/visitor.js';

interface Story {
  /** Without it, the story opens an item. */
  on?: string;
  set?: Record<string, string>;
  message?: string;
  file?: { name: string; content: string };
  customer?: string;
  mergeInto?: string;
}

type Desk = Awaited<ReturnType<typeof helpDesk>>;

const words = (set = {}) => Object.entries(set).map((pair) => pair.join('='));

const ways = {
  mail(desk: Desk, { on, set: { title, ...set } = {}, message = '', file, customer, mergeInto }: Story) {
    const commands = [
      ...words(set).map((each) => `/set ${each}`),
      customer && `/for ${customer}`,
      mergeInto && `/merge ${mergeInto}`,
    ];
    const text = [...commands, message].filter(Boolean).join('\n');
    return desk.proved(sam, { subject: on ? `[${on}]` : title, text, files: file && [file] });
  },
  async web(desk: Desk, { on = 'new', set, message = '', file, customer, mergeInto }: Story) {
    const page = await (await signedIn(desk, 'sam')).open(`/${on}`);
    const files = file ? new File([file.content], file.name) : null;
    // A form that shows the status keeps it. Without that field, the message moves it as on any channel.
    const typed = { status: null, ...set, message, files, 'opened.for': customer ?? null };
    const { status } = await (mergeInto
      ? page.submit('/merge', { 'merge.into': mergeInto }).then((question) => question.submit('/merge'))
      : page.submit(`/${on}`, typed));
    expect(status).toBe(200);
  },
  cli(desk: Desk, { on, set, message, file, customer, mergeInto }: Story) {
    const options = { message, file: file && desk.write(file.name, file.content), for: customer };
    const flags = Object.entries(options).flatMap(([name, value]) => (value ? [`--${name}`, value] : []));
    const command = mergeInto ? ['merge', on, mergeInto] : on ? ['set', on] : ['create'];
    return desk.json('issue', ...command, ...words(set), ...flags, '--as', 'sam');
  },
};

/** What each way adds to the journal and the outbox. Sam follows both of Alice's items already. */
async function told(story: Story) {
  const tell = async (way: keyof typeof ways) => {
    const desk = await helpDesk('[outgoing]\npaused = true');
    await desk.json('user', 'set', 'sam', '--role', 'Admin');
    await desk.send({ subject: 'Payroll again' });
    await desk.json('issue', 'set', '2', 'nosy=+sam');
    const [{ last }] = await desk.sql('select max(position) as last from journal');
    await ways[way](desk, story);
    const journal = await desk.sql(
      `select author, text, internal, array(select name from files where entry = journal.id) as files,
         (select jsonb_object_agg(change ->> 'property', change -> 'to') from jsonb_array_elements(changes) as change) as changes,
         array(select recipient from outbox where entry = journal.id and kind = 'notification' order by 1) as mailed
       from journal where position > $1 order by position`,
      [last],
    );
    return journal;
  };
  return { mail: await tell('mail'), web: await tell('web'), cli: await tell('cli') };
}

const file = { name: 'payslip.txt', content: 'net pay' };

describe('every channel does the same', () => {
  test.each<[string, Story, object]>([
    ['an answer', { on: 'issue1', message: 'It is paid.' }, { text: 'It is paid.', mailed: [alice] }],
    [
      'a note',
      { on: 'issue1', message: '/note\nShe never pays.' },
      { text: 'She never pays.', internal: true, mailed: ['sue'] },
    ],
    ['a note below a greeting', { on: 'issue1', message: 'Hi,\n/note she never pays.' }, { internal: true }],
    ...['\t', '      ', '\n\ufeff', '\u200b', '\u00a0'].map((lead): [string, Story, object] => [
      `a note that begins with ${encodeURI(lead)}`,
      { on: 'issue1', message: `${lead}/note\nShe never pays.` },
      { text: 'She never pays.', internal: true },
    ]),
    [
      'an indented near miss below the first line',
      { on: 'issue1', message: 'Write:\n\n    /notes' },
      { internal: false, mailed: [alice] },
    ],
    ['a file', { on: 'issue1', message: 'Here.', file }, { files: [file.name], mailed: [alice] }],
    [
      'a file in a note',
      { on: 'issue1', message: '/note Forged?', file },
      { files: [file.name], internal: true },
    ],
    [
      'a value',
      { on: 'issue1', set: { status: 'resolved' } },
      { text: null, changes: { status: 'resolved' } },
    ],
    ['a merge', { on: 'issue2', mergeInto: 'issue1' }, { changes: { moderation: 'took in issue2' } }],
  ])('with %s', async (_name, story, entry) => {
    const { mail, web, cli } = await told(story);
    expect(mail).toHaveLength(1);
    const { mailed = [], ...rest } = entry as { mailed?: string[] };
    expect(mail[0]).toMatchObject({ ...rest, mailed: expect.arrayContaining(mailed) });
    if (mail[0].internal) expect(mail[0].mailed).not.toContain(alice);
    expect({ web, cli }).toEqual({ web: mail, cli: mail });
  });
});

describe('each difference is a cell of the table of channels', () => {
  test('runsCommands', async () => {
    const { mail, web, cli } = await told({
      on: 'issue1',
      message: '/note\nShe never pays.\n/set priority=wish',
    });
    expect(web).toEqual(mail);
    expect(mail).toMatchObject([{ internal: true, text: 'She never pays.', changes: { priority: 'wish' } }]);
    expect(cli).toEqual([{ ...mail[0], text: 'She never pays.\n/set priority=wish', changes: null }]);
  });

  test('asksAboutStrayCommands', async () => {
    const desk = await helpDesk();
    const say = (message: string) => desk.run('issue', 'set', '1', '--message', message);
    for (const word of ['/notes', '\\note', '\n/ntoe ', '/internal'])
      expect(await say(`${word}\nShe never pays.`)).toMatchObject({
        code: 65,
        stderr: expect.stringContaining('indent it by four spaces'),
      });
    expect((await desk.show()).messages).toHaveLength(1);
    for (const text of [
      '    /notes',
      '/usr\n/var',
      '/close the lid',
      'The log says:\n/close',
      'priority=bug',
    ])
      expect((await say(text)).code).toBe(0);
  });

  test('authorJoins', async () => {
    const { mail, web, cli } = await told({
      set: { title: 'By phone' },
      message: 'You rang.',
      customer: bob,
    });
    expect(web).toEqual(mail);
    expect(mail).toMatchObject([{ changes: { creator: bob, nosy: [bob, 'sam'] }, mailed: [bob, 'sue'] }]);
    expect(cli).toEqual([{ ...mail[0], changes: { ...mail[0].changes, nosy: [bob] } }]);
  });
});

test('a name is one short line by every channel', async () => {
  const desk = await helpDesk();
  const name = `Ann\r\n\u001b\u202eLee ${'e'.repeat(191)}${'🙂'.repeat(50)}`;
  await desk.send({ from: `=?utf-8?b?${Buffer.from(name).toString('base64')}?= <mail@example.org>` });
  const users = await (await signedIn(desk, 'admin')).open('/users');
  await users.submit(users.all('form').at(-1)!, { address: 'web@example.org', name });
  await desk.json('user', 'add', 'cli', '--address', 'cli@example.org', '--name', name);
  await desk.json('user', 'set', 'sam', '--name', name);
  const names = await desk.sql(`select name from users where name like 'Ann%'`);
  expect(names).toEqual(Array(4).fill({ name: `Ann Lee ${'e'.repeat(191)}🙂` }));
});

test('an indented /note below the first line is text, except in a mail that may quote a note', async () => {
  const message = 'Write:\n\n    /note';
  const { mail, web, cli } = await told({ on: 'issue1', message });
  expect(web).toMatchObject([{ text: message, internal: false }]);
  expect(cli).toEqual(web);
  expect(mail).toMatchObject([{ internal: true }]);
});
