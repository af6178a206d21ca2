import { expect, test } from 'vitest';
import { ruleRounds } from '../../dist/acts/rules.js';
import { loadConfig } from '../../dist/config/load.js';
import { openDatabase } from '../../dist/store/database.js';
import { readRules } from '../../dist/tracker/rules.js';
import { programOf } from '../support/api.js';
import { whenDone } from '../support/cleanup.js';
import { controlClock, DAY, HOUR } from '../support/clock.js';
import { sam } from '../support/desk.js';
import { alice, bob, type MailFields } from '../support/mail.js';
import { setUp } from '../support/postern.js';

const REMIND = `[rules.remind]
when = "status=need-eg&activity=..-3d"
message = "Are you still there?"
`;
const CLOSE = `[rules.close-stale]
when = "status=need-eg&activity=..-7d"
set = { status = "resolved" }
message = "We are closing this."
`;
const URGENT = `[rules.urgent]
when = "priority=urgent"
tell = ["Staff"]
`;
const RETAIN = `[rules.retain]
when = "activity=..-30d"
delete = true
`;
const head = '[tracker]\npreset = "helpdesk"\nannounce_to = []\nauditors = ["audit.js"]\n';

/** Alice has opened issue1. No daemon runs, so only the test runs the rules. */
async function desk(rules: string, ...values: string[]) {
  const clock = controlClock();
  const files = { 'audit.js': 'export default (event) => globalThis.audit?.(event);' };
  whenDone(() => void delete globalThis.audit);
  const postern = setUp(head + rules, { spawned: false, files });
  await postern.addUser(sam, 'Staff');
  await postern.deliver({ from: alice, subject: 'Payroll', text: 'It is late.' });
  const set = (...words: string[]) => postern.json('issue', 'set', ...words, '--quiet');
  if (values.length > 0) await set('1', ...values);
  let read = (await postern.sent()).length;
  const logged: string[] = [];

  /** Another daemon's rounds, which the test starts one by one. */
  async function daemon() {
    const loaded = await readRules(loadConfig({ config: `${postern.folder}/postern.toml` }, postern.env));
    const warn = (fields, message: string) => void logged.push(`${message}: ${fields.error}`);
    const log = { debug() {}, info() {}, warn, error: warn };
    const tracker = { ...loaded, log, db: await openDatabase(loaded.config) };
    whenDone(() => tracker.db.close());
    const round = ruleRounds(tracker);
    return (signal = new AbortController().signal) => round(signal);
  }

  return {
    ...postern,
    clock,
    set,
    daemon,
    logged,
    rules: async (...flags: string[]) =>
      (await postern.json('rules', 'run', ...flags)).map(({ rule, item }) => `${rule} ${item}`),
    reply: (fields: MailFields = {}) => postern.deliver({ from: alice, subject: '[issue1]', ...fields }),
    acts: async () =>
      (
        await postern.sql(
          `select author || ' ' || item as act from journal_v1 where via = 'rule' order by position`,
        )
      ).map(({ act }) => act.slice(5)),
    finding: async (name: string) =>
      JSON.parse((await postern.run('check', '--json')).stdout).find(({ check }) => check === name),
    async news() {
      const all = await postern.sent();
      return all.slice(read, (read = all.length));
    },
  };
}

test('a reminder comes once and does not put off the closing, and a reply reopens', async () => {
  const { clock, rules, news, show, reply, finding } = await desk(REMIND + CLOSE, 'status=need-eg');
  const { activity } = await show();
  expect(await rules()).toEqual([]);
  clock.pass(3 * DAY + 1);
  expect(await finding('rules.remind')).toMatchObject({ status: 'ok', detail: 'it would touch 1 item now' });
  expect([await rules('--dry-run'), await news()]).toEqual([['remind issue1'], []]);
  expect([await rules(), await rules(), await rules('--dry-run')]).toEqual([['remind issue1'], [], []]);
  expect((await finding('rules.remind')).detail).toBe('it would touch 0 items now');
  expect(await show()).toMatchObject({ status: 'need-eg', nosy: [alice], activity });

  clock.pass(4 * DAY);
  expect(await rules()).toEqual(['close-stale issue1']);
  const [reminder, closing, ...more] = await news();
  expect([reminder.to, closing.to, more]).toEqual([alice, alice, []]);
  expect(closing.text).toMatch(/We are closing this.\n\nWe have closed your request/);
  expect(closing.raw.toString()).not.toContain('admin');
  expect(closing.headers.get('auto-submitted')).toBe('auto-generated');
  expect((await show()).journal.at(-1)).toMatchObject({ author: 'rule close-stale', via: 'rule' });
  expect((await finding('store')).status).toBe('ok');

  await reply({
    subject: `Re: ${closing.subject}`,
    text: 'Sorry.',
    headers: { 'In-Reply-To': closing.messageId },
  });
  expect((await show()).status).toBe('chatting');
});

