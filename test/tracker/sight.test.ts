import { describe, expect, test } from 'vitest';
import { helpDesk, sam, sue } from '../support/desk.js';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';
import { startReceiver } from '../support/webhook.js';
import { signedIn } from '../web/visitor.js';

const SECRETS = /difficult|urgent|\bsue\b|gossip|Trust:|verified|"domain"|x-postern-(?:priority|trust)/i;
const quotation = 'On Mon, 4 May 2026 at 10:02, Boss <boss@staff.example> wrote:\n> Some gossip.';

describe("a help desk's customer", () => {
  async function afterStaffWork(toml = '') {
    const desk = await helpDesk(toml);
    await desk.json('issue', 'set', '1', 'keyword=difficult', 'assignedto=sue');
    await desk.proved(sam, {
      text: `We are on it.\n/set priority=urgent; status=testing\n\n${quotation}`,
      inReplyTo: '<payroll@example.org>',
    });
    return desk;
  }

  test('is shown no priority, keyword, assignee, trust or quoted history anywhere', async () => {
    const receiver = await startReceiver();
    const desk = await afterStaffWork(`${receiver.settings}\nuser = "${alice}"`);
    const person = await signedIn(desk, alice);
    const page = await person.open('/issue1');
    const entry = page.all('article').at(-1).attribs.id;
    const sights = {
      page: page.html,
      list: (await person.open('/')).html,
      download: await (await person.request(`/issue1/messages/${entry}`)).text(),
      json: JSON.stringify(await desk.show('issue1', '--as', alice)),
      command: (await desk.run('issue', 'show', 'issue1', '--full', '--as', alice)).stdout,
      commandList: (await desk.run('issue', 'list', '--as', alice)).stdout,
      mail: (await desk.sentTo(alice)).map(({ raw }) => raw).join(''),
      events: JSON.stringify(receiver.calls.map(({ event }) => event)),
    };
    for (const [place, text] of Object.entries(sights)) expect.soft(text, place).not.toMatch(SECRETS);
    for (const place of ['page', 'download', 'json', 'command', 'mail', 'events'])
      expect(sights[place], place).toContain('We are on it.');
    expect(page.all('article')).toHaveLength(2);
    expect(await desk.sentTo(alice)).toMatchObject([
      {},
      { text: expect.stringContaining('is now: being tested') },
    ]);
    expect((await (await signedIn(desk, 'sam')).open('/issue1')).text).toMatch(/gossip[^]*difficult/);
  });

  test('learns nothing of them from a filter or a guide', async () => {
    const desk = await afterStaffWork();
    const [customer, staff] = [await signedIn(desk, alice), await signedIn(desk, 'sam')];
    for (const query of [
      'priority=urgent',
      'priority=-wish',
      'keyword=difficult',
      'assignedto=sue',
      'nosy=sue',
    ]) {
      expect((await staff.open(`/?${query}`)).items, query).toEqual(['issue1']);
      expect((await customer.open(`/?${query}`)).text, query).toContain('0 requests');
    }
    for (const query of ['status=testing', 'nosy=me', 'creator=me', 'q=payroll'])
      expect((await customer.open(`/?${query}`)).items, query).toEqual(['issue1']);
    await desk.send({ subject: 'help', text: '' });
    expect((await desk.lastTo(alice)).text).not.toMatch(/priority|keyword/);
  });

  test('is shown of an answer below a quotation only what the item already says', async () => {
    const desk = await helpDesk();
    const text = [
      'On Mon, 4 May 2026 at 10:02, Sue wrote:',
      '> It smokes.',
      '',
      'Open a window.',
      '',
      '> Some gossip.',
      '> keyword: difficult',
      '',
      'And wait.',
    ].join('\n');
    await desk.proved(sam, { text, inReplyTo: '<payroll@example.org>' });
    expect((await desk.lastTo(alice)).text).toMatch(
      /^On Mon.*\n> It smokes\.\n\nOpen a window\.\n\nAnd wait\.\n/,
    );
    expect((await desk.lastMessage()).fullText).toBe(text);

    await desk.proved(sam, {
      text: `Type this:\n\n> reboot\n\nThat is all.\n\n${quotation}`,
      inReplyTo: '<payroll@example.org>',
    });
    expect((await desk.lastMessage()).text).toBe('Type this:\n\n> reboot\n\nThat is all.');
  });
});

