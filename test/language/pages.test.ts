import { readdirSync, readFileSync } from 'node:fs';
import { DomUtils, parseDocument } from 'htmlparser2';
import { describe, expect, test } from 'vitest';
import { outcomes } from '../../src/gateway/verdict.js';
import { english } from '../../src/language/voice.js';
import { say } from '../../src/language/words.js';
import { outboxStates } from '../../src/outgoing/outbox-admin.js';
import { trustLevels } from '../../src/security/trust.js';
import { bypassing, MADE_UP } from '../support/made-up-language.js';
import { alice, bob } from '../support/mail.js';
import { start } from '../support/postern.js';
import { helpdesk, mailedLink, signedIn, visitor } from '../web/visitor.js';
import { madeUpDesk, OWN_WORDS, tourOf } from './page-tour.js';

const READABLE = ['title', 'alt', 'aria-label', 'placeholder'];

/** All that a person can read or hear on a page, except what is marked as code or as another language. */
function readableIn(node): string {
  if (node.type === 'text') return node.data;
  const { name, attribs = {}, children = [] } = node;
  if (name === 'code' || (attribs.lang && name !== 'html')) return ' ';
  return ` ${READABLE.map((each) => attribs[each] ?? '').join(' ')} ${children.map(readableIn).join('')} `;
}

const templates = readdirSync('templates/pages').filter((name) => name.endsWith('.html'));

/** The shipped templates as an operator's, each of which leaves its name where it is rendered. */
const signedTemplates = Object.fromEntries(
  templates.map((name) => {
    const [source, mark] = [readFileSync(`templates/pages/${name}`, 'utf8'), `<!--${name}-->`];
    const isPage = source.startsWith('{% layout');
    return [`own/pages/${name}`, isPage ? source.replace('{% block content %}', `$&${mark}`) : source + mark];
  }),
);

test('no page has a word of ours that bypasses the catalogue', { timeout: 180_000 }, async () => {
  const desk = await madeUpDesk(signedTemplates);
  const unrendered = new Set(templates);
  for await (const { reader, page } of tourOf(desk)) {
    const place = `${page.link} for ${reader}`;
    // Mails' references and keys' fingerprints mix letters and digits.
    const text = readableIn(parseDocument(page.html)).replace(/\b(?:\d[\da-v]{16}|[\dA-F]{40})\b/g, '');
    expect
      .soft(bypassing(text, [...OWN_WORDS, 'names' in page ? String(page.names) : '']), place)
      .toEqual([]);
    expect.soft(page.html, place).toContain(`<html lang="${MADE_UP}" dir="rtl">`);
    for (const [, name] of page.html.matchAll(/<!--([\w.-]+)-->/g)) unrendered.delete(name);
  }
  expect([...unrendered]).toEqual([]);
});

test('no branch of a template has a word of its own, whether or not the tour takes it', () => {
  for (const name of templates) {
    const source = readFileSync(`templates/pages/${name}`, 'utf8');
    const markup = source.replace(
      /{% comment %}.*?{% endcomment -?%}|{% capture href %}.*?{% endcapture -?%}|{%.*?%}|{{.*?}}/gs,
      ' ',
    );
    expect.soft(bypassing(readableIn(parseDocument(markup))), name).toEqual([]);
    expect.soft(source.match(/ (?:value|name|class)="[^"]*\| t\b/g), name).toBeNull();
    expect.soft(source.match(/(?:default|label|heading|Hint): '[^']*[ A-Z][^']*'/g), name).toBeNull();
  }
});

