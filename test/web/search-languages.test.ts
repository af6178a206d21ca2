import { expect, test } from 'vitest';
import { loadConfig } from '../../dist/config/load.js';
import { openDatabase } from '../../dist/store/database.js';
import { indexBatch, isIndexed } from '../../dist/tracker/query/search-index.js';
import { whenDone } from '../support/cleanup.js';
import { helpDesk } from '../support/desk.js';
import { alice, bob, eve } from '../support/mail.js';
import { setUp, start } from '../support/postern.js';
import { expectGone, tablesWith } from '../support/traces.js';
import { openToRead, visitor } from './visitor.js';

const speaking = (...tags: string[]) => `[tracker]\nlanguages = ${JSON.stringify(tags)}\n`;

/** A tracker with catalogues of the operator's own for these languages. */
const startSpeaking = (...tags: string[]) =>
  start(`${speaking(...tags)}templates = "own"`, {
    files: Object.fromEntries(tags.map((tag) => [`own/languages/${tag}.ftl`, '# Nothing yet.\n'])),
  });

const listed = async ({ json }, words: string, ...options: string[]) =>
  (await json('issue', 'list', `--search=${words}`, ...options)).map(({ id }) => id);

/** Each text becomes an item, which its searches must find, and no other. */
async function expectFinds(postern, finds: Record<string, string[]>, misses: string[] = []) {
  for (const text of Object.keys(finds)) await postern.send({ subject: 'X', text });
  for (const [index, searches] of Object.values(finds).entries())
    for (const words of searches)
      expect.soft(await listed(postern, words), words).toEqual([`issue${index + 1}`]);
  for (const words of misses) expect.soft(await listed(postern, words), words).toEqual([]);
}

const stemmed = async ({ sql }) => (await sql('table search_stemming'))[0].languages.toSorted();
const settled = ({ sql }) =>
  expect.poll(() => sql('select from search_renewal union all select from unindexed')).toEqual([]);

test('accents do not matter, but marks that make another word do', async () => {
  await expectFinds(
    await start(),
    {
      'Frau Müller': ['Muller', 'Mueller', 'MÜLLER', 'Mu\u0308ller', 'Ｍｕｌｌｅｒ', '"frau muller"'],
      'Herr Schroder, Herr Jaeger': ['Schröder', 'Jäger'],
      'Søren Ångström, Łódź, Đặng': ['soren', 'soeren', 'angstrom', 'lodz', 'dang'],
      'Un cœur, des cafe\u0301s': ['coeur', 'cafe', 'café'],
      'IŞIK, İzmir, Fuß': ['isik', 'ışık', 'izmir', 'fuss'],
      'Ελλάδα, ёлка, за\u0301мок, мой': ['ΕΛΛΑΔΑ', 'елка', 'замок'],
      'مُحَمَّد أحـــمد שָׁלוֹם': ['محمد', 'احمد', 'שלום'],
      'ガス ข้าว कुल': ['ｶﾞｽ', 'カ\u3099ス', 'ข้าว', 'कुल'],
    },
    ['мои', 'カス', 'ขาว', 'कल', 'frau -muller'],
  );
});

test('words are stemmed in all the languages of the tracker, with or without their accents', async () => {
  await expectFinds(
    await start(`${speaking('de', 'fr')}[addresses."ayuda@localhost"]\nlanguage = "es"`),
    {
      'Die offenen Rechnungen der Häuser': ['Rechnung', 'haus', 'Haeuser', '"offene rechnung"', 'die'],
      'Problème : l’imprimante est réparée': [
        'probleme',
        'problèmes',
        'imprimantes',
        "d'imprimante",
        'reparer',
      ],
      'Il faut vérifier les sécurités': ['verifiee', 'vérifié', 'securite'],
      'La facturación de los estados': ['factura', 'facturacion', 'facturaciones', 'estado'],
      'Quiero cancelar': ['cancelacion', 'cancelación', 'cancele'],
      'It was overheating': ['overheated', 'was'],
    },
    ['"rechnung offene"', 'haus -rechnung', '"d\'imprimante"'],
  );
});

