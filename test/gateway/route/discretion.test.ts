import { expect, test } from 'vitest';
import { alice, bob, eve, mail, type MailFields, textEntity } from '../../support/mail.js';
import { encryptFile, encryptTo, keyHolder } from '../../support/pgp.js';
import { start } from '../../support/postern.js';

const [bugs, security, list] = ['bugs@example.org', 'security@example.org', 'dev@lists.example.org'];
const docs = 'docs@example.org';
const max = 'max@example.net';

/** Bob is on the security team, and Max is only a maintainer. Eve has opened the public issue1. */
async function project() {
  const postern = await start(
    `[tracker]\naddress = "${bugs}"\npreset = "project"\nannounce_to = ["Maintainer"]\ncopy_to = ["${list}"]\n[addresses."${docs}"]`,
  );
  await postern.addUser(bob, 'Maintainer', 'Security');
  await postern.addUser(max, 'Maintainer');
  await postern.json('tracker-key', 'generate');
  const key = (await postern.run('tracker-key', 'export')).stdout;
  const send = (fields: MailFields) => postern.send({ to: bugs, ...fields }, { to: [fields.to ?? bugs] });
  await send({ from: eve, subject: 'Crash', id: '<crash@example.com>' });
  const before = (await postern.sent()).length;
  const toldOf = async () => new Set((await postern.sent()).slice(before).map(({ to }) => to));
  const reads = async (who: string, id: string) =>
    (await postern.run('issue', 'show', id, '--as', who)).stdout.includes('overflows');
  const armoured = async (plain: string) => (await encryptFile(key, plain, { format: 'armored' })).toString();
  const encrypted = (entity: string) => encryptTo(key, entity);
  return { ...postern, key, hand: postern.send, send, toldOf, reads, encrypted, armoured };
}

const text = 'It overflows.';
const reply = { subject: 'Re: [issue1] Crash', inReplyTo: '<crash@example.com>' };

test.each<[string, MailFields, boolean]>([
  ['to the security address', { to: security }, false],
  ['with the class in its subject', { subject: '[security] Hole' }, false],
  [
    'to the security address, with another class in its subject',
    { to: security, subject: '[issue] Hole' },
    false,
  ],
  ['encrypted', {}, true],
  ['encrypted, in reply to a public issue', reply, true],
  ['to the security address, in reply to a public issue', { ...reply, to: security }, false],
  [
    'to the security address, under the title of a public issue',
    { subject: 'Re: Crash', to: security, from: eve },
    false,
  ],
])('a report %s is for its reporter and the security team alone', async (_name, fields, isEncrypted) => {
  const { send, toldOf, reads, encrypted, addUser } = await project();
  await addUser('dan@example.com', 'User');
  const body = isEncrypted ? { entity: await encrypted(textEntity(text)) } : { text };
  expect(await send({ ...fields, ...body })).toContain('created security1');

  const reporter = fields.from ?? alice;
  for (const who of [reporter, 'bob', 'max', 'dan'])
    expect([await reads(who, 'security1'), await reads(who, 'issue1')], who).toEqual([
      [reporter, 'bob'].includes(who),
      false,
    ]);
  expect(await toldOf()).toEqual(new Set([reporter, bob]));
});

test("a maintainer's encrypted reply to a public issue is a note, and its command acts", async () => {
  const { send, reads, encrypted, json, write, show } = await project();
  const key = await keyHolder(max);
  await json('key', 'add', 'max', write('max.asc', key.armored));
  const entity = await encrypted(await key.sign(textEntity(`/set priority=urgent\n${text}`)));
  expect(await send({ ...reply, from: max, entity })).toMatch(/updated issue1[^]*it came encrypted/);
  expect(await show()).toMatchObject({ priority: 'urgent' });
  expect([await reads('bob', 'issue1'), await reads(eve, 'issue1')]).toEqual([true, false]);
});

const indented = (block: string, prefix: string) => block.replace(/^/gm, prefix);
const html = (body: string) => ({ entity: `Content-Type: text/html\n\n${body}\n` });

