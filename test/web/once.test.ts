import { expect, test } from 'vitest';
import { helpDesk, sam } from '../support/desk.js';
import { alice } from '../support/mail.js';
import { png, signedIn, visitor } from './visitor.js';

async function openAsSam(path = '/issue1', toml = '') {
  const desk = await helpDesk(toml);
  const person = await signedIn(desk, 'sam');
  const texts = async () => (await desk.show()).messages.slice(1).map(({ text }) => text);
  return { desk, person, texts, page: await person.open(path) };
}

test('an answer that is sent three times at once, and again later, is filed and mailed once', async () => {
  const { desk, page, texts } = await openAsSam();
  const send = () => page.submit('/issue1', { message: 'It is paid.', files: new File([png], 'proof.png') });
  const answers = [...(await Promise.all([send(), send(), send()])), await send()];
  expect(answers.map(({ status, link }) => `${status} ${link}`)).toEqual(Array(4).fill('200 /issue1#latest'));
  expect(await texts()).toEqual(['It is paid.']);
  expect((await desk.sentTo(alice)).filter(({ text }) => text.includes('It is paid.'))).toHaveLength(1);
});

test('a new issue that is sent twice leads to the same issue, and the same words from a new page open another', async () => {
  const { page, person } = await openAsSam('/new');
  const typed = { title: 'Toner', message: 'It is empty.' };
  const twice = await Promise.all([page.submit('/new', typed), page.submit('/new', typed)]);
  const anew = await (await person.open('/new')).submit('/new', typed);
  expect([...twice, anew].map(({ link }) => link)).toEqual(['/issue2', '/issue2', '/issue3']);
});

test('another text from the same page is another message, and the first is still not repeated', async () => {
  const { page, texts } = await openAsSam();
  for (const message of ['One.', 'Two.', 'One.']) await page.submit('/issue1', { message });
  expect(await texts()).toEqual(['One.', 'Two.']);
});

test('a program that keeps one token can undo a change and make it again', async () => {
  const { desk, page, person } = await openAsSam();
  const { _csrf } = page.fields('/issue1');
  for (const status of ['resolved', 'chatting', 'resolved'])
    await person.open('/issue1', { method: 'POST', body: new URLSearchParams({ _csrf, status }) });
  expect((await desk.show()).status).toBe('resolved');
});

test('a refused form can be sent again once its cause is mended', async () => {
  const { desk, page } = await openAsSam();
  expect((await page.submit('/issue1', { superseder: 'issue2' })).status).toBe(400);
  await desk.send({ subject: 'Another' });
  expect((await page.submit('/issue1', { superseder: 'issue2' })).status).toBe(200);
});

test('a form whose daemon died after the commit does not act again, and one that died before it does', async () => {
  const { desk, page, texts } = await openAsSam();
  await page.submit('/issue1', { message: 'One.' });
  await desk.sql(`update forms set answer = null, leased_until = now() where acted`);
  expect((await page.submit('/issue1', { message: 'One.' })).text).toContain('Saved.');
  expect(await texts()).toEqual(['One.']);

  await desk.sql('update forms set acted = false');
  await page.submit('/issue1', { message: 'One.' });
  expect(await texts()).toEqual(['One.', 'One.']);
});

test('a double tap on a sign-in link signs in, and the link still works in no other browser', async () => {
  const desk = await helpDesk();
  const { url } = await desk.json('user', 'login-link', 'sam');
  const [person, other] = [visitor(desk), visitor(desk)];
  const [page, othersPage] = [await person.open(url), await other.open(url)];
  const answers = await Promise.all([page.submit('/login/'), page.submit('/login/')]);
  answers.push(await page.submit('/login/'));
  for (const { html } of answers) expect(html).toContain('>sam</a>');
  expect((await othersPage.submit('/login/')).status).toBe(410);

  const session = person.cookies.get('postern_session')!;
  const [{ stored }] = await desk.sql(`select string_agg(encode(answer, 'escape'), '') as stored from forms`);
  expect(stored).not.toContain(session);
});

test('a note with a photo outlasts its session, and is still a note when it is sent again', async () => {
  const { desk, page, person } = await openAsSam();
  await desk.sql('update sessions set expires = now()');
  const files = new File([Buffer.alloc(900_000)], 'photo.jpg');
  const typed = { message: `Ask ${sam}.`, files, internal: 'on', keyword: 'ann@example.org' };
  const refused = await page.submit('/issue1', typed);
  expect(refused).toMatchObject({ status: 403, text: expect.stringContaining('Your session has ended') });

  await (await person.open((await desk.json('user', 'login-link', 'sam')).url)).submit('/login/');
  expect((await refused.submit('/issue1', { files }, { Origin: desk.web })).status).toBe(200);
  expect(await desk.lastMessage()).toMatchObject({ text: typed.message, internal: true });
  expect(await desk.show()).toMatchObject({ keyword: [typed.keyword], files: [{ name: 'photo.jpg' }] });
});

test('an old form acts for no other user, and for a client that names no origin only once it is sent anew', async () => {
  const { desk, page, person, texts } = await openAsSam();
  const signIn = async (name) =>
    (await person.open((await desk.json('user', 'login-link', name)).url)).submit('/login/');
  await signIn('sue');
  const asSue = await page.submit('/issue1', { message: 'Mine.' }, { Origin: desk.web });
  expect(asSue).toMatchObject({ status: 403, text: expect.stringContaining('another user') });
  expect((await asSue.submit('/issue1', {}, { Origin: desk.web })).status).toBe(403);

  await signIn('sam');
  const unvouched = await asSue.submit('/issue1');
  expect([unvouched.status, await texts()]).toEqual([403, []]);
  await unvouched.submit('/issue1');
  expect(await texts()).toEqual(['Mine.']);
});