test("an operator's language is stemmed if Postgres can, and otherwise only folded", async () => {
  const postern = await startSpeaking('it', 'nl', 'pt-BR', 'ru', 'tr', 'nb', 'el', 'cy');
  await expectFinds(
    postern,
    {
      'Le stampanti sono state rotte': ['stampante', 'stato'],
      'De boeken': ['boek'],
      'As informações': ['informação', 'informacao', 'informar'],
      'Нет принтеров': ['принтер', 'принтеры'],
      YAZICILARI: ['yazıcı', 'yazici'],
      Bilene: ['bilen'],
      'Οι εκτυπωτές': ['εκτυπωτής'],
      'Dŵr, llyfrau': ['dwr'],
    },
    ['llyfr'],
  );
});

test('a word is found wherever it stands in a text without spaces, also across the end of a line', async () => {
  await expectFinds(
    await start(speaking('de')),
    {
      '新しいiPhone15の画\n面が割れた': ['画面', '画', '面', 'iphone15', 'iPhone15の画面', '割れ'],
      南京市长江大桥的VPN断了: ['市长', '长江', '江大桥', '桥', 'vpn', 'VPN断'],
      'ลูกค้าต้องการใบกำกับ\nภาษีPDF': ['ใบกำกับภาษี', 'ค้า', 'pdf'],
      '서버에서\n오류가 USB를': ['서버', '오류', '"서버에서 오류"', 'usb'],
      'ເຄື່ອງພິມເສຍ ម៉ាស៊ីនបោះពុម្ពខូច': ['ພິມ', 'បោះពុម្ព'],
    },
    ['面画', '南江'],
  );
});

test('titles, keywords, files and people are folded too', async () => {
  const desk = await helpDesk();
  const files = [{ name: 'Übersicht.txt', content: 'x' }];
  await desk.send({ from: `Jörg Müller <${bob}>`, subject: 'Crème brûlée', files });
  await desk.send({ from: `Zoe Mueller <${eve}>`, subject: 'Kettle' });
  await desk.json('issue', 'set', '3', 'keyword=Küche');
  const finds = {
    'creme ubersicht': [2],
    'jorg muller': [2],
    müller: [2, 3],
    mueller: [2, 3],
    'Zoë kuche': [3],
  };
  for (const [words, numbers] of Object.entries(finds))
    expect.soft(await listed(desk, words, '--as', 'sue'), words).toEqual(numbers.map((n) => `issue${n}`));
  for (const part of ['jorg mull', 'Joerg'])
    expect(await desk.json('user', 'list', '--search', part)).toMatchObject([{ name: 'Jörg Müller' }]);
});

test('no form of a domain is open to visitors', async () => {
  const postern = await start(openToRead);
  await postern.send({ text: 'Ask ann@büchereien.example' });
  for (const words of ['büchereien', 'buchereien', 'buechereien']) {
    expect(await listed(postern, words, '--as', alice), words).toEqual(['issue1']);
    expect((await visitor(postern).open(`/?q=${encodeURIComponent(words)}`)).items, words).toEqual([]);
  }
});

test('no form of a redacted word or an erased name stays in the index', async () => {
  const postern = await start(speaking('de', 'fr'));
  await postern.send({ subject: 'Zwölfkämpfern', text: 'An den Zwölfkämpfern liegt es.' });
  await postern.send({ from: `Bob Quäxner <${bob}>`, subject: 'Kettle' });
  expect(await listed(postern, 'zwolfkampf or quaxner')).toEqual(['issue1', 'issue2']);
  expect(await tablesWith(postern, 'zwoelfk')).toEqual(['search_parts']);
  await postern.json('issue', 'redact', '1', '--text', 'Zwölfkämpfern');
  await postern.json('user', 'erase', bob, '--yes');
  await expectGone(postern, 'zwolfk', 'zwoelfk', 'quaxn', 'quaexn');
});