test('a rule acts again if the item has stopped matching, also between two runs', async () => {
  const { rules, set, clock, reply } = await desk(URGENT + REMIND, 'priority=urgent');
  expect(await rules()).toEqual(['urgent issue1']);
  await reply({ text: 'Any news?' });
  expect(await rules()).toEqual([]);
  await set('1', 'priority=bug');
  await set('1', 'priority=urgent', 'status=need-eg');
  clock.pass(4 * DAY);
  expect(await rules()).toEqual(['urgent issue1', 'remind issue1']);

  await set('1', '--note', '-m', 'A note is no activity.');
  expect(await rules()).toEqual([]);
  await set('1', 'keyword=late');
  clock.pass(4 * DAY);
  expect(await rules()).toEqual(['remind issue1']);
});

test('taking in an item that once did not match repeats nothing', async () => {
  const { rules, set, json, deliver } = await desk(URGENT, 'priority=urgent');
  await rules();
  await deliver({ from: alice, subject: 'Wages', text: 'Where are they?' });
  await set('2', 'priority=bug');
  expect(await json('issue', 'merge', '2', '1')).toMatchObject({ outcome: 'merged' });
  expect([await rules(), await json('issue', 'list', 'priority=urgent')]).toMatchObject([
    [],
    [{ id: 'issue1' }],
  ]);
});

test('editing a rule repeats nothing, and renaming it does', async () => {
  const { rules, write } = await desk(URGENT, 'priority=urgent');
  await rules();
  write('postern.toml', head + URGENT.replace('=urgent', '=urgent,bug'));
  expect(await rules()).toEqual([]);
  write('postern.toml', head + URGENT.replace('.urgent', '.hot'));
  expect(await rules()).toEqual(['hot issue1']);
});

test('tell mails only readers, with what each may see, and the customer learns nothing', async () => {
  const roles =
    '[roles.Board]\npermissions = [{ name = "Access", class = "issue", properties = ["title"] }]\n';
  const tell = URGENT.replace('"Staff"', '"Staff", "Board", "bob", "nobody"');
  const { rules, news, show, addUser, finding } = await desk(tell + roles, 'priority=urgent');
  await addUser(bob, 'User');
  await addUser('chair@example.org', 'Board');
  const before = await show('1', '--as', alice);
  await rules();
  const mails = Object.fromEntries(
    (await news()).map(({ to, subject, text }) => [to, `${subject}\n${text}`]),
  );
  expect(Object.keys(mails).sort()).toEqual(['chair@example.org', sam]);
  expect(mails[sam]).toMatch(/needs the attention of Staff[^]*It is late.[^]*the rule urgent names you/);
  expect(mails['chair@example.org']).toMatch(/Payroll\s+:: rule urgent calls your attention to issue1/);
  expect(mails[sam]).not.toContain('admin');
  expect(mails['chair@example.org']).not.toMatch(/late|Staff|note/);
  expect(await show('1', '--as', alice)).toEqual(before);
  expect((await show()).nosy).toEqual([alice]);
  expect((await finding('rules.urgent')).detail).toContain('tell names nobody, but');
});

