import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { readRules } from '../../src/tracker/rules.js';
import { itemVariable, loadTemplates } from '../../src/templates/load.js';
import { itemAsSeen } from '../../src/tracker/query/sight.js';
import { alice, bob, eve } from '../support/mail.js';
import { setUp, start } from '../support/postern.js';
import { openToRead, visitor } from '../web/visitor.js';

const overriding = '[tracker]\ntemplates = "own"\n';

const stored = {
  class: 'issue',
  number: 1,
  key: '',
  version: 1,
  confidential: false,
  creation: '',
  activity: '',
  values: {
    title: `<i>"'&`,
    creator: 'anonymous',
    assignedto: 'bob',
    status: 'testing',
    nosy: ['bob', 'eve'],
  },
};

/** Renders one page template for the user `name`, who has these roles. */
async function rendered(source: string, name = 'bob', ...roles: string[]) {
  const { folder } = setUp(overriding, { files: { 'own/pages/test.html': source } });
  const rules = await readRules(loadConfig({ config: join(folder, 'postern.toml') }));
  const item = itemVariable(itemAsSeen(rules, { username: 'admin', roles: ['Admin'] }, stored));
  const explode = () => expect.fail('the other branch was evaluated');
  return loadTemplates(rules, 'pages').render(
    'test.html',
    { rules, actor: { username: name, roles }, voice: rules.languages.voice('insider') },
    { item, explode },
  );
}

test.each([
  ['permission="Edit,Assign"', 'eve', ['User'], 'yes'],
  ['permission="Assign"', 'eve', ['User'], 'no'],
  ['permission="Web Access"', 'eve', ['User'], 'yes'],
  ['permission="Access" class="note"', 'eve', ['User'], 'no'],
  ['permission="Assign" assignedto="$userid" status="testing"', 'bob', [], 'yes'],
  ['permission="Assign" assignedto="$userid" status="testing"', 'eve', [], 'no'],
  ['permission="Assign" assignedto="$userid" status="resolved"', 'bob', [], 'no'],
  ['permission="Assign" status="resolved"', 'eve', ['Developer'], 'yes'],
  ["nosy='$userid'", 'eve', [], 'yes'],
  ['creator="$userid"', 'anonymous', [], 'no'],
])('<require %s> for %s with the roles %j says %s', async (attributes, name, roles, answer) => {
  expect(await rendered(`<require ${attributes}>yes<else>no</require>`, name, ...roles)).toBe(answer);
});

test('require nests, and the branch that fails is not evaluated', async () => {
  const source = `<require status="testing">
  <require permission="Assign">
    {{ explode }}
  <else>
inner
  </require>
<else>
  {{ explode }}
</require>`;
  expect(await rendered(source)).toBe('inner\n');
});

test.each([
  '{{ item.title }}',
  '{{ item.title | escape }}',
  '{{ item.title | split: "x" }}',
  '{% echo item.title %}',
  '{% liquid echo item.title %}',
  '{% cycle item.title, "other" %}',
  '{% assign title = item.title %}{{ title }}',
  '{% capture title %}{{ item.title }}{% endcapture %}{{ title }}',
  '{% capture title %}{% echo item.title %}{% endcapture %}{{ title }}',
  '{% capture nothing %}{% endcapture %}{{ nothing | append: item.title }}',
])('%s escapes, once', async (source) => {
  expect(await rendered(source)).toBe('&lt;i&gt;&quot;&#39;&amp;');
});

test.each([
  ['<require permission="Edit">', 'not closed'],
  ['<require permission="Edit" </require>', 'require'],
  ['<else>', '<else> has no <require>'],
  ['</require>', '</require> has no <require>'],
  ['<require permission="Edit"><else><else></require>', 'second <else>'],
  ['<require permission="Edti"></require>', 'Edit'],
  ['<require asignedto="$userid"></require>', 'assignedto'],
  ['<require permission=Edit></require>', 'name="value"'],
  ['<REQUIRE permission="Edit">secret</REQUIRE>', 'name="value"'],
  ['<require permission="Edit"><else if></require>', '<else>'],
  ['<require status="testing" status="resolved"></require>', 'twice'],
  ['<require class="issue" status="testing"></require>', 'narrow a permission'],
  ['{{ item.title | raw }}', 'raw'],
  ['{% render "missing.html" %}', 'missing.html'],
])('%s is a mistake, named with its file and line', async (mistake, advice) => {
  const failure = await rendered(`<require status="testing">\n</require>\n${mistake}\n`).catch(String);
  expect(failure).toMatch(/test\.html, line 3: /);
  expect(failure).toContain(advice);
});

test.each(['pages/item.html', 'mail/notification.txt'])('a malformed %s stops start-up', async (name) => {
  const tracker = setUp(overriding, { files: { [`own/${name}`]: 'Hello\n<require permission="Edit">' } });
  expect(await tracker.run('serve')).toMatchObject({
    code: 78,
    stderr: expect.stringContaining(`${name}, line 2`),
  });
});

test("in a notification, $userid is the recipient, and a sender's text is no template", async () => {
  const template = '<require creator="$userid">Yours<else>Theirs</require>: {{ entry.text }}';
  const postern = await start(overriding, { files: { 'own/mail/notification.txt': template } });
  await postern.addUser(bob);
  await postern.send({ cc: bob });
  const text = '{{ tracker.address }} <require permission="Edit">&</require>';
  await postern.send({ from: eve, subject: '[issue1]', text });
  const mails = (await postern.sent()).slice(-2).map((mail) => [mail.to, mail.text!.trim()]);
  expect(Object.fromEntries(mails)).toEqual({ [alice]: `Yours: ${text}`, [bob]: `Theirs: ${text}` });
});

test('a reload takes new pages, and keeps the old ones if the new are malformed', async () => {
  const postern = await start(overriding + openToRead, { files: { 'own/pages/list.html': 'first' } });
  for (const [source, shown] of [
    ['second', 'second'],
    ['<else>', 'second'],
  ]) {
    postern.write('own/pages/list.html', source);
    await postern.reload();
    expect((await visitor(postern).open('/')).html).toBe(shown);
  }
});
