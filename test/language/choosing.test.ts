import { describe, expect, test } from 'vitest';
import { helpDesk, sam, sue } from '../support/desk.js';
import { alice, bob, eve } from '../support/mail.js';
import { start } from '../support/postern.js';

const hilfe = 'hilfe@example.org';
const aide = 'aide@example.org';
const ADDRESSES = `[addresses."${hilfe}"]\nlanguage = "de"\n[addresses."${aide}"]\nlanguage = "fr"`;
const GERMAN = 'Guten Tag, der Drucker im zweiten Stock druckt seit gestern nicht mehr.';

const languageOf = (mail) => mail.headers.get('content-language');

test("a reader gets their own language, else their address's, else the tracker's", async () => {
  const desk = await helpDesk(`language = "es"\n${ADDRESSES}`);
  await desk.json('user', 'set', 'sue', '--language', 'EN');
  await desk.send({ from: bob, text: 'Toner' }, { to: [hilfe] });
  const languages = async (...readers) =>
    Promise.all(readers.map(async (each) => languageOf(await desk.lastTo(each))));
  expect(await languages(bob, sam, sue)).toEqual(['de', 'es', 'en']);
  expect((await desk.lastTo(bob)).from.value[0].address).toBe(hilfe);

  await desk.send({ from: bob, subject: 'Other', text: 'Papier' }, { to: [aide] });
  expect(await languages(bob)).toEqual(['fr']);
  await desk.json('issue', 'move', 'issue2', aide);
  await desk.proved(sam, { subject: '[issue2]' });
  expect(await languages(bob)).toEqual(['de']);

  await desk.json('user', 'set', bob, '--language', 'en');
  await desk.proved(sam, { subject: '[issue2]', text: 'Again.' });
  expect(await languages(bob)).toEqual(['en']);
  expect(await desk.json('user', 'set', bob, '--language', '')).toMatchObject({ language: null });
});

test('an address with a language can still leave the sending to the tracker', async () => {
  const desk = await helpDesk(`[addresses."${hilfe}"]\nlanguage = "de"\nas_sender = false`);
  await desk.send({ from: bob }, { to: [hilfe] });
  expect((await desk.lastTo(bob)).from.value[0].address).toBe('tracker@localhost');
});

test("a new user's language comes from their first mail, if that is sure and offered", async () => {
  const postern = await start('[tracker]\nlanguages = ["de", "fr"]');
  const cases: [string | undefined, string, string | null][] = [
    [undefined, GERMAN, 'de'],
    [undefined, 'Bonjour, je ne peux plus me connecter depuis hier. Merci de votre aide.', 'fr'],
    [undefined, 'Hello, I have not been able to sign in since yesterday.', 'en'],
    [undefined, 'Buenos días, no puedo acceder a mi cuenta desde ayer.', null],
    [undefined, 'De printer doet het niet meer, kunt u mij daarmee helpen?', null],
    [undefined, 'VPN 809', null],
    ['de-AT', 'VPN 809', 'de'],
    ['it, fr-CA (Canadian)', GERMAN, 'fr'],
    ['en-US', GERMAN, 'de'],
    ['en-US', 'VPN 809', 'en'],
    ['en-US', 'Drucker kaputt, bitte um Rückruf', null],
    [
      undefined,
      'Ich kann mich nicht anmelden und bekomme immer diese Meldung: The server has refused the connection because the certificate that was presented is not trusted by the operating system. Please contact the administrator of your network.',
      null,
    ],
    ['es', 'VPN 809', null],
    ['../../x;q=', 'VPN 809', null],
  ];
  for (const [index, [header, text, language]] of cases.entries()) {
    const from = `new${index}@example.net`;
    await postern.send({ from, subject: '', text, headers: { 'Content-Language': header } });
    expect(await postern.json('user', 'show', from), `${header} ${text}`).toMatchObject({ language });
  }
  await postern.send({ from: 'new5@example.net', text: GERMAN });
  expect(await postern.json('user', 'show', 'new5@example.net')).toMatchObject({ language: null });
});

test('a tracker with one language guesses none', async () => {
  const postern = await start();
  await postern.send({ text: GERMAN, headers: { 'Content-Language': 'de' } });
  expect(await postern.json('user', 'show', alice)).toMatchObject({ language: null });
  expect((await postern.sent()).map(languageOf)).toEqual(['en']);
});

test('a customer whose mail is passed on gets the language of that mail', async () => {
  const desk = await helpDesk('languages = ["de"]');
  const forwarded = `/for\n\n---------- Forwarded message ---------\nFrom: Eve <${eve}>\nDate: Mon, 4 Jan 2027 at 10:00\nSubject: Drucker\nTo: <${sam}>\n\n${GERMAN}`;
  await desk.proved(sam, { subject: 'Fwd: Drucker', text: forwarded });
  expect(languageOf(await desk.lastTo(eve))).toBe('de');
});

describe('the word for help', () => {
  test.each([
    ['Hilfe', 'bitte, danke', 'de'],
    ['aide', '', 'fr'],
    ['AYUDA', '', 'de'],
    ['help', '', 'de'],
  ])('%s gets the guide, from the address that was asked', async (subject, text, language) => {
    const desk = await helpDesk(ADDRESSES);
    await desk.send({ from: bob, subject, text }, { to: [hilfe] });
    const guide = await desk.lastTo(bob);
    expect([languageOf(guide), guide.from.value[0].address]).toEqual([language, hilfe]);
    expect(guide.text).toContain(hilfe);
    expect(await desk.json('issue', 'list')).toHaveLength(1);
  });

  test('opens an issue if the mail says anything', async () => {
    const desk = await helpDesk(ADDRESSES);
    await desk.send({ from: bob, subject: 'Hilfe', text: 'Drucker brennt' });
    expect(await desk.show('issue2')).toMatchObject({ title: 'Hilfe' });
  });
});

test("a standard answer can test its customer's language", async () => {
  const answer = "{% if reader.language == 'de' %}Welches Modell?{% else %}Which model?{% endif %}";
  const postern = await start(`[tracker]\ntemplates = "own"\n${ADDRESSES}`, {
    files: { 'own/answers/model.txt': answer },
  });
  await postern.send({ text: 'Toner' }, { to: [hilfe] });
  await postern.send({ from: bob, text: 'Toner' });
  await postern.json('issue', 'set', 'issue1', 'issue2', '--answer', 'model');
  const texts = await Promise.all(
    ['issue1', 'issue2'].map(async (id) => (await postern.show(id)).messages[1].text),
  );
  expect(texts).toEqual(['Welches Modell?', 'Which model?']);
});

test('a language that has no catalogue is refused', async () => {
  const postern = await start();
  expect(await postern.run('user', 'set', 'admin', '--language', 'it')).toMatchObject({
    code: 65,
    stderr: expect.stringContaining('Valid languages: de, en, es, fr.'),
  });
  postern.write('postern.toml', '[tracker]\nlanguages = ["it"]');
  expect(await postern.run('user', 'list')).toMatchObject({
    code: 78,
    stderr: expect.stringContaining('languages/it.ftl'),
  });
});