test('check and the log say when none of those to be told may see the item', async () => {
  const { addUser, finding, daemon, logged } = await desk(URGENT.replace('Staff', 'bob'), 'priority=urgent');
  await addUser(bob, 'User');
  expect((await finding('rules.urgent')).detail).toContain('nobody in tell may see 1 item, such as issue1');
  await (
    await daemon()
  )();
  expect(logged).toEqual([expect.stringContaining('has told nobody')]);
});

test("a rule's message goes to the list that gets copies", async () => {
  const project = '[tracker]\npreset = "project"\ncopy_to = ["dev@lists.example"]\n';
  const postern = setUp(`${project}[rules.thank]\nwhen = "view=open"\nmessage = "Thank you."`, {
    spawned: false,
  });
  await postern.deliver();
  await postern.json('rules', 'run');
  const copies = (await postern.sent()).filter(({ to }) => to === 'dev@lists.example');
  expect(copies.at(-1)!.text).toMatch(/rule thank[^]*Thank you\.|Thank you\.[^]*rule thank/);
});

test('a time that a rule has set fits its date property', async () => {
  const due = '[classes.issue.properties]\ndue = { type = "date" }\n';
  const { rules, run, show } = await desk(`${due}[rules.due]\nwhen = "due=none"\nset = { due = "+4h" }`);
  await rules();
  expect((await show()).due).toContain('T');
  expect((await run('check')).stdout).not.toContain('postern rename');
});

test('a message and a note are two entries, and the customer gets only the message', async () => {
  const { rules, news, show } = await desk(
    `${URGENT}message = "On it."\nnote = "Call legal."\n`,
    'priority=urgent',
  );
  await rules();
  expect((await show()).messages.slice(1)).toMatchObject([
    { text: 'On it.', internal: false },
    { text: 'Call legal.', internal: true },
  ]);
  expect((await news()).map(({ to, text }) => [to, text!.split('\n')[0]])).toEqual([
    [alice, 'On it.'],
    [sam, 'Call legal.'],
  ]);
});

test('daemons that run at the same time act once on each item', async () => {
  const { daemon, json, acts } = await desk(URGENT, 'priority=urgent');
  for (let count = 0; count < 9; count++) await json('issue', 'create', 'title=More', 'priority=urgent');
  const rounds = [await daemon(), await daemon(), await daemon()];
  await Promise.all(rounds.map((round) => round()));
  const done = await acts();
  expect([done.length, new Set(done).size]).toEqual([10, 10]);
});

test("a daemon's later rounds find what has changed or aged, and need no admin", async () => {
  const { daemon, clock, acts, set, json, sql } = await desk(REMIND + URGENT, 'status=need-eg');
  await json('issue', 'create', 'title=Other');
  clock.pass(3 * DAY - 600);
  const round = await daemon();
  await round();
  await set('2', 'priority=urgent');
  await sql(`update users set retired = true where username = 'admin'`);
  clock.pass(300);
  await round();
  expect(await acts()).toEqual(['urgent issue2']);
  clock.pass(301);
  await round();
  await round();
  expect(await acts()).toEqual(['urgent issue2', 'remind issue1']);
});

test('a round can be stopped between two items, and the next goes on', async () => {
  const { daemon, json, acts } = await desk(URGENT, 'priority=urgent');
  await json('issue', 'create', 'title=More', 'priority=urgent');
  const [round, stopping] = [await daemon(), new AbortController()];
  globalThis.audit = () => stopping.abort();
  expect([await round(stopping.signal), await acts()]).toEqual([true, ['urgent issue1']]);
  expect([await round(), await acts()]).toEqual([false, ['urgent issue1', 'urgent issue2']]);
});

test('the daemon runs the rules when it starts, and the API does on request', async () => {
  const postern = await desk(URGENT, 'priority=urgent');
  const { web } = await postern.serve();
  await expect.poll(postern.acts).toEqual(['urgent issue1']);
  await postern.json('issue', 'create', 'title=More', 'priority=urgent');
  const [admin, staff] = [
    await programOf({ ...postern, web }, 'admin'),
    await programOf({ ...postern, web }, 'sam'),
  ];
  for (const query of ['?dryRun=true', '']) {
    expect((await staff.post(`/rules/run${query}`)).status).toBe(403);
    expect((await admin.post(`/rules/run${query}`)).body).toEqual([{ rule: 'urgent', item: 'issue2' }]);
  }
  expect((await postern.run('rules', 'run')).stdout).toBe('[]\n');
});

