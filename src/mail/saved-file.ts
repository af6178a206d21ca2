import { wideCharset } from './charset/decode.js';
import { iconv } from './libraries.js';

/** What people hand in by mistake, by its first bytes. */
const OTHER_FORMATS: [start: string, cause: string][] = [
  ['%PDF-', 'a PDF document'],
  ['\xd0\xcf\x11\xe0', 'an Outlook .msg or another Office file'],
  ['!BDN', 'an Outlook .pst archive'],
  ['\x78\x9f\x3e\x22', 'a winmail.dat attachment'],
  ['PK\x03\x04', 'a zip archive'],
  ['\x1f\x8b', 'a gzip archive'],
  ['\x89PNG', 'a PNG picture'],
  ['\xff\xd8\xff', 'a JPEG picture'],
  ['GIF8', 'a GIF picture'],
  ['{\\rtf', 'an RTF document'],
  ['<', 'an HTML or XML document'],
];

const MAIL_HEADER =
  /^(?:from|sender|to|subject|received|return-path|message-id|mime-version|content-type)[ \t]*:/im;
/** Byte-order marks, empty lines, an mbox separator (RFC 4155), or the length that starts an .emlx. */
const LEAD_IN = /^(?:\xef\xbb\xbf)*\s*(?:>?From (?![ \t]*:)[^\n]*\n\s*|(\d{1,10}) *\n)?/;
const HEAD_BYTES = 256 * 1024;

export function openSaved(bytes: Buffer): { raw: Buffer } | { error: string } {
  const magic = bytes.toString('latin1', 0, 8);
  const format = OTHER_FORMATS.find(([start]) => magic.startsWith(start));
  if (format) return { error: `the file is ${format[1]}, not a mail; save the mail as .eml` };

  const raw = withoutLeadIn(withLineFeeds(withoutWideEncoding(bytes)));
  if (raw.length === 0) return { error: 'the file is empty' };
  const [head = ''] = raw.toString('latin1', 0, HEAD_BYTES).split(/\n\r?\n/, 1);
  if (MAIL_HEADER.test(head) || /^[\w-]+:[^\n]*\n[\w-]+-[\w-]+:/.test(head)) return { raw };
  if (head.includes('\0')) return { error: 'the file is binary data, not a mail' };
  return { error: 'the file is text without mail headers such as From and Subject' };
}

function withoutWideEncoding(bytes: Buffer): Buffer {
  const charset = wideCharset(bytes);
  return charset ? Buffer.from(iconv().decode(bytes, charset)) : bytes;
}

/** Mends the CR of old Macs, and the CR CR LF that a second conversion to CRLF leaves. */
function withLineFeeds(bytes: Buffer): Buffer {
  const head = bytes.toString('latin1', 0, 4096);
  const lineEnd = /(?<=[^\r\n])(?:\r\r\n|\r?\n|\r(?=[\w\t ]))/.exec(head)?.[0];
  const strayCr = lineEnd === '\r' && head.trim().includes('\n') && /\n[\w-]+:/.test(head);
  if ((lineEnd !== '\r' && lineEnd !== '\r\r\n') || strayCr) return bytes;
  return Buffer.from(bytes.toString('latin1').replace(/\r\r\n|\r\n?/g, '\r\n'), 'latin1');
}

function withoutLeadIn(bytes: Buffer): Buffer {
  const [leadIn = '', length] = LEAD_IN.exec(bytes.toString('latin1', 0, 4096)) ?? [];
  if (leadIn === '') return bytes;
  return bytes.subarray(leadIn.length, length === undefined ? undefined : leadIn.length + Number(length));
}
