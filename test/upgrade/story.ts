/** Fills a help desk with every kind of row. It runs against the newest release, to record it. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { sam, sue } from '../support/desk.js';
import { alice, bob, eve, mail, provedBy, textEntity, trustingRelay } from '../support/mail.js';
import { encryptTo, keyHolder, protectedEntity } from '../support/pgp.js';
import type { setUp } from '../support/postern.js';
import { png, signedIn, visitor } from '../web/visitor.js';
import { tellFormat2 } from './story-format-2.js';

/** Each stands in one place of the story, so a page or a mail shows which of those places it reveals. */
export const MARKERS =
  /\b(?:smouldering|extinguisher|overdue|invoice|hunter2|espresso|Grüße|stingy|jammed|flickers|lottery|swordfish|whisper|freezer)\b/g;

/** The role that `helpdesk` had in format 1. The upgrade steps say how an operator keeps it. */
const customersSeeAll = `[roles.User]
permissions = [
  "Web Access",
  { name = "Access", class = "issue", where = { creator = "$userid" } },
  { name = "Access", class = "issue", where = { nosy = "$userid" } },
  { name = "Edit", class = "issue", where = { creator = "$userid" }, properties = ["title", "messages", "files"] },
  { name = "Edit", class = "issue", where = { nosy = "$userid" }, properties = ["messages", "files"] },
  { name = "Edit", class = "issue", where = { creator = "$userid" }, properties = ["nosy"], trust = "domain" },
  { name = "Edit", class = "issue", where = { nosy = "$userid" }, properties = ["nosy"], trust = "domain" },
]`;

/** Nothing in the store may be pruned or grow too old, however late the tests run. */
export const settings = (format: number, webhook: string, { paused = false, templates = false } = {}) => `
[tracker]
preset = "helpdesk"
auditors = ["auditor.mjs"]
${templates ? 'templates = "templates"' : ''}
[web]
public_url = "http://tracker.example"
[openpgp]
key_file = "tracker.key"
[outgoing]
paused = ${paused}
${format >= 2 ? 'reply_tokens = true' : ''}
[limits]
raw_days = 0
${trustingRelay}signature_days = 36500
${webhook}
${format === 1 ? customersSeeAll : ''}`;

export const auditor = `export default ({ actor, changes }) => {
  const deferring = changes.some(({ property, to }) => property === 'status' && to === 'deferred');
  if (deferring && !actor.roles.includes('Admin')) return { refuse: 'only an admin may defer' };
};`;