test.each<[string, (block: string) => MailFields]>([
  ['below a greeting', (block) => ({ text: `Hi team,\n\n${block}` })],
  ['below a name', (block) => ({ text: `Details follow.\n\nRegards,\nAlice\n\n${block}` })],
  ['above a phone’s line', (block) => ({ text: `${block}\nSent from my phone` })],
  ['above a disclaimer', (block) => ({ text: `${block}\nThis mail is confidential. ACME Ltd.` })],
  ['that is indented', (block) => ({ text: `See:\n\n${indented(block, '    ')}` })],
  ['in a <pre>', (block) => html(`<pre>${block}</pre>`)],
  ['whose lines HTML has joined', (block) => html(`<p>${block}</p>`)],
  ['in a reply to a public issue', (block) => ({ ...reply, text: `Hi,\n${block}\n> It smokes.` })],
])('an encrypted block %s is private, and the security team can read it', async (_name, around) => {
  const { send, toldOf, reads, armoured } = await project();
  expect(await send(around(await armoured(text)))).toContain('created security1');
  expect([await reads('bob', 'security1'), await reads('max', 'security1')]).toEqual([true, false]);
  expect(await toldOf()).toEqual(new Set([alice, bob]));
});

test.each<[string, (block: string) => MailFields, RegExp]>([
  ['quoted', (block) => ({ text: `Look:\n\n${indented(block, '> ')}` }), /It is quoted/],
  ['in a text file', (block) => ({ files: [{ name: 'a.txt', content: `Hi.\n${block}` }] }), /inside a file/],
  [
    'in an attached mail',
    (block) => ({ files: [{ name: 'a.eml', type: 'message/rfc822', content: mail({ text: block }) }] }),
    /inside a file/,
  ],
  ['cut off', (block) => ({ text: `Hi,\n${block.slice(0, -70)}` }), /damaged/],
  ['cut off in a file', (block) => ({ files: [{ name: 'a.asc', content: block.slice(0, -70) }] }), /damaged/],
])(
  'ciphertext that is %s is private, and its sender is told why it stays encrypted',
  async (_name, around, why) => {
    const { send, sent, toldOf, reads, armoured } = await project();
    expect(await send(around(await armoured(text)))).toContain('created security1');
    expect(await reads('bob', 'security1')).toBe(false);
    expect(await toldOf()).toEqual(new Set([alice, bob]));
    const told = (await sent())
      .filter(({ to }) => to === alice)
      .map((each) => each.text.replace(/\s+/g, ' '));
    expect(told.join()).toMatch(why);
  },
);

test('a binary file that is cut off is private, and ciphertext for another key is an ordinary report', async () => {
  const { send, key } = await project();
  const content = (await encryptFile(key, text)).subarray(0, -30);
  expect(await send({ files: [{ name: 'a.gpg', content }] })).toMatch(/created security1[^]*damaged/);
  const example = await encryptFile((await keyHolder(eve)).armored, text, { format: 'armored' });
  expect(await send({ text: `This fails:\n${example}` })).toContain('created issue2');
});

test.each([
  ['In-Reply-To', 'Re: Hole'],
  ['In-Reply-To, under the title of a public issue', 'Re: Crash'],
  ['In-Reply-To, with a public class in the subject', 'Re: [issue] Hole'],
])("a second address's reply that has only %s stays private", async (_name, subject) => {
  const id = 'security2';
  const { send, sent, toldOf, reads } = await project();
  await send({ to: security, subject: 'Hole' });
  const inReplyTo = (await sent()).find(({ to }) => to === alice)!.messageId;
  expect(await send({ from: eve, subject, inReplyTo, text })).toContain(`created ${id}`);
  expect([await reads('bob', id), await reads('max', id)]).toEqual([true, false]);
  expect(await toldOf()).toEqual(new Set([alice, eve, bob]));
});

test('a reply to a private mail does not fall back on the public issue further up its thread', async () => {
  const { send } = await project();
  await send({ ...reply, to: security, id: '<hole@example.org>' });
  const headers = { References: '<crash@example.com> <hole@example.org>' };
  expect(await send({ from: eve, subject: 'Re: Crash', inReplyTo: '<hole@example.org>', headers })).toContain(
    'created security2',
  );
});

