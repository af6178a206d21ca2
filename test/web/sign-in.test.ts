import { expect, test } from 'vitest';
import { alice, bob, eve } from '../support/mail.js';
import { setUp, start } from '../support/postern.js';
import { queueMails, scriptedRelay } from '../support/relay.js';
import { mailedLink, type Postern, signedIn, visitor } from './visitor.js';

const ask = async (postern: Postern, address: string, headers = {}) =>
  (await visitor(postern).open('/login')).submit('/login', { address }, headers);

test('a mailed link survives a scanner, signs in once at domain trust, and leads back to the issue', async () => {
  const postern = await start();
  await postern.send();
  const person = visitor(postern);
  const login = await person.open('/login', { headers: { referer: `${postern.web}/issue1` } });
  await login.submit('/login', { address: 'Alice@Example.org' });
  const link = await mailedLink(postern);
  expect(link).toContain(postern.web);

  const scanner = visitor(postern);
  const scanned = await scanner.open(link);
  expect((await scanner.open('/issue1')).status).toBe(404);

  const issue = await (await person.open(link)).submit('/login/');
  expect(issue.link).toBe('/issue1');
  await issue.submit('/issue1', { message: 'It is worse now.' });
  expect((await postern.show()).journal.at(-1)).toMatchObject({ author: alice, via: 'web', trust: 'domain' });
  expect((await scanned.submit('/login/')).status).toBe(410);
});

test('of many who use one link at once, one is signed in', async () => {
  const postern = await start();
  const { url } = await postern.json('user', 'login-link', 'admin');
  const pages = await Promise.all([1, 2, 3, 4].map(() => visitor(postern).open(url)));
  const answers = await Promise.all(pages.map((page) => page.submit('/login/')));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 410, 410, 410]);
});

test('no token lies readable in the database or the log, and links and sessions expire', async () => {
  const postern = await start('[log]\nlevel = "debug"');
  await postern.addUser(alice);
  await ask(postern, alice);
  const link = await mailedLink(postern);
  const person = await signedIn(postern, 'alice');
  const page = await visitor(postern).open(link);

  const [{ dump }] = await postern.sql(
    `select schema_to_xml(current_schema, false, false, '')::text as dump`,
  );
  expect(dump).toContain(alice);
  for (const token of [link.split('/').at(-1)!, person.cookies.get('postern_session')!])
    expect(dump + JSON.stringify(postern.log())).not.toContain(token);

  await postern.sql('update sign_in_links set expires = now(); update sessions set expires = now()');
  expect((await page.submit('/login/')).status).toBe(410);
  expect((await person.open('/account')).status).toBe(403);
});

