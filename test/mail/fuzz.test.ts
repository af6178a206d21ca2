import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText } from '../../src/mail/charset/decode.js';
import { normalizeAddress } from '../../src/mail/people/addresses.js';
import { openSaved } from '../../src/mail/saved-file.js';
import { answer, base64Part, read } from './mails.js';

const RUNS = { seed: 5322, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };
const UNSTORABLE = /[\0\ud800-\udfff]/u;
const FOLDER = new URL('../../fixtures/reported/', import.meta.url);
const SAMPLES = readdirSync(FOLDER).flatMap((file) =>
  file.endsWith('.eml') ? readFileSync(new URL(file, FOLDER)) : [],
);

const bytes = fc.uint8Array({ maxLength: 200, size: 'max' }).map((array) => Buffer.from(array));
const soup = (pieces: string[]) =>
  fc
    .array(
      fc.oneof(
        { arbitrary: fc.constantFrom(...pieces), weight: 5 },
        { arbitrary: fc.string({ unit: 'binary', maxLength: 3 }), weight: 1 },
      ),
      { maxLength: 40, size: 'max' },
    )
    .map((chosen) => chosen.join(''));

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return value && typeof value === 'object' && !Buffer.isBuffer(value)
    ? Object.values(value).flatMap(stringsIn)
    : [];
}

function expectSound(raw: string | Buffer): void {
  const message = read(raw);
  expect(stringsIn(message).filter((text) => UNSTORABLE.test(text))).toEqual([]);
  expect(message.text).not.toContain('\r');
  expect(message.reply === '').toBe(message.text === '');
  for (const file of message.attachments) expect(file.name).toMatch(/^[^/\\]+$/);
}

test('a damaged mail is read', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 30, size: 'max' });
  const property = fc.property(fc.constantFrom(...SAMPLES), damage, (sample, changes) => {
    const raw = Buffer.from(sample);
    for (const [position, byte] of changes) raw[position % raw.length] = byte;
    openSaved(raw);
    expectSound(raw);
  });
  fc.assert(property, RUNS);
});

test('any header is read', () => {
  const name = fc.constantFrom(
    'From',
    'To',
    'Subject',
    'References',
    'List-Id',
    'Content-Type',
    'Content-Disposition',
  );
  const value = soup([
    '=?utf-7?Q?',
    '=?utf-16?b?',
    '?=',
    '+2AA-',
    '=00',
    '<',
    '>',
    '@',
    '"',
    '\\',
    '(',
    ',',
    ':',
    ' ',
    'a',
    'image/png',
    '; name',
    '*0',
    '*',
    '=',
    "'",
    '%00',
    '/',
  ]);
  fc.assert(
    fc.property(name, value, (field, text) => expectSound(`${field}: ${text}\n\nHello`)),
    RUNS,
  );
});

test('any HTML is read', () => {
  const html = soup([
    '<blockquote>',
    '</blockquote>',
    '<pre>',
    '<li>',
    '<ol>',
    '<td>',
    '<br>',
    '</p>',
    '<a href="http:',
    '">',
    '<!--',
    '&#0;',
    '&#xd800;',
    '&#13;',
    '&nbsp;',
    '\n',
    'a',
  ]);
  fc.assert(
    fc.property(html, (markup) => expectSound(`Content-Type: text/html\n\n${markup}`)),
    RUNS,
  );
});

test.each([
  ['application/ms-tnef', '789f3e220000'],
  ['application/ms-tnef', '789f3e220000 01 03900600 60000000'],
  [
    'application/ms-tnef',
    '789f3e220000 01 03900600 60000000 01000000 02010910 01000000 50000000 00000000 00100000 4c5a4675',
  ],
  ['application/pkcs7-mime', '3080 06092a864886f70d010702 06092a864886f70d010701 a080'],
])('any %s that starts with %s is read', (type, start) => {
  const head = Buffer.from(start.replaceAll(' ', ''), 'hex');
  fc.assert(
    fc.property(bytes, (rest) => expectSound(base64Part(type, Buffer.concat([head, rest])))),
    RUNS,
  );
});

test('any bytes under any label become storable text', () => {
  const label = fc.oneof(
    fc.constantFrom('utf-7', 'utf-16', 'utf-32', 'iso-2022-jp', 'gbk', 'constructor', '__proto__'),
    fc.string(),
  );
  fc.assert(
    fc.property(bytes, label, (raw, charset) => !UNSTORABLE.test(decodeText(raw, charset))),
    RUNS,
  );
});

test('a normalized address is its own spelling', () => {
  const part = fc.string({ unit: fc.constantFrom(...'aÄ."@ İß。\u0308ｅ-'), minLength: 1, maxLength: 4 });
  const property = fc.property(part, part, (local, domain) => {
    const address = normalizeAddress(`${local}@${domain}`);
    return address === null || normalizeAddress(address) === address;
  });
  fc.assert(property, RUNS);
});

test('a quoted line is never authored, and the reply is the start of the text', () => {
  const body = soup([
    '\n> /set old\n',
    '\n',
    '\n-- \n',
    'Bob wrote:',
    'On 10.03.2025 16:20 ',
    '<b@example.org',
    '\nFrom: ',
    '\n/set new\n',
    'Fine.',
  ]);
  const property = fc.property(body, (text) => {
    const message = answer(text);
    expect(message.authored).not.toContain('/set old');
    expect(message.text.startsWith(message.reply)).toBe(true);
  });
  fc.assert(property, RUNS);
});