test('in a help desk, what stems from a guarded class stays in it, if its sender may write there', async () => {
  const postern = await start(`[tracker]
preset = "helpdesk"
[classes.hr]
like = "issue"
[addresses."hr@localhost"]
class = "hr"
[roles.User]
permissions = [{ name = "Access", where = { creator = "$userid" } }, { name = "Edit", where = { creator = "$userid" } }]`);
  await postern.send({ to: 'hr@localhost', id: '<pay@example.org>' }, { to: ['hr@localhost'] });
  expect(await postern.send({ from: eve, inReplyTo: '<pay@example.org>' })).toContain('created hr2');
  // A hidden item and a missing one must look alike.
  expect(await postern.send({ from: bob, subject: '[hr1] Pay' })).toContain('created hr3');
  expect(await postern.send({ from: bob, subject: '[hr99] Pay' })).toContain('created hr4');
});

const ofIssue = 'bugs+issue1@example.org';

test.each<[string, MailFields, string[][]]>([
  ['the private one first', { to: security, cc: bugs }, [[security, bugs]]],
  ['the public one first', { to: security, cc: bugs }, [[bugs, security]]],
  ['each by itself', { to: bugs, cc: security }, [[bugs], [security]]],
  ['the private one in Bcc', { to: bugs }, [[bugs, security]]],
  ["the public one being an issue's", { to: ofIssue, cc: security }, [[ofIssue], [security]]],
  ['in reply to a public issue', { ...reply, to: bugs, cc: security }, [[bugs, security]]],
])('a report to both addresses, %s, opens one private item', async (_name, fields, envelopes) => {
  for (const isEncrypted of [false, true]) {
    const { hand, sql, sent, toldOf, encrypted } = await project();
    const raw = mail({
      ...fields,
      entity: isEncrypted ? await encrypted(textEntity(text)) : textEntity(text),
    });
    for (const to of envelopes) expect(await hand(raw, { to })).toMatch(/^250 .*security1/);
    expect(await sql('select item, outcome from mails_v1 order by id offset 1')).toEqual([
      { item: 'security1', outcome: 'created' },
      { item: 'security1', outcome: 'duplicate' },
    ]);
    expect(await toldOf()).toEqual(new Set([alice, bob]));
    expect((await sent()).filter(({ to }) => to === alice)).toHaveLength(1);
  }
});

test('a mail to two ordinary addresses opens two items, or one if it is encrypted', async () => {
  const { hand, sql, encrypted } = await project();
  const to = [bugs, docs];
  await hand({ to: bugs, cc: docs }, { to });
  await hand({ to: bugs, cc: docs, entity: await encrypted(textEntity(text)) }, { to });
  const rows = await sql('select item from mails_v1 order by id offset 1');
  expect(rows.map(({ item }) => item)).toEqual(['issue2', 'issue3', 'security1', 'security1']);
});

test('a held copy for the public address stays private when it is released', async () => {
  const { hand, sql, json } = await project();
  await hand({ to: bugs, headers: { 'X-Spam-Flag': 'YES' } }, { to: [bugs, security] });
  const [{ id }] = await sql(`select id from mails_v1 where outcome = 'held' order by id`);
  expect(JSON.stringify(await json('mail', 'retry', id))).toContain('security1');
});

test('all mail about a security item, and the guide asked for there, comes from the security address', async () => {
  const { send, sent, armoured } = await project();
  const before = (await sent()).length;
  await send({ to: security });
  await send({ to: security, subject: 'help', text: '' });
  await send({ text: await armoured(text) });
  const mails = (await sent()).slice(before);
  expect(mails.map(({ from }) => from.value[0].address)).toEqual(Array(5).fill(security));
  const [acknowledgement, guide, ofEncrypted] = mails.filter(({ to }) => to === alice);
  for (const each of [acknowledgement, ofEncrypted]) expect(each.text).toContain(security);
  expect(guide.text).toMatch(/You reach us at security@example\.org/);
});

test('an announcement says that taking the issue needs a signature', async () => {
  const { sent } = await project();
  expect((await sent()).find(({ to }) => to === max)?.text).toContain(
    '"/set assignedto=me" in a signed mail.',
  );
});