/** Gives what its users still hold afterwards: mail that they sent and got, a cookie, links. */
export async function tellStory(postern: ReturnType<typeof setUp>, format: number, webhook: string) {
  const { json, write } = postern;
  write('postern.toml', settings(format, webhook));
  await json('tracker-key', 'generate');
  const [trackerKey, samsKey] = [(await postern.run('tracker-key', 'export')).stdout, await keyHolder(sam)];
  await json('user', 'add', 'sam', '--address', sam, '--role', 'Staff', '--name', 'Sam');
  await json('user', 'add', 'sue', '--address', sue, '--role', 'Staff', '--require-trust', 'domain');
  await json('key', 'add', 'sam', write('sam.asc', samsKey.armored));
  const daemon = await postern.serve();
  const proved = (from: string, fields) => daemon.send({ from, ...fields, headers: provedBy(from) });

  const first = mail({
    id: '<first@example.org>',
    subject: 'Drucker',
    text: 'Grüße. It is smouldering.',
    files: [{ name: 'smoke.png', type: 'image/png', content: png }],
  });
  await daemon.send(first);
  await json('issue', 'set', 'issue1', 'nosy=+sam,+sue', 'assignedto=sam', 'keyword=vip');
  const signed = mail({
    from: sam,
    subject: '[issue1]',
    entity: await samsKey.sign(textEntity('Get the extinguisher.\n/set priority=urgent')),
  });
  await daemon.send(signed);
  await proved(sue, {
    id: '<note@staff.example>',
    subject: '[issue1]',
    text: '/note Her account is overdue.',
    files: [{ name: 'invoice.txt', type: 'text/plain', content: 'invoice 7' }],
  });

  const bobsKey = await keyHolder(bob);
  const secret = protectedEntity({ Subject: 'Root hole' }, 'The password is hunter2.');
  await daemon.send({
    from: bob,
    subject: '...',
    headers: bobsKey.autocrypt(bob),
    entity: await encryptTo(trackerKey, secret, { signingKeys: bobsKey.key }),
  });
  await daemon.send({
    subject: '[issue1]',
    text: 'My key.',
    headers: (await keyHolder(alice)).autocrypt(alice),
  });
  await daemon.send({ from: eve, subject: '[issue1]' });
  await daemon.send({ subject: 'Re: [issue1] Drucker', headers: { 'Auto-Submitted': 'auto-replied' } });
  await daemon.send({
    from: eve,
    subject: 'More espresso',
    headers: { 'Authentication-Results': 'mx.test; dmarc=fail (p=quarantine) header.from=example.com' },
  });
  await json('user', 'add', 'gone', '--address', 'gone@example.org');
  await json('user', 'retire', 'gone');
  const running = { ...postern, ...daemon };
  const format2 = await tellFormat2(running, samsKey);
  const [customer, admin] = [await signedIn(running, alice), await signedIn(running, 'admin')];
  // A search indexes all that there is so far.
  await admin.open('/?q=smouldering');
  const { url: signInLink } = await json('user', 'login-link', 'sam');
  const sent = await postern.sent();
  // The announcement of a new item has no link to unsubscribe.
  const toSam = sent.filter(
    ({ to, subject, headers }) =>
      to === sam && subject.includes('[issue1]') && headers.get('list')?.unsubscribe,
  );

  // From here on, all outgoing mail and events stay in the outbox.
  write('postern.toml', settings(format, webhook, { paused: true }));
  await daemon.reload();
  await proved(sam, { subject: '[issue1]', text: 'The extinguisher is on its way.\n/set status=testing' });
  await proved(sue, { subject: '[issue1]', text: '/note Still overdue.' });
  await json('issue', 'set', 'issue2', 'nosy=+sam,+sue', '-m', 'Is it hunter2 everywhere?');
  const [toner] = /issue\d+/.exec(await daemon.send({ subject: 'Toner', text: 'Empty.' }))!;
  await daemon.send({ text: 'To both.' }, { to: ['tracker+issue1@localhost', 'tracker+issue2@localhost'] });
  await daemon.send({ from: bob, subject: 'help' });
  await (await visitor(daemon).open('/login')).submit('/login', { address: alice });
  await (await visitor(daemon).open('/register')).submit('/register', { address: 'new@example.org' });
  await daemon.stop();

  // A daemon that starts reminds the three moderators of held mail.
  const restarted = await postern.serve();
  await expect
    .poll(() => postern.sql(`select from outbox where content ->> 'template' = 'held'`))
    .toHaveLength(3);
  // The highest numbers are those of a deleted item and its file, so no row that is shown tells what comes next.
  const [deleted] = /issue\d+/.exec(
    await restarted.send({ subject: 'Oops', files: [{ name: 'oops.txt', content: 'oops' }] }),
  )!;
  const [{ id: deletedFile }] = (await postern.show(deleted)).files;
  await json('issue', 'delete', deleted);
  await restarted.stop();
  await json('issue', 'set', toner, '-m', 'With no daemon running, this waits to be indexed.');

  return {
    ...format2,
    highest: { issue: deleted, file: deletedFile },
    first,
    signed,
    cookies: { alice: [...customer.cookies], admin: [...admin.cookies] },
    signInLink,
    notificationId: toSam.find(({ subject }) => !subject.includes('[note]')).messageId,
    noteNotificationId: toSam.find(({ subject }) => subject.includes('[note]')).messageId,
    unsubscribeLink: toSam[0].headers.get('list').unsubscribe.url,
    trackerKey,
    keyFile: readFileSync(`${postern.folder}/tracker.key`, 'utf8'),
  };
}
