import { expect, test } from 'vitest';
import { alice, bob, crlf } from '../support/mail.js';
import { start } from '../support/postern.js';
import { openToRead, png, signedIn, visitor } from './visitor.js';

test('what a sender writes stays text on every page', async () => {
  const postern = await start();
  const markup = `'><x-mark a='{{ 7 | times: 7 }}'><require permission='Edit'>`;
  await postern.send({
    from: `"${markup}" <${alice}>`,
    subject: `"${markup}`,
    text: `${markup}\n/set keyword="${markup}`,
    files: [{ name: markup, content: 'x' }],
  });
  await postern.send({
    subject: '[issue1]',
    entity: crlf('Content-Type: text/html\n\n<x-mark>Bold</x-mark>'),
  });
  const admin = await signedIn(postern, 'admin');
  const [{ id }] = await postern.json('mail', 'list');
  const typed = encodeURIComponent(`"${markup}`);
  for (const path of [
    '/',
    `/?q=${typed}&keyword=${typed}`,
    '/issue1',
    '/mail',
    `/mail/${id}`,
    '/users',
    `/users/${alice}`,
  ]) {
    const page = await admin.open(path);
    expect(page.text, path).toContain(markup);
    expect(page.all('x-mark'), path).toEqual([]);
    expect(page.headers.get('content-security-policy')).toContain("default-src 'none'");
  }
  expect((await admin.open('/issue1')).fields('/issue1').title).toBe(`"${markup}`);
});

test('only a true raster picture is shown; any other file is a download', async () => {
  const postern = await start(openToRead);
  await postern.send({
    files: [
      { name: 'true.png', type: 'image/png', content: png },
      { name: 'false.png', type: 'image/png', content: '<html>' },
      { name: 'drawing.svg', type: 'image/svg+xml', content: '<svg/>' },
      { name: 'Grüße.html', type: 'text/html', content: '<html>' },
    ],
  });
  const [picture, ...others] = await Promise.all(
    [1, 2, 3, 4].map((n) => visitor(postern).request(`/file${n}`)),
  );
  expect(picture.headers.get('content-type')).toBe('image/png');
  expect(Buffer.from(await picture.arrayBuffer())).toEqual(png);
  for (const { headers } of others) {
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': expect.stringMatching(/^attachment;/),
      'x-content-type-options': 'nosniff',
    });
  }
  expect(others[2].headers.get('content-disposition')).toContain(`UTF-8''Gr%C3%BC%C3%9Fe.html`);
});

test('a form counts only with its own token, and not from another site', async () => {
  const postern = await start();
  await postern.send();
  await postern.addUser(bob);
  const page = await (await signedIn(postern, alice)).open('/issue1');
  const others = (await (await signedIn(postern, 'bob')).open('/issue1')).fields('/issue1')._csrf;
  const message = 'My long text.';
  const refused = [
    await page.submit('/issue1', { message, _csrf: null }),
    await page.submit('/issue1', { message, _csrf: others }),
    await page.submit('/issue1', { message }, { origin: 'https://elsewhere.example' }),
    await page.submit('/issue1', { message }, { origin: 'null' }),
    await page.submit('/issue1', { message }, { 'sec-fetch-site': 'cross-site' }),
    await (await visitor(postern).open('/login')).submit('/login', { address: alice, _csrf: null }),
  ];
  expect(refused.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403, 403]);
  expect(refused[0].text).toContain(message);
  expect((await postern.show()).messages).toHaveLength(1);
  expect((await page.submit('/issue1', { message }, { origin: postern.web })).status).toBe(200);
});

test('odd input gets a plain answer and never a fault', async () => {
  const postern = await start('[limits]\nmessage_bytes = 100000');
  await postern.send();
  const admin = await signedIn(postern, 'admin');
  const expected = {
    '/?q=%00': 400,
    [`/?q=${'a'.repeat(400)}`]: 400,
    [`/?q=${'-'.repeat(100)}a`]: 200,
    [`/?q=${'-"'.repeat(100)}`]: 200,
    "/?q=%ff%ed%a0%80'%26|!(:*\\": 200,
    '/?before=x': 400,
    '/?before=-99999999999999999_a': 200,
    '/?class=nothing': 404,
    '/?constructor=1&__proto__=1': 200,
    '/issue1?before=x': 200,
    '/issue99999999999999999999': 404,
    '/file99999999999999999999': 404,
    '/users/%00': 400,
    '/users/%ff': 404,
    '/users?from=-1': 400,
    '/outbox?before=1e99': 400,
    '/mail/x': 404,
    '/login/x': 410,
    '/unsubscribe/x.AA.y': 404,
  };
  const answers = Object.keys(expected).map(async (path) => [path, (await admin.open(path)).status]);
  expect(Object.fromEntries(await Promise.all(answers))).toEqual(expected);

  const page = await admin.open('/issue1');
  const post = (body: RequestInit['body'], type: string) =>
    admin.open('/issue1', { method: 'POST', body, headers: { 'content-type': type }, duplex: 'half' });
  expect(await page.submit('/issue1', { message: 'Kept\0' })).toMatchObject({
    status: 400,
    text: expect.stringContaining('Kept'),
  });
  expect((await page.submit('/issue1', { files: new File([Buffer.alloc(101_000)], 'big') })).status).toBe(
    413,
  );
  expect((await post(new Blob([Buffer.alloc(101_000)]).stream(), 'text/plain')).status).toBe(413);
  expect((await post('--x', 'multipart/form-data; boundary=x')).status).toBe(400);
  expect((await post('{}', 'application/json')).status).toBe(400);
  expect(postern.log().filter(({ level }) => level === 'error')).toEqual([]);
});

test('a form with endless fields or text is refused', async () => {
  const postern = await start();
  await postern.send();
  const person = await signedIn(postern, alice);
  const page = await person.open('/issue1');
  const post = (body: string, type: string) =>
    person.open('/issue1', { method: 'POST', body, headers: { 'content-type': type } });
  const part = '--x\r\nContent-Disposition: form-data; name="a"\r\n\r\n\r\n';
  const answers = [
    await post('a&'.repeat(100_000), 'application/x-www-form-urlencoded'),
    await post(`${part.repeat(10_000)}--x--\r\n`, 'multipart/form-data; boundary=x'),
    await page.submit('/issue1', { keyword: '"'.repeat(4_000_001) }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([413, 413, 413]);
});

test('a message is handed back when its files are refused, also after the session has ended', async () => {
  const postern = await start('[limits]\nmessage_bytes = 500000\nmime_parts = 2');
  await postern.send();
  const page = await (await signedIn(postern, alice)).open('/issue1');
  const message = 'My long text.';
  const attach = (...sizes: number[]) =>
    page.submit('/issue1', { message, files: sizes.map((size) => new File([Buffer.alloc(size)], 'a')) });
  const answers = [await attach(600_000), await attach(1, 1, 1)];
  await postern.sql('delete from sessions');
  answers.push(await attach(1), await attach(300_000));
  expect(answers.map(({ status }) => status)).toEqual([413, 413, 403, 403]);
  for (const answer of answers) expect(answer).toMatchObject({ text: expect.stringContaining(message) });
  expect(answers[2].text).toContain('Sign in');
  expect((await postern.show()).messages).toHaveLength(1);
});
