import { expect, test } from 'vitest';
import { alice, bob, eve } from '../support/mail.js';
import { keyHolder } from '../support/pgp.js';
import { start } from '../support/postern.js';
import { expectGone } from '../support/traces.js';
import { mailedLink, type Postern, signedIn, visitor } from './visitor.js';

const home = 'alice@home.example';

type Person = ReturnType<typeof visitor>;

/** A session at `domain` trust. */
async function signedInByMail(postern: Postern, address: string) {
  const person = visitor(postern);
  await (await person.open('/login')).submit('/login', { address });
  await (await person.open(await mailedLink(postern))).submit('/login/');
  return person;
}

/** Posts whether or not the page offers that form. */
async function post(person: Person, path: string, fields = {}) {
  const hidden = (await person.open('/account')).fields('/logout') as Record<string, string>;
  return person.open(path, { method: 'POST', body: new URLSearchParams({ ...hidden, ...fields }) });
}

const ask = (person: Person, address: string) => post(person, '/account/details', { address });

const addressLink = async (postern: Postern) =>
  /http\S+\/account\/addresses\/\w+/.exec((await postern.sent()).at(-1)!.text!)![0];

const addressesOf = async (postern: Postern, name: string) =>
  (await postern.json('user', 'show', name)).addresses;

const keysOf = async (postern: Postern, name: string) =>
  (await postern.json('key', 'list', name)).map(({ trust }) => trust);

test('an address is added by the POST behind its link, once, and the old address is told', async () => {
  const postern = await start();
  await postern.send();
  const person = await signedInByMail(postern, alice);
  expect((await ask(person, 'Alice@Home.example')).text).toContain(`${home} waits for its link`);
  const link = await addressLink(postern);
  const dump = await postern.sql(`select schema_to_xml(current_schema, false, false, '')::text`);
  expect(JSON.stringify(dump)).not.toContain(link.split('/').at(-1));

  const asking = await person.open(link);
  expect(await addressesOf(postern, alice)).toEqual([alice]);
  await asking.submit('/account/addresses/');
  expect(await addressesOf(postern, alice)).toEqual([alice, home]);
  expect((await person.open(link)).status).toBe(410);
  expect((await postern.sent()).at(-1)).toMatchObject({
    to: alice,
    text: expect.stringContaining(`added the address ${home}`),
  });

  await postern.send({ from: home, subject: '[issue1]', text: 'From the sofa.' });
  expect((await postern.show()).messages.at(-1).author).toBe(alice);
});

test('a link that reaches a victim adds nothing, even in a session that the attacker has lent them', async () => {
  const postern = await start();
  await Promise.all([postern.addUser(eve), postern.addUser(alice)]);
  await ask(await signedIn(postern, 'eve'), home);
  const link = await addressLink(postern);

  expect((await visitor(postern).open(link)).text).toContain('another browser');
  for (const name of ['alice', 'eve'])
    expect((await post(await signedIn(postern, name), link)).status).toBe(410);
  expect((await postern.run('user', 'show', home)).code).toBe(66);
});

test("asking tells nobody who has an address, and another user's is never taken over", async () => {
  const postern = await start();
  await Promise.all([postern.addUser(eve), postern.addUser(bob)]);
  const person = await signedIn(postern, 'eve');
  const free = await ask(person, home);
  const taken = await ask(person, bob);
  expect([taken.status, taken.link]).toEqual([free.status, free.link]);
  expect(taken.text).toContain(`${bob} waits for its link`);
  expect((await postern.sent()).map(({ to }) => to)).toEqual([home, bob]);

  const refused = await (await person.open(await addressLink(postern))).submit('/account/addresses/');
  expect(refused.text).toContain('has an account of its own');
  expect(await addressesOf(postern, 'bob')).toEqual([bob]);
});

test('links are limited for each user and for each inbox, and the form keeps what was typed', async () => {
  const postern = await start('[limits]\nanswers_per_hour = 2');
  await Promise.all([postern.addUser(eve), postern.addUser(bob)]);
  const [first, second] = [await signedIn(postern, 'eve'), await signedIn(postern, 'bob')];
  await ask(first, 'victim+1@example.net');
  await ask(first, 'victim+2@example.net');
  expect((await ask(first, 'other@example.net')).status).toBe(429);
  const refused = await ask(second, 'victim+3@example.net');
  expect([refused.status, refused.fields('/account/details').address]).toEqual([429, 'victim+3@example.net']);
  for (const address of ['tracker+issue1@localhost', bob, 'nonsense'])
    expect((await ask(second, address)).status).toBe(400);
  expect(await postern.sent()).toHaveLength(2);
});

test('a link expires, and ends with its session', async () => {
  const postern = await start();
  await postern.addUser(alice);
  const person = await signedIn(postern, 'alice');
  await ask(person, home);
  const link = await addressLink(postern);
  await postern.sql('update address_requests set expires = now()');
  expect((await person.open(link)).status).toBe(410);
  expect((await person.open('/account')).text).not.toContain(home);
  await post(person, '/account/logout');
  expect(await postern.sql('select from address_requests')).toEqual([]);
});

