import { describe, expect, test } from 'vitest';
import { alice, bob, eve, mail, provedBy, trustingRelay } from '../../support/mail.js';
import { start } from '../../support/postern.js';

describe('commands', () => {
  test('the subject and /set lines set properties, and the title stays', async () => {
    const postern = await start();
    await Promise.all([postern.addUser(bob), postern.addUser(eve)]);
    await postern.send({ subject: 'Printer [nosy=+eve;keyword=fire,office]' });
    await postern.send({
      subject: 'Re: [issue1] Other [status=Testing;nosy=+bob,-eve]',
      text: 'Try now.\n/set priority=bug; keyword=-office',
    });
    expect(await postern.show()).toMatchObject({
      title: 'Printer',
      status: 'testing',
      priority: 'bug',
      nosy: [alice, 'bob'],
      keyword: ['fire'],
      messages: [{}, { text: 'Try now.' }],
    });
  });

  test('a /set line is never read from quoted, forwarded or code text', async () => {
    const postern = await start();
    await postern.send();
    for (const text of [
      '> /set status=resolved\n\nI disagree.',
      'No.\n\n-----Original Message-----\nFrom: bob@example.net\nSent: Monday, 3 March 2025 10:00\nSubject: x\n\n/set status=resolved',
      'See this.\n\n---------- Forwarded message ---------\nFrom: bob@example.net\nSubject: x\n\n/set status=resolved',
      'Write:\n\n    /set status=resolved\n\n```\n/set status=resolved\n```',
      '/set autolog on\ncrashes my chat client.',
    ]) {
      expect(await postern.send({ subject: '[issue1]', text })).toMatch(/^250/);
    }
    expect(await postern.show()).toMatchObject({ status: 'unread' });
  });

  test.each([
    ['/set status=done', /"done" for status\. Valid values of status: unread, deferred/],
    ['/set stauts=resolved', /"stauts"\. The properties of issue that can be set: title, nosy, status/],
    ['/set status resolved', /Write commands as property=value/],
    ['/set nosy=+nobody', /"nobody" for nosy/],
    ['/set creator=admin', /the property "creator"/],
    ['/set title=', /A title cannot be empty/],
  ])('%s refuses the whole mail and says what would be valid', async (text, advice) => {
    const postern = await start();
    await postern.send();
    expect(await postern.send({ subject: '[issue1] [priority=bug]', text })).toMatch(advice);
    expect(await postern.show()).toMatchObject({ priority: null, journal: { length: 1 } });
  });

  test('commands past their limits are refused', async () => {
    const postern = await start();
    for (const text of [`/set ${'keyword=a;'.repeat(400_000)}`, '/set keyword=a\n'.repeat(101)]) {
      expect(await postern.send({ text })).toMatch(/^552 .*100 commands/);
    }
  });

  test.each(['/note: Secret.', 'Secret.\n-- \nBob\n/NOTE'])(
    '%j is a note, however it is put',
    async (text) => {
      const postern = await start();
      await postern.addUser(bob, 'Admin');
      await postern.send();
      await postern.send({ from: bob, subject: '[issue1]', text });
      expect(await postern.show()).toMatchObject({
        messages: [{ internal: false }, { internal: true, text: 'Secret.' }],
      });
    },
  );

  test('"help" gets a guide and registers nobody', async () => {
    const postern = await start();
    expect(await postern.send({ subject: ' Help ', text: '' })).toMatch(/^250 .*answered/);
    expect(await postern.sent()).toMatchObject([
      { to: alice, text: expect.stringContaining('priority: critical, urgent') },
    ]);
    expect(await postern.json('user', 'list')).toHaveLength(2);
    expect(await postern.send({ subject: 'Help with the printer' })).toMatch(/created issue1/);
    expect(await postern.send({ subject: 'Help' }, { to: ['tracker+issue1@localhost'] })).toMatch(
      /updated issue1/,
    );
  });
});

test('messages move the status, unless the same mail sets it', async () => {
  const postern = await start();
  const statusAfter = async (fields) => {
    await postern.send({ subject: '[issue1]', ...fields });
    return (await postern.sql('select status from issues_v1'))[0].status;
  };
  await postern.send();
  expect(await statusAfter({ from: alice })).toBe('unread');
  expect(await statusAfter({ from: bob })).toBe('chatting');
  expect(await statusAfter({ text: 'Done.\n/set status=resolved' })).toBe('resolved');
  expect(await statusAfter({ text: 'Thanks.\n/set status=resolved' })).toBe('resolved');
  expect(await statusAfter({ text: '/set priority=wish' })).toBe('resolved');
  expect(await statusAfter({ text: 'It is back.' })).toBe('chatting');
});