test('a mail that arrives while a rule decides wins', async () => {
  const { daemon, clock, reply, acts, show } = await desk(
    CLOSE.replace('status=need-eg&', ''),
    'status=in-progress',
  );
  clock.pass(8 * DAY);
  globalThis.audit = async ({ via }) => void (via === 'rule' && (await reply({ text: 'Wait!' })));
  await (
    await daemon()
  )();
  expect([await acts(), (await show()).status]).toEqual([[], 'in-progress']);
});

test('a mail that arrives while a deletion waits for its turn wins too', async () => {
  const { daemon, clock, reply, sql, show, schema } = await desk(RETAIN);
  clock.pass(31 * DAY);
  const db = await openDatabase({
    database: { url: process.env.TEST_DATABASE_URL, schema, connections: 4 },
    dataDir: '',
  });
  whenDone(() => db.close());
  const round = await daemon();
  const { running } = await db.transaction(async (other) => {
    const [{ pid }] = await other.query(
      `select pg_backend_pid() as pid, pg_advisory_xact_lock(hashtext('postern removal ' || current_schema()))`,
    );
    const running = round();
    await expect
      .poll(() => sql('select from pg_stat_activity where $1 = any (pg_blocking_pids(pid))', [pid]))
      .toHaveLength(1);
    await reply({ text: 'Wait!' });
    return { running };
  });
  await running;
  expect((await show()).messages).toHaveLength(2);
});

test('delete removes an old item from every table, and keeps a young one', async () => {
  const { clock, rules, json, sql, finding } = await desk(URGENT + RETAIN, 'priority=urgent');
  clock.pass(31 * DAY);
  await json('issue', 'create', 'title=Young');
  expect((await finding('rules.retain')).detail).toBe('it would delete 1 item now');
  expect(await rules()).toEqual(['urgent issue1', 'retain issue1']);
  expect(await json('issue', 'list')).toMatchObject([{ id: 'issue2' }]);
  expect(await sql(`select from blobs union all select from rule_marks`)).toEqual([]);
  expect(await sql(`select author from journal where via = 'rule'`)).toEqual([{ author: 'rule retain' }]);
  expect((await finding('store')).status).toBe('ok');
});

test('two rules that undo each other stop, say so, and go on after a person', async () => {
  const flip = (name: string, from: string, to: string) =>
    `[rules.${name}]\nwhen = "priority=${from}"\nset = { priority = "${to}" }\n`;
  const { daemon, acts, logged, finding, set } = await desk(
    flip('up', 'bug', 'urgent') + flip('down', 'urgent', 'bug'),
    'priority=bug',
  );
  const round = await daemon();
  for (let count = 0; count < 4; count++) await round();
  expect(await acts()).toEqual(['up issue1', 'down issue1']);
  expect(logged).toEqual([expect.stringMatching(/^the rule up leaves issue1 alone: no person/)]);
  expect(await finding('rules.up')).toMatchObject({
    status: 'warning',
    detail: expect.stringContaining('issue1'),
  });
  await set('1', 'keyword=seen');
  for (let count = 0; count < 4; count++) await round();
  expect(await acts()).toHaveLength(4);
});

test('time alone brings a rule back ten times in a row', async () => {
  const nag = `[classes.issue.properties]\ndue = { type = "date" }\n[rules.nag]\nwhen = "due=..now"\nset = { due = "+1h" }\n`;
  const { daemon, acts, logged, clock } = await desk(nag, 'due=-1h');
  const round = await daemon();
  for (let count = 0; count < 13; count++) await round().then(() => clock.pass(2 * HOUR));
  expect([(await acts()).length, logged]).toEqual([10, [expect.stringContaining('10 times in a row')]]);
});