test('a reload with other languages has the items indexed anew', async () => {
  const postern = await start();
  await postern.send({ text: 'Rechnungen' });
  expect(await listed(postern, 'rechnung')).toEqual([]);
  postern.write('postern.toml', speaking('de'));
  await postern.reload();
  await expect.poll(() => stemmed(postern)).toEqual(['english', 'german']);
  expect(await listed(postern, 'rechnung')).toEqual(['issue1']);
  postern.write('postern.toml', '');
  await postern.reload();
  await expect.poll(() => stemmed(postern)).toEqual(['english']);
  expect(await listed(postern, 'rechnung')).toEqual([]);
});

test('daemons and commands that differ in their languages settle on all of them', async () => {
  const postern = await start(speaking('de'));
  await postern.send({ text: 'Rechnungen réparées facturación' });
  expect(await listed(postern, 'rechnung')).toEqual(['issue1']);
  postern.write('postern.toml', speaking('fr'));
  await postern.serve();
  await expect.poll(() => stemmed(postern)).toEqual(['english', 'french', 'german']);
  postern.write('postern.toml', speaking('es'));
  expect(await listed(postern, 'rechnung reparer factura')).toEqual(['issue1']);
  await settled(postern);

  const version = () => postern.sql('select xmin::text from search_stemming');
  const before = await version();
  postern.write('postern.toml', '');
  await postern.send({ subject: 'More', text: 'Mahnungen' });
  await settled(postern);
  expect(await listed(postern, 'mahnung')).toEqual(['issue2']);
  expect(await version()).toEqual(before);
});

test('another version of Postgres, whose stems may differ, has the items indexed anew', async () => {
  const postern = setUp();
  await postern.deliver({ text: 'Overheating' });
  expect(await listed(postern, 'overheated')).toEqual(['issue1']);
  await postern.sql(`update search_parts set words = 'overh:2'; update search_stemming set postgres = 14`);
  expect(await listed(postern, 'overheated')).toEqual(['issue1']);
});

test('what an earlier release has indexed with its accents is found until its turn comes', async () => {
  const postern = setUp(speaking('de'));
  await postern.deliver({ from: `Jörg Müller <${bob}>`, text: 'Die Cafés' });
  expect(await listed(postern, 'cafe')).toEqual(['issue1']);
  await postern.sql(`update search_parts set words = 'die:2 café:3';
    update users set words = '{jörg,müller}' where name = 'Jörg Müller'`);
  expect(await listed(postern, 'Müller "die cafés"')).toEqual(['issue1']);
  expect(await listed(postern, 'muller or cafe')).toEqual([]);
  await postern.sql('select index_anew()');
  expect(await postern.sql('select from users where words is null')).toEqual([]);
  expect(await listed(postern, 'muller cafe')).toEqual(['issue1']);
});

test('between the batches of a renewal, no item is missing from the index', async () => {
  const postern = setUp();
  for (const subject of ['One', 'Two', 'Three', '[issue1]', '[issue2]', '[issue3]'])
    await postern.deliver({ subject, text: `Toner ${subject}` });
  expect(await listed(postern, 'toner')).toHaveLength(3);
  const db = await openDatabase(loadConfig({ config: '/dev/null' }, postern.env));
  whenDone(() => db.close());
  const parts = () => postern.sql('select item, words from search_parts order by item');
  const before = await parts();
  await postern.sql('select index_items_anew()');
  let batches = 0;
  for (; !(await isIndexed(db)); batches++) {
    await indexBatch(db, { from: 'oldest', entries: 3, bytes: 1000 });
    expect(await parts()).toEqual(before);
  }
  expect(batches).toBe(3);
});

test('a text with many forms of each word is indexed to its end', async () => {
  const postern = await startSpeaking('de', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'fi', 'hu', 'ro', 'tr', 'ca');
  const letters = (number: number) => number.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit]);
  const endings = ['äerenes', 'öitaren', 'åandes', 'üe'];
  const words = Array.from({ length: 30_000 }, (_, n) => letters(n) + endings[n % 4] + (n % 6 ? '' : '\n'));
  await postern.send({ text: `${words.join(' ')} Rechnungen` });
  await postern.json('issue', 'set', '1', `keyword=${'ﷺäen'.repeat(20)}`);
  expect(await listed(postern, 'rechnung printer')).toEqual(['issue1']);
});