test('the style sheet writes no text, and knows no left or right in its boxes', () => {
  const css = readFileSync('templates/pages/style.css', 'utf8');
  expect(css.match(/[\s{]content: (?!'';)[^;]*|(?:margin|padding|border)-(?:left|right)/g)).toBeNull();
});

test('every outcome, state and level of trust has its message', () => {
  const keys = [
    ...outcomes.map((name) => `page-outcome-is-${name}`),
    ...outboxStates.map((name) => `page-row-is-${name}`),
    ...trustLevels.flatMap((name) => [`page-trust-word-${name}`, `page-trust-why-${name}`]),
  ];
  expect(keys.filter((key) => english(say(key)) === key)).toEqual([]);
});

test('a customer reads labels, and no names, commands, designators or arrows', async () => {
  const desk = await start(`${helpdesk}[web]\npublic_url = "http://127.0.0.1"`);
  await desk.send({ subject: 'Payroll' });
  await desk.addUser(bob, 'User');
  await desk.json('issue', 'set', '1', 'status=need-eg', `nosy=+bob`);
  await desk.json('issue', 'set', '1', 'status=done-cbb', 'assignedto=admin');
  const person = await signedIn(desk, alice);
  const item = await person.open('/issue1');
  expect(item.text).toContain('Payroll request 1');
  expect(item.text).toContain('status: done for now, instead of waiting for an example');

  const unsubscribe = /\/unsubscribe\/[^>\s]+/.exec((await desk.sent()).map(({ raw }) => raw).join())![0];
  const paths = ['/', '/?nosy=me', '/?creator=me', '/new', '/account', '/issue9', unsubscribe];
  const pages = [item, await item.submit('/unfollow')];
  for (const path of paths) pages.push(await person.open(path));
  for (const { link, html } of pages) {
    const text = readableIn(parseDocument(html.replace(/<\/?code>| lang="en"/g, '')));
    const jargon = /issue|\bitems?\b|nosy|assignedto|need-eg|done-cbb|trust|-key|domain|\/set|\/note|→/gi;
    expect.soft(text.match(jargon), link).toBeNull();
  }
});

describe('choosing the language', () => {
  const files = {
    'own/languages/it.ftl': 'language-name = Italiano\npage-sign-in = Accedi\nformat-day = %d/%m/%Y',
    'own/languages/pt-BR.ftl': 'page-sign-in = Entrar',
    'own/languages/nl.ftl': 'language-name = Nederlands',
  };
  const settings = `${helpdesk}templates = "own"\nlanguages = ["it", "pt-BR"]\n`;
  const accepting = (languages: string) => ({ headers: { 'Accept-Language': languages } });
  const languageOf = ({ headers }) => headers.get('content-language');

  test("a visitor gets the offered language that the browser likes best, or else the tracker's", async () => {
    const person = visitor(await start(settings, { files }));
    const expected = {
      'it-CH, en;q=0.5': 'it',
      'en;q=0.4, IT;q=0.9': 'it',
      'nl, pt;q=0.8': 'pt-BR',
      nl: 'en',
      'it;q=0': 'en',
      'it-CH, it;q=0, pt;q=0.1': 'pt-BR',
      'en;q=0, *': 'it',
      '*': 'en',
      '': 'en',
      ';;q=,"<b>,-,__proto__;q=x': 'en',
    };
    for (const [header, tag] of Object.entries(expected))
      expect.soft(languageOf(await person.open('/login', accepting(header))), header).toBe(tag);

    const page = await person.open('/login', accepting('it'));
    expect(page.html).toContain('<html lang="it" dir="ltr">');
    expect(page.text).toContain('Accedi');
    expect(page.headers.get('vary')).toBe('Accept-Language');
    for (const path of ['/issue1', '/unsubscribe/none', '/%00'])
      expect(languageOf(await person.open(path, accepting('it'))), path).toBe('it');
  });

  test('a page that cannot reach the database speaks the language of the browser, and the API English', async () => {
    const desk = await start(settings, {
      files: {
        ...files,
        'own/languages/it.ftl':
          'reason-misconfigured = Guasto\npage-no-database = Guasto\nreason-unauthenticated = Chi sei',
      },
    });
    const person = await signedIn(desk, 'admin');
    expect(await (await person.request('/api/v1/items', accepting('it'))).text()).not.toContain('Chi sei');
    await desk.sql('alter table sessions rename to gone');
    const page = await person.open('/', accepting('it'));
    await desk.sql('alter table gone rename to sessions');
    expect([page.status, page.text]).toEqual([503, expect.stringContaining('Guasto')]);
  });

  test('a user chooses among all languages, and the choice beats the browser until it is taken back', async () => {
    const desk = await start(settings, { files });
    await desk.send();
    const person = await signedIn(desk, alice);
    const account = await person.open('/account');
    const options = account.all('option').map((each) => [each.attribs.lang, DomUtils.textContent(each)]);
    expect(options).toEqual(
      expect.arrayContaining([
        [undefined, 'automatic'],
        ['en', 'English'],
        ['nl', 'Nederlands'],
        ['pt-BR', 'português (Brasil)'],
      ]),
    );

    const saved = await account.submit('/details', { language: 'nl' });
    expect(saved.fields('/details').language).toBe('nl');
    expect(languageOf(await person.open('/', accepting('it')))).toBe('nl');
    // This page was loaded before the choice, and its menu is left alone.
    await account.submit('/details', { name: 'Alice Ash' });
    expect(await desk.json('user', 'show', alice)).toMatchObject({ name: 'Alice Ash', language: 'nl' });

    const refused = await saved.submit('/details', { language: 'xx', address: bob });
    expect([refused.status, refused.fields('/details').address]).toEqual([400, bob]);
    const drafted = await saved.submit('/issue1/unfollow', { language: 'it' });
    expect(drafted.fields('/details')).toMatchObject({ language: 'it', 'was.language': 'nl' });

    await saved.submit('/details', { language: '' });
    expect(languageOf(await person.open('/', accepting('it')))).toBe('it');
  });

  test("an admin sets a user's language, and their own pages stay as they were", async () => {
    const desk = await start(settings, { files });
    await desk.addUser(bob, 'User');
    const page = await (await signedIn(desk, 'admin')).open('/users/bob');
    expect(languageOf(await page.submit('/details', { language: 'it' }))).toBe('en');
    const person = visitor(desk);
    await (await person.open('/login')).submit('/login', { address: bob });
    expect(languageOf(await (await person.open(await mailedLink(desk))).submit('/login/'))).toBe('it');
  });

  test("a day is shown in the reader's format in any time zone, and edited as it is stored", async () => {
    const toml = `${settings}time_zone = "America/Lima"\n[classes.issue.properties]\ndue = { type = "date" }`;
    const desk = await start(toml, { files });
    await desk.send();
    await desk.json('issue', 'set', '1', 'due=2031-03-01');
    const page = await (await signedIn(desk, 'admin')).open('/issue1', accepting('it'));
    expect(page.text.match(/01\/03\/2031/g)).toHaveLength(2);
    expect(page.fields('/issue1').due).toBe('2031-03-01');
  });
});

test("from right to left, a visitor still sees the tracker's address and no other", async () => {
  const desk = await madeUpDesk();
  const { html } = await visitor(desk).open('/notice1');
  expect(html).toContain('\u2068tracker@localhost\u2069');
  expect(html).toContain('\u2068alice@…\u2069');
  expect(html).not.toContain(alice);
});

test("hostile text stays text, in a value and in an operator's message", async () => {
  const hostile = `"'><script>x</script><a href="//evil.example" onclick="x">{{ csrf }}`;
  const written = hostile.replace('{{ csrf }}', '{ "{{" } csrf { "}}" }');
  const keys = ['page-conversation', 'page-picture', 'label-status', 'label-status-unread', 'format-time'];
  const catalogue = [...keys.map((key) => `${key} = ${written}`), `page-submit = { "<script>" }`].join('\n');
  const desk = await start(`${helpdesk}templates = "own"`, { files: { 'own/languages/en.ftl': catalogue } });
  await desk.send({
    subject: hostile,
    entity: 'Content-Type: text/html\n\n<p>Look:</p><img src="https://pictures.example/a.png">\n',
  });
  const person = await signedIn(desk, 'admin');
  const item = await person.open('/issue1');
  const pages = [
    item,
    await item.submit('/redact', { 'redact.text': '<script>x</script>' }),
    await person.open(`/?${new URLSearchParams({ sort: hostile, [hostile]: 'x', keyword: hostile })}`),
  ];
  for (const { link, all, text } of pages) {
    expect(all('script'), link).toEqual([]);
    expect(all('a').filter(({ attribs }) => attribs.onclick)).toEqual([]);
    expect(text).toContain('<script>x</script>');
  }
  expect(item.all('section')[0].attribs).toEqual({ class: 'conversation', 'aria-label': hostile });
});
