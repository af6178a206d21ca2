/** Which user a person from the provider is, and with which roles. */
import { expect, test } from 'vitest';
import { alice, bob, eve, textEntity } from '../support/mail.js';
import { keyHolder } from '../support/pgp.js';
import { startCompany, usernameOf, verified } from './sign-on.js';
import { mailedLink, type Postern, signedIn, visitor } from './visitor.js';

const refusal = (words: string) => ({ status: 403, username: null, text: expect.stringContaining(words) });
const rolesOf = async (postern: Postern, name: string) => (await postern.json('user', 'show', name)).roles;
const byGroups = { roles_claim: 'groups', roles: { Staff: ['support', 'it'], Admin: ['it'] } };

test('only a verified address makes the first match, and afterwards only the subject counts', async () => {
  const { postern, signOn } = await startCompany();
  await Promise.all([postern.addUser(alice), postern.addUser(bob)]);
  for (const claims of [{}, { email: alice }, { email: alice, email_verified: false }, verified('admin')])
    expect(await signOn('a', claims)).toMatchObject(refusal('no verified mail address'));

  for (const claims of [verified(alice), verified('married@example.org'), verified(bob), {}])
    expect((await signOn('a', claims)).username).toBe('alice');
  expect((await postern.json('user', 'show', 'alice')).addresses).toEqual([alice]);
  expect((await signOn('b', verified(bob))).username).toBe('bob');
});

test('a new holder of an address gets the account only when an admin has unbound it', async () => {
  const { postern, signOn } = await startCompany();
  await postern.addUser(alice);
  const { person } = await signOn('old', verified(alice));
  expect(await signOn('new', verified(alice))).toMatchObject(refusal('another account at the provider'));
  expect((await postern.run('user', 'show', 'alice')).stdout).toContain('old at http://localhost');
  expect((await postern.run('user', 'unbind', 'alice', '--as', 'alice')).code).toBe(77);

  await postern.json('user', 'unbind', 'alice');
  expect(await usernameOf(person)).toBeNull();
  expect((await postern.run('user', 'unbind', 'alice')).stderr).toContain('bound to no account');
  expect((await signOn('new')).username).toBe('alice');
  expect((await signOn('old')).username).toBeNull();

  const page = await (await signedIn(postern, 'admin')).open('/users/alice');
  expect(page.text).toMatch(/new at http:\S+ · last used 20\d\d/);
  expect((await page.submit('/unbind')).text).not.toContain('Single sign-on');
});

test('of two subjects who come at once with one address, one gets the user', async () => {
  const { signOn } = await startCompany();
  const both = await Promise.all(['a', 'b'].map((subject) => signOn(subject, verified(alice))));
  expect(both.map(({ status }) => status).sort()).toEqual([200, 403]);
});

test('a binding ends with the address that the provider gave last, and not with an earlier one', async () => {
  const { postern, signOn } = await startCompany();
  await postern.addUser(alice);
  await postern.json('user', 'set', 'alice', '--address', bob, '--address', eve);
  await signOn('a', verified(bob));
  await signOn('a', verified(eve));
  await postern.json('user', 'set', 'alice', '--remove-address', bob);
  expect((await signOn('a')).username).toBe('alice');
  await postern.json('user', 'set', 'alice', '--remove-address', eve);
  expect((await signOn('a')).username).toBe(eve);
});

test('someone who has only written mail finds their issue, and their address is then proved', async () => {
  const { postern, signOn } = await startCompany();
  await postern.send();
  expect((await (await signOn('a', verified(alice))).person.open('/issue1')).status).toBe(200);
  expect(await postern.sql('select proved from addresses')).toEqual([{ proved: true }]);
});

test.each<[string, (postern: Postern) => Promise<unknown>]>([
  [
    'a key',
    async (postern) => {
      const key = await keyHolder(alice);
      await postern.send({ headers: key.autocrypt(alice), entity: await key.sign(textEntity('Hello')) });
    },
  ],
  [
    'another address',
    (postern) => postern.send().then(() => postern.json('user', 'set', alice, '--address', eve)),
  ],
  ['a role', (postern) => postern.send().then(() => postern.json('user', 'set', alice, '--role', 'Staff'))],
])('a user with %s is not matched by an address that nobody has proved', async (_what, claim) => {
  const { postern, signOn } = await startCompany();
  await claim(postern);
  expect(await signOn('a', verified(alice))).toMatchObject(refusal('has never proved it'));

  const person = visitor(postern);
  await (await person.open('/login')).submit('/login', { address: alice });
  await (await person.open(await mailedLink(postern))).submit('/login/');
  expect((await signOn('a')).username).toBe(alice);
});

test('someone unknown is registered, within the hourly limit', async () => {
  const { postern, signOn } = await startCompany({
    oidc: byGroups,
    rest: { limits: { registrations_per_hour: 1 } },
  });
  expect(await signOn('t', verified('tracker@localhost'))).toMatchObject(
    refusal("the tracker's own address"),
  );
  await signOn('a', verified(alice, { name: 'Alice\n<b>Ames', groups: ['support'] }));
  expect(await postern.json('user', 'show', alice)).toMatchObject({
    name: 'Alice <b>Ames',
    roles: ['User', 'Staff'],
  });
  expect(await signOn('b', verified(bob))).toMatchObject({ status: 429, username: null });
});

