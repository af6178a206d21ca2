import { expect, test } from 'vitest';
import { normalizeAddress } from '../../../src/mail/people/addresses.js';
import { mail, read } from '../mails.js';

test.each([
  [' Ann@Example.ORG ', 'ann@example.org'],
  ['jo\u0308rg@Bücher.example', 'jörg@xn--bcher-kva.example'],
  ['"ann"@example.org.', 'ann@example.org'],
  ['root@localhost', 'root@localhost'],
  ['ann', null],
  ['a b@example.org', null],
  ['a@b@example.org', null],
  ['ann\u200b@example.org', null],
  ['ann@bücher.example/x', null],
  [`${'a'.repeat(243)}@example.org`, null],
])('the address %j is spelled %j', (text, address) => {
  expect(normalizeAddress(text)).toBe(address);
});

test.each([
  ['ann@example.org', '', true],
  ['Ann B. Lee <Ann@example.org>', 'Ann B. Lee', true],
  ['"Lee, Ann" <ann@example.org>', 'Lee, Ann', true],
  ['ann@example.org (Ann Lee)', 'Ann Lee', true],
  ['=?utf-8?Q?Lee=2C_=C3=84nn?= <ann@example.org>', 'Lee, Änn', true],
  ['"ann@example.org" <ann@example.org>', 'ann@example.org', true],
  ['Lee, Ann <ann@example.org>', 'Lee, Ann', false],
  ['=?utf-8?Q?Lee,_Ann_(IT)?= <ann@example.org>', 'Lee, Ann (IT)', false],
  ['"Ann Lee <ann@example.org>', 'Ann Lee', false],
  ['Ann Lee <ann@example.org', 'Ann Lee', false],
  ['Ann Lee <<ann@example.org>>', 'Ann Lee', false],
  ['Ann Lee ann@example.org', 'Ann Lee', false],
  ['boss@example.com <ann@example.org>', 'boss@example.com', false],
  ['=?utf-8?Q?Ann_=3Cann=40example.org=3E?=', 'Ann', false],
  ['=?utf-8?Q?=3Cboss=40example.com=3E?= <ann@example.org>', '<boss@example.com>', false],
  ['Team: ann@example.org;', '', false],
  ['ann@example.org, bob@example.com', '', false],
  ['<ann@example.org> <bob@example.com>', expect.any(String), false],
])('From: %s is Ann, named %j; the sole author: %s', (from, name, soleAuthor) => {
  expect(read(mail({ From: from }))).toMatchObject({
    from: { address: 'ann@example.org', name },
    soleAuthor,
  });
});

test('two From headers have no sole author', () => {
  expect(read(`From: bob@example.com\n${mail({})}`).soleAuthor).toBe(false);
});

test('Sender picks among several authors, and stands in for none', () => {
  const sender = { Sender: 'bob@example.com' };
  const bob = { from: { address: 'bob@example.com' }, soleAuthor: false };
  expect(read(mail({ From: 'ann@example.org, bob@example.com', ...sender }))).toMatchObject(bob);
  expect(read(mail({ From: 'undisclosed:;', ...sender }))).toMatchObject(bob);
});

test('Reply-To and Resent-From identify nobody', () => {
  expect(
    read(mail({ From: 'Ann', 'Reply-To': 'a@example.org', 'Resent-From': 'a@example.org' })).from,
  ).toBeNull();
});

test('a list that rewrote From names its author, but From stays', () => {
  const list = {
    'List-Id': 'Help <help.example.net>',
    'List-Post': '<mailto:help@example.net>',
    'Reply-To': 'ann@example.org',
  };
  expect(read(mail({ ...list, From: 'Ann via Help <help@example.net>' }))).toMatchObject({
    from: { address: 'help@example.net' },
    list: {
      names: ['help@example.net', 'help.example.net'],
      originalFrom: { address: 'ann@example.org', name: 'Ann' },
    },
  });
  expect(read(mail({ ...list, From: 'bob@example.com' })).list?.originalFrom).toBeNull();
});
