import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { readRules } from '../../src/tracker/rules.js';
import { itemAsSeen } from '../../src/tracker/query/sight.js';
import { helpDesk, sam } from '../support/desk.js';
import { withDkim, dkimRecord } from '../support/dkim.js';
import { startDns } from '../support/dns.js';
import { alice, bob, eve, mail, trustingRelay } from '../support/mail.js';
import { setUp, start } from '../support/postern.js';
import { dial } from '../support/smtp.js';
import { helpdesk, signedIn } from '../web/visitor.js';

const TOKENS = '[outgoing]\nreply_tokens = true\n';
const role = (name: string, ...grants: string[]) =>
  `[roles.${name}]\npermissions = ["Web Access", ${grants.join(', ')}]\n`;
const everyoneHas = (grant: string) =>
  `${role('Known', grant)}[registration]\nemail_roles = ["User", "Known"]\n`;

async function withToken(toml: string) {
  const desk = await helpDesk(TOKENS + toml);
  await desk.send({ from: eve, subject: 'Hello' });
  const to = (await desk.sentTo(sam)).find(({ subject }) => subject.includes('Payroll')).replyTo.value[0]
    .address;
  return {
    ...desk,
    byToken: (text: string) =>
      desk.send({ from: sam, to, subject: 'Re: [issue1] Payroll', text }, { to: [to] }),
  };
}

describe('a reply token', () => {
  test('shows no messages to someone who saw only the title, and there a mistyped note stays one', async () => {
    const desk = await withToken(everyoneHas('{ name = "Access", class = "issue", properties = ["title"] }'));
    expect(await desk.byToken(`/set nosy=+${eve}`)).toMatch(/^550 .*someone new/);
    expect(await desk.byToken('/notes\nShe pays late.')).toMatch(/^250 .*internal note/);
  });

  test('satisfies no grant that tests a user property for a fixed name', async () => {
    const desk = await withToken(
      everyoneHas('{ name = "Access", class = "issue", where = { assignedto = "sam" } }'),
    );
    expect(await desk.byToken('/set assignedto=sam')).toMatch(/^550 .*someone new/);
    expect(await desk.byToken('/set assignedto=sue')).toMatch(/^250 /);
  });

  test('changes no second item by a merge', async () => {
    const desk = await withToken('');
    await desk.send({ subject: 'Payroll again' });
    expect(await desk.byToken('/merge issue3')).toMatch(/^250 .*linked and not merged, as a reply token/);
    expect(await desk.json('issue', 'list')).toHaveLength(3);
  });
});

describe('a merge', () => {
  test('is only a link if two roles together would gain notes by it', async () => {
    const notes = role('Vip', '{ name = "Access", class = "note", where = { keyword = "vip" } }');
    const postern = await start(notes);
    await postern.json('issue', 'create', 'title=One', '-m', 'Between us.', '--note');
    await postern.json('issue', 'create', 'title=Two', 'keyword=vip');
    expect(await postern.json('issue', 'merge', 'issue1', 'issue2')).toMatchObject({ outcome: 'linked' });
  });

  test('takes Moderate, and no Edit', async () => {
    const postern = await start(
      role('Triage', '{ name = "Access", class = "issue" }', '{ name = "Moderate", class = "issue" }'),
    );
    await postern.addUser('tia@example.org', 'Triage');
    await Promise.all([postern.send({ subject: 'One' }), postern.send({ subject: 'Two' })]);
    expect(await postern.json('issue', 'merge', 'issue2', 'issue1', '--as', 'tia')).toMatchObject({
      outcome: 'merged',
    });
  });
});