test.for([
  ['at once', 60, (count: number) => `Quote ${'x'.repeat(count + 1)}.`, 10],
  ['late, in the same words', 3 * HOUR, () => 'Thank you for writing.', 11],
] as const)(
  'an unmarked responder that answers %s does not keep a rule going',
  async ([, delay, text, most]) => {
    const close = `[rules.close]\nwhen = "status=chatting"\nset = { status = "resolved" }\nmessage = "Closed."\n`;
    const { daemon, acts, reply, clock } = await desk(close, 'status=chatting');
    // Intake itself turns away words that were repeated within two hours of the database's clock.
    clock.set('2020-03-02T09:00Z');
    const round = await daemon();
    for (let count = 0; count < 13; count++) {
      await round();
      clock.pass(delay);
      await reply({ text: text(count) });
    }
    expect(await acts()).toHaveLength(most);
  },
);

test('a refusal stops no other item, is logged once, and is not tried each minute', async () => {
  const gone = `[rules.gone]\nwhen = "creator=carol"\nnote = "Hello"\n`;
  const { daemon, json, acts, logged, clock, finding, rules } = await desk(gone + URGENT, 'priority=urgent');
  await json('issue', 'create', 'title=More', 'priority=urgent');
  const asked: string[] = [];
  globalThis.audit = ({ id, actor }) => {
    asked.push(`${actor.username} ${id}`);
    return id === 'issue1' ? { refuse: 'Not this one' } : undefined;
  };
  const round = await daemon();
  for (let count = 0; count < 3; count++) await round().then(() => clock.pass(60));
  expect([asked, await acts()]).toEqual([['rule urgent issue1', 'rule urgent issue2'], ['urgent issue2']]);
  clock.pass(HOUR);
  await round();
  expect(logged).toEqual([
    expect.stringContaining('rules.gone.when'),
    expect.stringContaining('Not this one'),
  ]);
  expect((await finding('rules.urgent')).detail).toMatch(
    /0 items now; it leaves issue1 alone .*Not this one/,
  );
  expect((await finding('rules.gone')).status).toBe('failed');
  delete globalThis.audit;
  expect(await rules()).toEqual(['urgent issue1']);
});

test('a search can be a when, and a value that is set already is no act', async () => {
  const tag = `[rules.tag]\nwhen = "q=payroll"\nset = { keyword = "+pay", assignedto = "sam" }\n`;
  const { rules, json, show } = await desk(tag);
  await json('issue', 'create', 'title=Payroll too', 'keyword=pay', 'assignedto=sam');
  await json('issue', 'create', 'title=Printer');
  expect([await rules('--dry-run'), await rules()]).toEqual([['tag issue1'], ['tag issue1']]);
  expect(await show()).toMatchObject({ keyword: ['pay'], nosy: [alice, 'sam'] });
});

test.for([
  ['when = "status=unread"', 'needs one of set'],
  ['note = "x"', 'rules.x.when must be'],
  ['when = "colour=red"\nnote = "x"', 'rules.x.when'],
  ['when = "status=unread"\nmessage = " "', 'rules.x.message must be'],
  ['when = "status=unread"\nset = { status = "shut" }', 'Valid values of status'],
  ['when = "status=unread"\nset = { stauts = "resolved" }', 'did you mean "status"'],
  ['when = "status=unread"\nset = { nosy = "+me" }', 'A rule is no user'],
  ['when = "activity=..-7d"\ndelete = true\nnote = "x"', 'no other action'],
  ...[
    'status=resolved',
    'activity=..now',
    'activity=-7d..',
    'creation=..2999-01-01',
    'activity=..-7d,today',
    'activity=-..-7d',
  ].map((when) => [`when = "${when}"\ndelete = true`, 'needs an age']),
  ...['view=mine', 'assignedto=none,-me'].map((when) => [
    `when = "${when}"\nnote = "x"`,
    'a rule is no user',
  ]),
  ['when = "view=open"\nmessage = "/move security"', 'would mail its /move line'],
  ['when = "activity=..-6M"\ndelete = true', 'Not valid'],
])('the configuration is refused: %s', async ([table, complaint]) => {
  const { code, stderr } = await setUp(`[rules.x]\n${table}`).run('rules', 'run');
  expect([code, stderr]).toEqual([78, expect.stringContaining(complaint)]);
});
