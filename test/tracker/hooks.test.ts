import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { alice, bob } from '../support/mail.js';
import { setUp, start } from '../support/postern.js';

const audited = (source: string, more = '') =>
  start(`[tracker]\nauditors = ["audit.mjs"]\n${more}`, { files: { 'audit.mjs': source } });

test('the example auditor lets only a Manager resolve, by mail and by command', async () => {
  const example = resolve('config/auditors/only-managers-resolve.js');
  const postern = await start(`[tracker]\nauditors = ['${example}']\n[roles.Manager]\npermissions = []`);
  await postern.addUser(bob, 'User', 'Manager');
  await postern.send();
  expect(await postern.send({ subject: '[issue1] [status=resolved]' })).toMatch(
    /^550 .*only a Manager may set resolved/,
  );
  expect(await postern.run('issue', 'set', 'issue1', 'status=resolved')).toMatchObject({ code: 77 });
  expect(await postern.send({ from: bob, subject: '[issue1] [status=resolved]' })).toMatch(/^250/);
});

test('an auditor alters a change by its answer alone', async () => {
  const postern = await audited(`export default (event) => {
    event.after.title = 'tampered';
    if (event.message.text.includes('smokes')) return { set: { priority: 'critical', keyword: ['fire', 'office'] } };
  };`);
  await postern.send();
  expect(await postern.show()).toMatchObject({
    title: 'Printer is on fire',
    priority: 'critical',
    keyword: ['fire', 'office'],
  });
});

test.each([
  ['throws', 'export default () => { throw new Error("boom") }', 'boom'],
  ['never answers', 'export default () => new Promise(() => {})', 'no answer within 1 s'],
  ['sets a bad value', 'export default () => ({ set: { status: "bogus" } })', 'bad value'],
])('a mail whose auditor %s is held, and goes through once that is mended', async (_case, source, cause) => {
  const postern = await audited(source, '[limits]\nauditor_seconds = 1');
  expect(await postern.send()).toMatch(/^250 .*held/);
  const [held] = await postern.json('mail', 'list');
  expect(held).toMatchObject({
    outcome: 'held',
    reason: 'fault',
    from: alice,
    explanation: [expect.stringContaining(cause)],
  });
  expect(await postern.json('user', 'list')).toHaveLength(2);

  postern.write('mended.mjs', 'export default () => {}');
  postern.write('postern.toml', '[tracker]\nauditors = ["mended.mjs"]');
  expect(await postern.json('mail', 'retry', held.id)).toMatchObject({ outcome: 'created', item: 'issue1' });
  expect(await postern.json('mail', 'list')).toMatchObject([
    { id: held.id, outcome: 'created', reason: null },
  ]);
  expect(await postern.run('mail', 'retry', held.id)).toMatchObject({ code: 65 });
});

test('reactors run after a commit only, and their failure undoes nothing', async () => {
  const postern = setUp('[tracker]\nreactors = ["fail.mjs", "note.mjs"]', {
    files: {
      'fail.mjs': 'export default () => { throw new Error("boom") }',
      'note.mjs': `import { appendFileSync } from 'node:fs';
        export default ({ id, actor }) => appendFileSync('events', id + ' ' + actor.username + '\\n');`,
    },
  });
  await postern.deliver({}, '--dry-run');
  await postern.deliver({ subject: 'Bad [status=bogus]' });
  expect(await postern.deliver()).toMatchObject({ outcome: 'created' });
  expect(readFileSync(`${postern.folder}/events`, 'utf8')).toBe(`issue1 ${alice}\n`);
});