test("staff's answer inside the customer's mail reaches them, and a colleague's mail below it does not", async () => {
  const desk = await helpDesk();
  const block = (from: string, text: string) =>
    `From: ${from}\nSent: Monday, May 4, 2026 9:00 AM\nTo: Sam\nSubject: Payroll\n\n${text}`;
  const text = `See below.\n\n${block(alice, 'It smokes.\n[Sam] Open a window.')}\n\n${block(sue, 'Some gossip.')}`;
  expect(await desk.proved(sam, { text, inReplyTo: '<payroll@example.org>' })).toContain(
    'customers are not shown',
  );
  expect((await desk.lastTo(alice)).text).toContain('Open a window.');
  expect((await desk.lastTo(alice)).text).not.toMatch(SECRETS);
});

test('a role that sees only the status can neither read, search nor guess the rest', async () => {
  const postern = await start(
    '[roles.Board]\npermissions = ["Web Access", { name = "Access", properties = ["status"] }, { name = "Edit", properties = ["messages"] }]',
  );
  await postern.addUser(bob, 'Board');
  await postern.send({ subject: 'Printer [priority=urgent]', files: [{ name: 'a.txt', content: 'a' }] });
  const person = await signedIn(postern, 'bob');
  expect((await person.open('/issue1')).html).not.toMatch(/Printer|smokes|a\.txt|urgent/);
  expect((await person.open('/file1')).status).toBe(404);
  for (const word of ['printer', 'smokes']) expect((await person.open(`/?q=${word}`)).items).toEqual([]);
  expect((await person.open('/mail')).status).toBe(404);
  expect(await postern.send({ from: bob, subject: '[issue1] [priority=urgent]' })).toMatch(/^550/);
  expect((await postern.run('can', 'bob', 'Access', 'note')).stdout).toMatch(/^no/);
});

describe('a line that looks like a mistyped command', () => {
  test.each([
    '/not she is rude',
    '/notes: rude',
    '*/note* rude',
    '/ntoe rude',
    '\\note rude',
    '/ note rude',
    '/internal rude',
    '/st priority=wish',
    'Done. /set keyword=rude',
    'keyword=rude',
    '/assign sue',
    'Done. /close',
  ])('%s keeps a mail from the customer, and its author is told', async (line) => {
    const desk = await helpDesk();
    expect(await desk.proved(sue, { text: `Hello.\n${line}` })).toContain('mistyped');
    expect(await desk.sentTo(alice)).toHaveLength(1);
    expect((await desk.lastTo(sue)).text).toContain('looks like a command');
  });

  test('is not a path, code, or the way to leave', async () => {
    const desk = await helpDesk();
    const text =
      '/etc/hosts is wrong.\n/net is full\n    /not code\n```\nstatus=resolved\n```\nstatus=200\n// note this\nTo leave, write /set nosy=-me';
    await desk.proved(sue, { text });
    expect((await desk.lastTo(alice)).text).toContain(text);
  });
});

test('the web form takes /set and /note, asks about a mistyped command, and says who is mailed', async () => {
  const desk = await helpDesk();
  const page = await (await signedIn(desk, 'sue')).open('/issue1');
  expect(page.text).toMatch(
    new RegExp(`message will be mailed to ${alice}, sam\\. A note will be mailed to sam\\.`),
  );

  await page.submit('/issue1', { message: '/note Careful.\n/set priority=bug' });
  expect(await desk.show()).toMatchObject({
    priority: 'bug',
    messages: [{}, { text: 'Careful.', internal: true }],
  });
  expect((await page.submit('/issue1', { message: '/set priority' })).status).toBe(400);

  const warned = await page.submit('/issue1', { message: '/not for her' });
  expect(warned.text).toContain('looks like a command');
  expect(await desk.sentTo(alice)).toHaveLength(1);
  await warned.submit('/issue1', { 'as.text': '/not for her' });
  expect((await desk.lastTo(alice)).text).toMatch(/^\/not for her/);
});