test('links and cookies follow the public URL, whatever a request claims', async () => {
  const postern = await start('[web]\npublic_url = "https://tracker.example.org/desk/"');
  await postern.addUser(alice);
  await ask(postern, alice, { 'x-forwarded-host': 'elsewhere.example' });
  const link = await mailedLink(postern);
  expect(link).toMatch(/^https:\/\/tracker\.example\.org\/desk\/login\//);

  const person = visitor(postern);
  const body = new URLSearchParams(
    (await person.open(link)).fields('/desk/login/') as Record<string, string>,
  );
  const { headers } = await person.request(link, { method: 'POST', body });
  expect(headers.get('location')).toBe('/desk/?view=open');
  expect(headers.get('set-cookie')).toMatch(
    /^__Host-postern_session=\w{64};.*HttpOnly; Secure; SameSite=Lax/,
  );
});

test('signing in never leads to another site', async () => {
  const postern = await start();
  await postern.addUser(alice);
  const person = visitor(postern);
  await (await person.open('/login')).submit('/login', { address: alice, next: '//elsewhere.example/' });
  expect((await (await person.open(await mailedLink(postern))).submit('/login/')).link).toBe('/?view=open');
});

test('neither the answer nor the limit tells who has an account', async () => {
  const postern = await start(
    '[limits]\nanswers_per_hour = 2\n[roles.MailOnly]\npermissions = ["Access", "Edit"]',
  );
  await postern.addUser(alice);
  await postern.addUser(bob, 'MailOnly');
  const answersFor = async (address: string) => {
    const pages = [await ask(postern, address), await ask(postern, address), await ask(postern, address)];
    return pages.map(({ status, text }) => ({ status, text }));
  };
  const known = await answersFor(alice);
  expect(known.map(({ status }) => status)).toEqual([200, 200, 429]);
  expect(await answersFor(bob)).toEqual(known);
  expect(await answersFor(eve)).toEqual(known);
  expect((await postern.sent()).map(({ to }) => to)).toEqual([alice, alice]);

  expect((await postern.run('user', 'login-link', 'bob')).code).toBe(77);
  expect(await postern.send({ from: bob })).toMatch(/^250/);
});

test("strangers can neither use up someone's links nor flood the inbox", async () => {
  const postern = await start('[limits]\nanswers_per_hour = 1\n[web]\ntrusted_proxies = ["127.0.0.1"]');
  await postern.addUser(alice);
  const askFrom = (client: number) => ask(postern, alice, { 'x-forwarded-for': `192.0.2.${client}` });
  for (let client = 1; client <= 6; client++) expect((await askFrom(client)).status).toBe(200);
  expect(await postern.sent()).toHaveLength(3);

  await postern.sql('update sign_in_links set expires = now()');
  await askFrom(7);
  expect(await postern.sent()).toHaveLength(4);
  expect((await (await visitor(postern).open(await mailedLink(postern))).submit('/login/')).link).toBe(
    '/?view=open',
  );
});

test("removing an address ends the user's sessions, and the links that were mailed to it", async () => {
  const postern = await start();
  await postern.addUser(alice);
  const person = await signedIn(postern, 'alice');
  await ask(postern, alice);
  const unused = await visitor(postern).open(await mailedLink(postern));
  await postern.json('user', 'set', 'alice', '--address', bob, '--remove-address', alice);
  await postern.json('user', 'set', 'alice', '--address', alice);
  expect((await person.open('/account')).status).toBe(403);
  expect((await unused.submit('/login/')).status).toBe(410);
});

test('a client is limited, and only a trusted proxy can say who the client is', async () => {
  const from = (client: string) => ({ 'x-forwarded-for': client });
  const postern = await start('[web]\nsign_ins_per_hour = 1');
  expect((await ask(postern, alice, from('192.0.2.1'))).status).toBe(200);
  expect((await ask(postern, bob, from('192.0.2.2'))).status).toBe(429);

  postern.write('postern.toml', '[web]\nsign_ins_per_hour = 1\ntrusted_proxies = ["127.0.0.1"]');
  await postern.reload();
  expect((await ask(postern, bob, from('192.0.2.2'))).status).toBe(200);
  expect((await ask(postern, eve, from('192.0.2.3, 192.0.2.2'))).status).toBe(429);
});

test.each([
  ['retirement', ['retire', 'alice'], 410],
  ['the loss of Web Access', ['set', 'alice', '--no-roles'], 403],
  ['a higher required trust', ['set', 'alice', '--require-trust', 'admin-key'], 403],
])('%s counts from the next request, also for a link that is under way', async (_what, command, status) => {
  const postern = await start();
  await postern.addUser(alice);
  const [person, later] = [visitor(postern), visitor(postern)];
  await ask(postern, alice);
  await (await person.open(await mailedLink(postern))).submit('/login/');
  await ask(postern, alice);
  const unused = await later.open(await mailedLink(postern));
  expect((await person.open('/account')).status).toBe(200);

  await postern.json('user', ...command);
  expect((await person.open('/account')).status).toBe(403);
  expect((await unused.submit('/login/')).status).toBe(status);
});

test('signing out ends the session itself, or all of them', async () => {
  const postern = await start();
  const [first, second, third] = await Promise.all([1, 2, 3].map(() => signedIn(postern, 'admin')));
  const copied = first.cookies.get('postern_session')!;
  const account = await second.open('/account');
  await (await first.open('/account')).submit('/logout');
  first.cookies.set('postern_session', copied);
  expect((await first.open('/account')).status).toBe(403);
  expect((await third.open('/account')).status).toBe(200);

  const body = new URLSearchParams({ _csrf: account.fields('/logout')._csrf as string });
  await second.open('/account/logout', { method: 'POST', body });
  expect((await third.open('/account')).status).toBe(403);
});

test('a visitor registers by confirming the address, and gets the web roles', async () => {
  const postern = await start('[registration]\nweb_roles = ["Developer"]');
  const person = visitor(postern);
  const form = await person.open('/register');
  const refused = await form.submit('/register', { address: 'not an address', name: 'Bob' });
  expect(refused.status).toBe(400);
  const first = await refused.submit('/register', { address: bob });
  const confirmation = await person.open(await mailedLink(postern));
  expect((await postern.run('user', 'show', bob)).code).toBe(66);

  await confirmation.submit('/login/');
  expect(await postern.json('user', 'show', bob)).toMatchObject({ name: 'Bob', roles: ['Developer'] });
  expect((await person.open('/account')).text).toContain(bob);

  const again = await (await visitor(postern).open('/register')).submit('/register', { address: bob });
  expect(again.html).toBe(first.html);
  expect((await postern.sent()).at(-1)!.subject).toBe('Sign in to Postern');
});

test('where anonymous holds nothing, only signing in is open', async () => {
  const postern = await start();
  const person = visitor(postern);
  await (await person.open('/register')).submit('/register', { address: bob });
  const confirmation = await person.open(await mailedLink(postern));

  await postern.json('user', 'set', 'anonymous', '--no-roles');
  const statuses = ['/', '/issue1', '/register', '/login', '/style.css', '/healthz'].map(
    async (path) => (await person.open(path)).status,
  );
  expect(await Promise.all(statuses)).toEqual([403, 403, 403, 200, 200, 200]);
  expect((await confirmation.submit('/login/')).status).toBe(403);
  expect((await postern.run('user', 'show', bob)).code).toBe(66);
});

test('login-link works without the daemon, for admins only, and opens a session at admin-key', async () => {
  const tracker = setUp();
  await tracker.addUser(alice);
  const { stdout } = await tracker.run('user', 'login-link', 'alice');
  expect(stdout).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/login\/\w{64}\n$/);
  expect((await tracker.run('user', 'login-link', 'alice', '--as', 'alice')).code).toBe(77);
  expect((await tracker.run('user', 'login-link', 'anonymous')).code).toBe(77);
  expect((await tracker.run('user', 'login-link', 'nobody')).code).toBe(66);

  const person = visitor(await tracker.serve());
  await (await person.open(stdout.trim())).submit('/login/');
  expect((await person.open('/account')).text).toContain('admin-key');
});

