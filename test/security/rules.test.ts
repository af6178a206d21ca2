import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Security } from '../../src/index.js';

const seeded = { seed: 2525, numRuns: 1000 };
const levels = ['address', 'self-key', 'domain', 'admin-key'] as const;

const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined });
const name = fc.constantFrom('alice', 'bob', 'anonymous');
const className = fc.constantFrom('issue', 'support');
const properties = ['title', 'status', 'nosy'];
const grant = fc.record({
  name: fc.constantFrom('Edit', 'Access'),
  class: maybe(className),
  where: maybe(
    fc.constantFrom(
      { creator: '$userid' },
      { nosy: '$userid' },
      { status: 'testing' },
      { creator: '$userid', status: 'testing' },
    ),
  ),
  properties: maybe(fc.subarray(properties)),
  trust: maybe(fc.constantFrom(...levels)),
});
const grants = fc.array(grant, { maxLength: 5 });
const act = fc.record({
  username: name,
  trust: fc.constantFrom(...levels),
  property: fc.constantFrom(...properties),
  node: fc.record({
    class: className,
    isNew: fc.boolean(),
    values: fc.record({
      creator: name,
      nosy: fc.uniqueArray(name),
      status: fc.constantFrom('unread', 'testing'),
    }),
  }),
});

function securityOf(...roles) {
  const security = new Security();
  for (const permission of ['Edit', 'Access']) security.addPermission({ name: permission });
  roles.forEach((held, index) => {
    security.addRole({ name: `Role ${index}` });
    for (const each of held) security.addPermissionToRole(`Role ${index}`, each);
  });
  return security;
}

function mayEdit({ username, trust, node, property }, ...roles) {
  const actor = { username, trust, roles: roles.map((_role, index) => `Role ${index}`) };
  return securityOf(...roles).hasNodePermission(actor, 'Edit', node, property);
}

test('a grant allows an act exactly when each of its narrowings does', () => {
  fc.assert(
    fc.property(grant, act, (one, { username, trust, property, node }) => {
      const isKnown = username !== 'anonymous' || node.isNew;
      const tests = {
        creator: isKnown && node.values.creator === username,
        nosy: isKnown && node.values.nosy.includes(username),
        status: node.values.status === 'testing',
      };
      const expected =
        one.name === 'Edit' &&
        [undefined, node.class].includes(one.class) &&
        Object.keys(one.where ?? {}).every((key) => tests[key]) &&
        (one.properties ?? properties).includes(property) &&
        levels.indexOf(trust) >= levels.indexOf(one.trust ?? 'address');
      expect(mayEdit({ username, trust, property, node }, [one])).toBe(expected);
    }),
    seeded,
  );
});

test('roles allow what any one of their grants allows, and nothing else', () => {
  fc.assert(
    fc.property(grants, grants, act, (first, second, asked) => {
      expect(mayEdit(asked, first, second)).toBe([...first, ...second].some((one) => mayEdit(asked, [one])));
    }),
    seeded,
  );
});

test('more trust never takes a right away', () => {
  fc.assert(
    fc.property(grants, act, (held, asked) => {
      const answers = levels.map((trust) => mayEdit({ ...asked, trust }, held));
      expect(answers).toEqual(answers.toSorted());
    }),
    seeded,
  );
});

test('a permission on a class holds on every item of it', () => {
  fc.assert(
    fc.property(grants, act, (held, asked) => {
      const actor = { username: asked.username, trust: asked.trust, roles: ['Role 0'] };
      fc.pre(securityOf(held).hasClassPermission(actor, 'Edit', asked.node.class, asked.property));
      expect(mayEdit(asked, held)).toBe(true);
    }),
    seeded,
  );
});

test('a narrowed grant is not a permission on everything, and an unknown role grants nothing', () => {
  const actor = { username: 'alice', roles: ['Role 0', 'Gone'] };
  for (const narrowing of [
    { class: 'issue' },
    { properties: ['title'] },
    { where: { status: 'testing' } },
    { trust: 'domain' },
  ]) {
    expect(securityOf([{ name: 'Edit', ...narrowing }]).hasClassPermission(actor, 'Edit')).toBe(false);
  }
  expect(securityOf(['Edit']).hasClassPermission(actor, 'Edit')).toBe(true);
});

test('only declared permissions go into declared roles', () => {
  const security = securityOf([]);
  expect(() => security.addPermissionToRole('Role 0', 'Edti')).toThrow('no permission "Edti"');
  expect(() => security.addPermissionToRole('Nobody', 'Edit')).toThrow('no role "Nobody"');
  expect(() => security.addRole({ name: 'Role 0' })).toThrow('exists already');
});
