import { expect, test } from 'vitest';
import { looksOf } from '../../src/views/plain/fixed-lines.js';
import { writePlain } from '../../src/views/plain/write.js';

const places = {
  classes: new Map([['issue', {}]]),
  root: '/t',
  files: [{ name: 'a (1).png', address: '/t/file7' }],
};
const linksIn = (text: string) =>
  [...writePlain(text, places).matchAll(/<a href="([^"]*)"/g)].map(([, href]) => href);

test.each([
  ['See https://example.com/a?b=1&c=2.', ['https://example.com/a?b=1&amp;c=2']],
  [
    '(https://example.com/a) <https://example.com/b_(c)> www.example.com,',
    ['https://example.com/a', 'https://example.com/b_(c)', 'https://www.example.com'],
  ],
  ['Like Issue12, [issue3]; not bug4, issue5.txt or /var/issue6', ['/t/issue12', '/t/issue3']],
  ['Ask ann+issue1@example.org.', ['mailto:ann+issue1@example.org']],
  [
    '[image: a (1).png (A cat)] [image: b.png] [image: https://example.com/c.png]',
    ['/t/file7', 'https://example.com/c.png'],
  ],
  [
    'https://example.com/aをご覧ください https://example.com/wiki/日本。',
    ['https://example.com/a', 'https://example.com/wiki/日本'],
  ],
  ['npm i lodash@4.17.21, says ann@163.com', ['mailto:ann@163.com']],
  ['javascript:alert(1) https://bank.example@evil.example/', []],
])('the links of %j', (text, links) => expect(linksIn(text)).toEqual(links));

test('text stays text', () => {
  expect(writePlain('<b> https://a.example/"><i>\n```\n</pre>\n```', places)).not.toMatch(
    /<b>|<i>|<\/pre>[^]/,
  );
});

test.each([
  'Traceback (most recent call last):\n  File "a.py", line 3, in main\n    run()\nValueError: no',
  'java.lang.IllegalStateException: no\n\tat org.a.B.run(B.java:12)\n\t... 3 more',
  'TypeError: x is not a function\n    at main (/a/b.js:1:2)\n    at /a/c.js:3:4',
  '2026-05-04 10:02:03 started\nsomething else\nMay  4 10:02:04 host app[1]: stopped',
  '```\nany words\n\nat all\n```',
  'Filesystem      Size  Used Avail\n/dev/vda1        50G   49G  1.0G',
  ' a.txt => b.txt | 0\n 1 file changed',
  'Name\tGrant\nDana\tx',
  '$ make\nmain.c:3:1: error: no',
])('%j is in a fixed font, and the prose around it is not', (block) => {
  const looks = looksOf(
    `I get this at 10:02, look:\n\n${block}\n\nAt first I thought - well, no.`.split('\n'),
  );
  expect(looks).toEqual(['prose', 'prose', ...block.split('\n').map(() => 'fixed'), 'prose', 'prose']);
});

test('a diff shows what it adds and removes', () => {
  const diff = '- a list\n--- a/x\n+++ b/x\n@@ -1,2 +1,2 @@\n same\n-old\n+new\n-- \nAnn';
  expect(looksOf(diff.split('\n')).join(' ')).toBe('prose fixed fixed hunk fixed removed added prose prose');
});