test.each([
  [[], null],
  [[{ name: 'Web Registration', trust: 'domain' }], alice],
  [[{ name: 'Web Registration', trust: 'admin-key' }], null],
])(
  'where anonymous holds %j, /register is closed, and sign-on makes the user %s',
  async (grants, username) => {
    const { postern, signOn } = await startCompany({
      rest: { roles: { Anonymous: { permissions: ['Web Access', ...grants] } } },
    });
    expect((await visitor(postern).open('/register')).status).toBe(403);
    expect((await signOn('a', verified(alice))).username).toBe(username);
    expect(await postern.json('user', 'list')).toHaveLength(username ? 3 : 2);
  },
);

test('users who are retired, need more trust or lack Web Access stay out', async () => {
  const { postern, signOn } = await startCompany({
    oidc: byGroups,
    rest: { registration: { web_roles: [] } },
  });
  for (const address of [alice, bob, eve]) await postern.addUser(address);
  await postern.json('user', 'retire', 'alice');
  await postern.json('user', 'set', 'bob', '--require-trust', 'admin-key');
  await postern.json('user', 'set', 'eve', '--no-roles');
  expect(await signOn('a', verified(alice, { groups: ['it'] }))).toMatchObject(refusal('is retired'));
  expect(await signOn('b', verified(bob, { groups: ['it'] }))).toMatchObject(refusal('needs admin-key'));
  expect(await signOn('e', verified(eve))).toMatchObject(refusal('cannot use these pages'));
  expect(await signOn('n', verified('new@example.org'))).toMatchObject(refusal('cannot use these pages'));

  expect(await postern.sql('select username from bindings')).toEqual([{ username: 'eve' }]);
  expect([await rolesOf(postern, 'alice'), await rolesOf(postern, 'bob')]).toEqual([['User'], ['User']]);
  expect(await postern.json('user', 'list', '--search', 'new@')).toEqual([]);
});

test('each sign-on gives and takes the roles of the table, and no others', async () => {
  const { postern, signOn } = await startCompany({
    oidc: { ...byGroups, roles_claim: 'realm_access.roles' },
    rest: { roles: { Billing: { permissions: ['Web Access'] } } },
  });
  await postern.addUser(bob, 'Billing', 'Admin');
  const withGroups = (...roles: string[]) => signOn('b', verified(bob, { realm_access: { roles } }));
  await withGroups('support', 'Admin', 'User');
  expect(await rolesOf(postern, 'bob')).toEqual(['Billing', 'Staff']);
  const { person } = await withGroups('it');
  expect((await person.open('/users')).status).toBe(200);

  await signOn('b', verified(bob));
  expect(await rolesOf(postern, 'bob')).toEqual(['Billing']);
  expect((await person.open('/users')).status).toBe(404);
});

test('roles are taken even if that locks the user out, but not from admin, nor when the list is withheld', async () => {
  const { postern, signOn } = await startCompany({ oidc: byGroups });
  await postern.addUser(bob, 'Staff');
  const overage = { _claim_names: { groups: 'graph' }, _claim_sources: { graph: { endpoint: 'unused' } } };
  expect(await signOn('b', verified(bob, overage))).toMatchObject(refusal('more groups'));
  expect(await rolesOf(postern, 'bob')).toEqual(['Staff']);
  expect(await signOn('b', verified(bob, { groups: [] }))).toMatchObject(refusal('cannot use these pages'));
  expect(await rolesOf(postern, 'bob')).toEqual([]);

  await postern.json('user', 'set', 'admin', '--address', alice);
  expect((await signOn('a', verified(alice))).username).toBe('admin');
  expect(await rolesOf(postern, 'admin')).toEqual(['Admin']);
});

test('bindings go along in a join, an export and a backup, and end with an erasure', async () => {
  const { postern, signOn } = await startCompany();
  await signOn('subject-one', verified(alice));
  await signOn('subject-two', verified(bob));
  await postern.json('user', 'join', bob, alice, '--yes');
  expect((await signOn('subject-two')).username).toBe(alice);
  expect(JSON.parse((await postern.run('user', 'export', alice)).stdout).bindings).toMatchObject([
    { subject: 'subject-one', address: alice },
    { subject: 'subject-two', address: bob },
  ]);

  const before = await postern.sql('select * from bindings order by id');
  await postern.json('db', 'backup', 'backup');
  await postern.stop();
  await postern.sql(`drop schema ${postern.schema} cascade`);
  await postern.json('db', 'restore', 'backup');
  expect(await postern.sql('select * from bindings order by id')).toEqual(before);

  await postern.json('user', 'erase', alice, '--yes');
  expect(await postern.sql('select * from bindings')).toEqual([]);
});