describe('addresses', () => {
  const twoAddresses = `[tracker]
preset = "extended"
[addresses."sales@localhost"]
class = "support"
properties = { priority = "wish", keyword = ["sales"] }`;

  test('a mail to two of them acts once for each, and a reply stays with its own', async () => {
    const postern = await start(twoAddresses);
    const [raw, to] = [
      mail({ id: '<both@example.org>', cc: 'sales@localhost' }),
      ['tracker@localhost', 'Sales@localhost'],
    ];
    await postern.send(raw, { to });
    await postern.send(raw, { to });
    await postern.send({ from: bob, subject: 'Re: x', inReplyTo: '<both@example.org>' }, { to });
    expect((await postern.json('mail', 'list')).map(({ outcome, item }) => `${outcome} ${item}`)).toEqual(
      ['created', 'duplicate', 'updated'].flatMap((outcome) => [`${outcome} issue1`, `${outcome} support1`]),
    );
    expect(await postern.show('support1')).toMatchObject({
      priority: 'wish',
      keyword: ['sales'],
      nosy: [alice, bob],
    });
    expect(await postern.show('issue1')).toMatchObject({ priority: null });
  });

  test('a mail that reaches one issue by several of them is one message', async () => {
    const postern = await start(twoAddresses);
    await postern.send();
    await postern.send(
      { subject: '[issue1]' },
      { to: ['tracker@localhost', 'tracker+issue1@localhost', 'sales@localhost', 'postmaster'] },
    );
    expect((await postern.show()).messages).toHaveLength(2);
  });

  test('where one accepts and one refuses, the sender is told by mail', async () => {
    const postern = await start(twoAddresses);
    expect(await postern.send({}, { to: ['tracker+issue9@localhost', 'sales@localhost'] })).toMatch(
      /^250 .*support1/,
    );
    expect((await postern.sent()).at(-1).text).toMatch(
      /tracker\+issue9@localhost was not accepted[^]*no such item/,
    );
  });

  test("an operator's wrong default delays the mail, and does not bounce it", async () => {
    const postern = await start('[addresses."tracker@localhost"]\nproperties = { assignedto = "bob" }');
    expect(await postern.send()).toMatch(/^451 .*misconfigured/);
    await postern.addUser(bob, 'Developer');
    expect(await postern.send()).toMatch(/^250/);
  });

  test('a default passes over a retired user, and holds up no mail', async () => {
    const postern = await start(
      '[addresses."tracker@localhost"]\nproperties = { assignedto = "bob", nosy = ["bob", "admin"] }',
    );
    await postern.addUser(bob, 'Developer');
    await postern.json('user', 'retire', 'bob');
    expect(await postern.send()).toMatch(/^250 .*created issue1/);
    const { assignedto, nosy } = await postern.show();
    expect(assignedto).toBeFalsy();
    expect(nosy).toContain('admin');
    expect(nosy).not.toContain('bob');
  });
});

describe('To and Cc', () => {
  test('known users join nosy; strangers and our own addresses do not', async () => {
    const postern = await start();
    await Promise.all([
      postern.addUser(bob),
      postern.json('user', 'add', 'self', '--address', 'tracker@localhost'),
    ]);
    await postern.send({ cc: `BOB@example.net, ${eve}, tracker+issue3@localhost` });
    expect(await postern.show()).toMatchObject({ nosy: [alice, 'bob'] });
    expect(await postern.json('user', 'list')).toHaveLength(5);
  });

  test('with domain trust, twenty strangers at most are registered', async () => {
    const postern = await start(trustingRelay);
    const strangers = Array.from({ length: 25 }, (_each, index) => `guest${index}@example.com`);
    await postern.send({ cc: strangers.join(',\r\n '), headers: provedBy(alice) });
    expect((await postern.show()).nosy).toEqual([alice, ...strangers.slice(0, 20)]);
    expect(await postern.json('user', 'list')).toHaveLength(23);
  });

  test('nobody is registered for a sender who may not change nosy', async () => {
    const postern = await start(
      `${trustingRelay}[roles.User]\npermissions = [{ name = "Edit", properties = ["title", "messages"] }]`,
    );
    expect(await postern.send({ cc: eve, headers: provedBy(alice) })).toMatch(/^250/);
    expect(await postern.json('user', 'list')).toHaveLength(3);
  });
});