test('a link to a hidden item leaves no trace on the public one', async () => {
  const postern = await start('[tracker]\npreset = "project"\n[classes.security]\nlike = "issue"');
  await postern.send();
  await postern.json('issue', 'create', '--class', 'security', 'title=Hole');
  const [before, mailed] = [await postern.show('issue1', '--as', alice), await postern.sent()];
  await postern.json('issue', 'merge', 'issue1', 'security1');

  expect(await postern.show('issue1', '--as', alice)).toEqual(before);
  expect((await (await signedIn(postern, alice)).open('/issue1')).html).not.toMatch(/security|linked/);
  expect(await postern.sent()).toHaveLength(mailed.length);
  expect((await postern.show()).journal.at(-1).changes).toMatchObject([{ to: 'linked to security1' }]);
});

test('linked items keep each property that decides who reads them, and staff are told', async () => {
  const watchers = '[classes.issue.properties]\nwatchers = { type = "user", multiple = true }\n';
  const desk = await helpDesk(
    watchers + role('Watcher', '{ name = "Access", class = "issue", where = { watchers = "$userid" } }'),
  );
  await desk.addUser('wes@example.net', 'Watcher');
  await desk.send({ from: bob });
  await desk.json('issue', 'merge', 'issue2', 'issue1');
  const { stderr } = await desk.run('issue', 'set', 'issue1', '--linked', 'watchers=wes', 'status=resolved');
  expect(stderr).toContain('linked items keep their own watchers');
  expect(await desk.show('issue2')).toMatchObject({ watchers: [], status: 'resolved' });
  expect((await (await signedIn(desk, 'sam')).open('/issue1')).text).toMatch(/but keeps its own .*watchers/);
});

test('a signed reply that someone sends on to another of our addresses adds no reader', async () => {
  const dns = await startDns({ 's._domainkey.example.org': dkimRecord });
  const postern =
    await start(`${helpdesk}[authentication]\ntrusted_relays = []\ndns_servers = ["${dns.address}"]
    [addresses."partners@localhost"]\nproperties = { nosy = ["bob"] }`);
  await postern.addUser(bob);
  await postern.send();
  const client = await dial(postern.smtp);
  const reply = (fields) => withDkim(mail({ subject: 'Re: [issue1] Printer is on fire', ...fields }));
  await client.send(reply({}), { to: ['partners@localhost'] });
  expect(await postern.show()).toMatchObject({ nosy: [alice], messages: [{}, { trust: 'domain' }] });
  await client
    .send(reply({ cc: 'partners@localhost' }), { to: ['partners@localhost'] })
    .finally(client.close);
  expect(await postern.show()).toMatchObject({ nosy: [alice, 'bob'] });
});

test('staff are the same people for the queue and for a mail: those who hold Assign there, or read its notes', async () => {
  const edit = ['Access', 'Edit'].map((name) => `{ name = "${name}", class = "issue" }`);
  const postern = await start(
    helpdesk +
      role('Expert', ...edit, '{ name = "Access", class = "note" }') +
      role('Vip', ...edit, '{ name = "Assign", class = "issue", where = { keyword = "vip" } }') +
      trustingRelay,
  );
  await Promise.all([postern.addUser(bob, 'Expert'), postern.addUser(eve, 'Vip')]);
  for (const [index, from] of [bob, eve, eve].entries()) {
    await postern.send({ subject: `Number ${index}` });
    await postern.send({ from, subject: `[issue${index + 1}]` });
  }
  await postern.json('issue', 'set', 'issue3', 'keyword=vip');
  expect(await postern.json('issue', 'list', '--view', 'waiting')).toMatchObject([{ id: 'issue2' }]);
});

test('an item that is cut down for a customer shows nothing hidden as JSON', async () => {
  const rules = await readRules(loadConfig({ config: `${setUp(helpdesk).folder}/postern.toml` }));
  const item = {
    class: 'issue',
    number: 1,
    values: { creator: alice, title: 'Shown', keyword: ['pays-late'] },
  };
  const json = JSON.stringify(itemAsSeen(rules, { username: alice, roles: ['User'] }, item));
  expect(json).toContain('Shown');
  expect(json).not.toContain('pays-late');
});