test('a user moves their mail and removes the old address, which ends their other sessions', async () => {
  const postern = await start();
  await postern.json('user', 'add', 'alice', '--address', alice, '--address', home);
  const [person, other] = [await signedInByMail(postern, home), await signedInByMail(postern, alice)];
  await (await person.open('/account')).submit('/addresses/first');
  expect(await addressesOf(postern, 'alice')).toEqual([home, alice]);
  expect((await postern.sent()).at(-1)!.to).toBe(alice);

  expect((await post(person, '/account/addresses/remove', { chosen: alice })).status).toBe(200);
  expect((await other.open('/account')).status).toBe(403);
  expect((await post(person, '/account/addresses/remove', { chosen: home })).text).toContain('only address');
  expect(await addressesOf(postern, 'alice')).toEqual([home]);
});

test.each([
  ['an approved key', 'User'],
  ['a role that asks for one', 'Maintainer'],
])('a mailed link cannot change the addresses of an account with %s', async (_what, role) => {
  const postern = await start('[tracker]\npreset = "project"');
  await postern.json('user', 'add', 'alice', '--address', alice, '--address', home);
  const weak = await signedInByMail(postern, home);
  await ask(weak, bob);
  const link = await addressLink(postern);
  await postern.json('user', 'set', 'alice', '--role', role);
  if (role === 'User')
    await postern.json('key', 'add', 'alice', postern.write('key.asc', (await keyHolder(alice)).armored));

  expect((await weak.open('/account')).text).toContain('needs admin-key trust');
  const attempts = [
    await post(weak, link),
    await ask(weak, eve),
    await post(weak, '/account/addresses/first', { chosen: home }),
    await post(weak, '/account/addresses/remove', { chosen: alice }),
  ];
  expect(attempts.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
  await post(await signedIn(postern, 'alice'), '/account/addresses/remove', { chosen: home });
  expect(await addressesOf(postern, 'alice')).toEqual([alice]);
});

test('an uploaded key is pending at any trust, and only a strong session removes it once approved', async () => {
  const postern = await start();
  await postern.addUser(alice);
  const { armored, fingerprint } = await keyHolder(alice);
  const [weak, strong] = [await signedInByMail(postern, alice), await signedIn(postern, 'alice')];
  await (await strong.open('/account')).submit('/account/details', { files: new File([armored], 'key.asc') });
  expect(await keysOf(postern, 'alice')).toEqual(['pending']);
  await (await weak.open('/account')).submit(`/keys/${fingerprint}/remove`);
  expect(await keysOf(postern, 'alice')).toEqual([]);

  await (await weak.open('/account')).submit('/account/details', { key: armored });
  await postern.json('key', 'approve', fingerprint);
  await post(weak, '/account/details', { key: armored });
  expect((await post(weak, `/account/keys/${fingerprint}/remove`)).status).toBe(403);
  expect(await keysOf(postern, 'alice')).toEqual(['admin-key']);
  await (await strong.open('/account')).submit(`/keys/${fingerprint}/remove`);
  expect(await keysOf(postern, 'alice')).toEqual([]);
});

test('a revocation certificate ends a key for good', async () => {
  const postern = await start();
  await postern.addUser(alice);
  const { armored, fingerprint, revocationCertificate } = await keyHolder(alice);
  await postern.json('key', 'add', 'alice', postern.write('key.asc', armored));
  const person = await signedIn(postern, 'alice');
  await post(person, '/account/details', { key: revocationCertificate });
  expect((await post(person, `/account/keys/${fingerprint}/remove`)).status).toBe(400);
  await post(person, '/account/details', { key: armored });
  expect(await keysOf(postern, 'alice')).toEqual(['revoked']);
});

test('what is no public key is refused, and so is a sixth that would wait', async () => {
  const postern = await start();
  await postern.addUser(alice);
  const person = await signedIn(postern, 'alice');
  const junk = await post(person, '/account/details', { key: '<b>no key</b>' });
  expect([junk.status, junk.fields('/account/details').key]).toEqual([400, '<b>no key</b>']);
  const secret = (await keyHolder(alice)).key.armor();
  const exposed = await post(person, '/account/details', { key: secret });
  expect(exposed.text).toContain('holds a private key');
  expect((await post(person, '/account/details', { key: 'x'.repeat(300_000) })).status).toBe(413);

  const statuses = [];
  for (let count = 0; count < 6; count++)
    statuses.push((await post(person, '/account/details', { key: (await keyHolder(alice)).armored })).status);
  expect(statuses).toEqual([200, 200, 200, 200, 200, 400]);
});

test('a corrected name is cleaned, and does not overwrite an admin who came first', async () => {
  const postern = await start();
  await postern.addUser(alice);
  const page = await (await signedIn(postern, 'alice')).open('/account');
  await postern.json('user', 'set', 'alice', '--name', 'Alice Adler');
  const told = await page.submit('/account/details', { name: 'Alice\u202e <Aigner>' });
  expect(told.text).toContain('"Alice Adler" meanwhile');
  await told.submit('/account/details');
  expect((await postern.json('user', 'show', 'alice')).name).toBe('Alice <Aigner>');
});

test('an address that waits is exported, and is erased with the user who asked', async () => {
  const postern = await start();
  await postern.addUser(alice);
  const person = await signedIn(postern, 'alice');
  await ask(person, home);
  await postern.sent();
  const { requestedAddresses, sentToThem } = JSON.parse((await person.open('/account/export')).html);
  expect({ requestedAddresses, sentToThem }).toEqual({
    requestedAddresses: [{ address: home }],
    sentToThem: [],
  });
  await postern.json('user', 'erase', 'alice', '--yes');
  await expectGone(postern, 'alice');
});
