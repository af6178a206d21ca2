import { expect, test } from 'vitest';
import { openSaved } from '../../src/mail/saved-file.js';
import { mail, read } from './mails.js';

const MAIL = mail(
  { Subject: 'Grüße', 'Content-Type': 'text/plain; charset=utf-8' },
  'Zwei\nZeilen für dich\n',
);

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${MAIL}`)],
  ['UTF-16LE', Buffer.from(`\ufeff${MAIL}`, 'utf16le')],
  ['UTF-16BE without a mark', Buffer.from(MAIL, 'utf16le').swap16()],
  ['CR line ends', Buffer.from(MAIL.replaceAll('\n', '\r'))],
  ['CR line ends after an empty line', Buffer.from(`\n${MAIL}`.replaceAll('\n', '\r'))],
  ['CR CR LF line ends', Buffer.from(MAIL.replaceAll('\n', '\r\r\n'))],
  ['an mbox separator', Buffer.from(`From ann@example.org Tue Mar 11 09:41:07 2025\n${MAIL}`)],
  ['leading empty lines', Buffer.from(`\r\n \r\n${MAIL}`)],
  ['the frame of an .emlx', Buffer.from(`${Buffer.byteLength(MAIL)}    \n${MAIL}<?xml version="1.0"?>`)],
])('a mail saved with %s reads the same', (_, bytes) => {
  const saved = openSaved(bytes);
  expect('raw' in saved ? read(saved.raw) : saved).toEqual(read(MAIL));
});

test.each([
  ['', /empty/],
  ['\n\n', /empty/],
  ['%PDF-1.4', /PDF/],
  ['\xd0\xcf\x11\xe0\xa1\xb1', /Outlook \.msg/],
  ['PK\x03\x04', /zip/],
  ['\x7fELF\x02\0\0', /binary/],
  ['Dear support,\nthe printer is on fire.\n', /without mail headers/],
  ['Note: the printer is on fire.\n', /without mail headers/],
])('the file %j is no mail, and the error says why', (content, cause) => {
  expect(openSaved(Buffer.from(content, 'latin1'))).toEqual({ error: expect.stringMatching(cause) });
});