test('signing in leads back to an item, and to nothing that only looks like one', async () => {
  const postern = await start();
  const nextAfter = async (path: string) =>
    (await visitor(postern).open('/login', { headers: { referer: postern.web + path } })).fields('/login')
      .next;
  expect(await nextAfter('/issue1?before=x')).toBe('/issue1');
  expect(await nextAfter('/users/bob2')).toBeUndefined();
});

test('a sign-in link goes out before the mail that has piled up', async () => {
  const relay = await scriptedRelay();
  const postern = await start(`${relay.settings}relay_connections = 1`);
  await postern.addUser(bob);
  await postern.sql(`alter table outbox alter due set default 'infinity'`);
  await queueMails(postern, 300);
  await (await visitor(postern).open('/login')).submit('/login', { address: bob });
  await expect.poll(() => postern.sql('select from outbox')).toHaveLength(301);
  await postern.sql(`update outbox set due = now() - interval '1 hour' + id * interval '1 second'`);
  await expect.poll(() => relay.accepted[0]?.to).toBe(bob);
});

test('signing out everywhere ends unused links, also one that has not been mailed yet', async () => {
  const postern = await start();
  await postern.addUser(alice);
  const account = await (await signedIn(postern, 'alice')).open('/account');
  await ask(postern, alice);
  const links = [await mailedLink(postern), (await postern.json('user', 'login-link', 'alice')).url];
  await postern.sql(`alter table outbox alter due set default 'infinity'`);
  await ask(postern, alice);

  const form = account.all('form').find(({ attribs }) => attribs.action === '/logout')!;
  form.attribs.action = '/account/logout';
  await account.submit(form);
  for (const link of links) expect((await visitor(postern).open(link)).status).toBe(410);
  expect(await postern.sql('select state from outbox order by id')).toEqual([
    { state: 'sent' },
    { state: 'dropped' },
  ]);
});

test.each([
  ['the issue', '/issue1'],
  ['the sign-in page that its link led to', '/login?next=%2Fissue1'],
])('registering from %s leads back to the issue', async (_where, path) => {
  const postern = await start();
  await postern.send();
  const person = visitor(postern);
  const form = await person.open('/register', { headers: { referer: postern.web + path } });
  const refused = await form.submit('/register', { address: 'bob' });
  await refused.submit('/register', { address: bob });
  expect((await (await person.open(await mailedLink(postern))).submit('/login/')).link).toBe('/issue1');
});
