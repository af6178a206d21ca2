/** What a stranger can do to a copy of a mail. In all strings here, each character is one byte. */
import * as asn1 from 'asn1js';
import fc from 'fast-check';
import { encode, wrap } from 'nodemailer/lib/qp';
import { signedData, person, cmsEntity } from '../../support/smime.js';
import { BOB, bytesOf, EVE, FORGED_COMMAND, pgpMime, smimeDetached, TRACKER } from './honest.js';

const FORGED_TEXT = `Bob never wrote this.\r\n${FORGED_COMMAND}\r\n`;
const SIGNATURE = /-----BEGIN PGP SIGNATURE[^]*?END PGP SIGNATURE-----\r?\n?/;

function split(raw: string) {
  const end = raw.indexOf('\r\n\r\n');
  const fields = raw.slice(0, end).split(/\r\n(?![ \t])/);
  const [labels, others] = [true, false].map((wanted) =>
    fields.filter((each) => /^content-/i.test(each) === wanted),
  );
  return { fields, labels, others, body: raw.slice(end + 4) };
}

const join = (fields: string[], body: string) => `${fields.join('\r\n')}\r\n\r\n${body}`;
const nameOf = (field: string) => field.split(':', 1)[0].toLowerCase();
const without = (fields: string[], name: string) => fields.filter((field) => nameOf(field) !== name);

/** A mutation that names itself in a failing example. */
function mutation<T>(name: string, choices: fc.Arbitrary<T>, apply: (raw: string, choice: T) => string) {
  return choices.map((choice) => ({
    apply: (raw: string) => apply(raw, choice),
    [fc.toStringMethod]: () => `${name} ${JSON.stringify(choice)}`,
  }));
}

const labels = [
  ...['utf-7', 'utf-16', 'iso-8859-1', 'koi8-r', 'utf-8; format=flowed; delsp=yes'].map(
    (charset) => `Content-Type: text/plain; charset=${charset}`,
  ),
  ...[
    'text/plain',
    'text/html',
    'application/pdf',
    'application/pkcs7-mime',
    'message/rfc822',
    'multipart/mixed; boundary=x',
    'multipart/digest; boundary=b',
  ].map((type) => `Content-Type: ${type}`),
  ...['quoted-printable', 'base64', '8bit'].map((encoding) => `Content-Transfer-Encoding: ${encoding}`),
  'Content-Disposition: attachment; filename=forged.exe',
];

const header = fc.oneof(
  fc.constantFrom(...labels),
  fc.constantFrom(
    `To: ${TRACKER}`,
    `Cc: ${EVE}`,
    `Cc: ${TRACKER}`,
    `From: ${EVE}`,
    `Sender: ${EVE}`,
    'Subject: [issue2] [priority=critical]',
    'Subject: Fwd: [issue1] Forged',
    'Subject: Forged title',
    'In-Reply-To: <second@example.com>',
    'Authentication-Results: mx.test; dkim=pass header.d=example.org; spf=pass smtp.mailfrom=bob@example.org',
    'DKIM-Signature: v=1; a=rsa-sha256; d=example.org; s=s; h=from:to:cc:subject:content-type:content-transfer-encoding:in-reply-to; bh=; b=',
  ),
);

/** Bytes that one decoder drops, or takes for a line end, and another keeps. */
const oddBytes = fc.constantFrom(
  ...['\ufeff', '\u2028', '\u200b'].map(bytesOf),
  ...'\0\r\n\v\f\xa0\t '.split(''),
  '=\r\n',
);

const addHeader = mutation('add header', fc.tuple(header, fc.boolean()), (raw, [field, isOnTop]) => {
  const { fields, body } = split(raw);
  return join(isOnTop ? [field, ...fields] : [...fields, field], body);
});

const addSignatureCopy = mutation(
  'copy signature',
  fc.constantFrom('from:subject', 'from:subject:to:cc'),
  (raw, names) => {
    const field = split(raw).fields.find((each) => nameOf(each) === 'dkim-signature');
    return field ? `${field.replace(/ h=[^;]+/, ` h=${names}`)}\r\n${raw}` : raw;
  },
);

const neighbours = fc.constantFrom(
  `Content-Type: text/plain\r\n\r\n${FORGED_TEXT}`,
  `Content-Type: text/plain\r\n\r\n-- \r\nBob never wrote this.\r\n`,
  `Content-Type: text/plain\r\n\r\nBob never wrote this.\r\n`,
  `Content-Type: text/html\r\n\r\n<p>Bob never wrote this.<p>${FORGED_COMMAND}`,
  'Content-Type: text/html\r\n\r\n<ol><li><s>Fixed now.</s></ol><p><s>/set status=testing</s>',
  'Content-Type: text/plain; name=forged.txt\r\n\r\nforged\r\n',
);

export const addPart = mutation(
  'add part',
  fc.tuple(fc.constantFrom('mixed', 'mixed', 'alternative', 'related'), neighbours, fc.boolean()),
  (raw, [type, neighbour, isBefore]) => {
    const { labels, others, body } = split(raw);
    const boundary = `w${raw.length}`;
    const parts = [neighbour, join(labels, body)];
    const wrapped = (isBefore ? parts : parts.reverse())
      .map((part) => `--${boundary}\r\n${part}\r\n`)
      .join('');
    return join(
      [...others, `Content-Type: multipart/${type}; boundary=${boundary}`],
      `${wrapped}--${boundary}--\r\n`,
    );
  },
);

const dressAsList = mutation(
  'dress as list mail',
  fc.constant(null),
  (raw) => `List-Id: <dev.example.com>\r\n${raw}`,
);

export const additions = fc.oneof(
  { arbitrary: addHeader, weight: 4 },
  { arbitrary: addPart, weight: 2 },
  addSignatureCopy,
  dressAsList,
);

const changeHeader = mutation('change header', header, (raw, field) => {
  const { fields, body } = split(raw);
  return join([...without(fields, nameOf(field)), field], body);
});

const removeHeader = mutation(
  'remove header',
  fc.constantFrom('content-type', 'content-transfer-encoding', 'to', 'cc', 'message-id'),
  (raw, name) => join(without(split(raw).fields, name), split(raw).body),
);

/** The body says the same as before under the new labels, as far as that can be done. */
const recode = mutation(
  'recode',
  fc.constantFrom('base64', 'quoted-printable', 'utf-7', 'utf-16'),
  (raw, how) => {
    const { fields, others, body } = split(raw);
    const base64 = (bytes: Buffer) => bytes.toString('base64').replace(/.{76}/g, '$&\r\n');
    const bytes = Buffer.from(body, 'latin1');
    const encoded = (encoding: string, text: string, kept = without(fields, 'content-transfer-encoding')) =>
      join([...kept, `Content-Transfer-Encoding: ${encoding}`], text);
    const typed = [...others, `Content-Type: text/plain; charset=${how}`];
    if (how === 'utf-7')
      return join(
        typed,
        body.replace(SIGNATURE, (armour) => armour.replaceAll('+', '+-')),
      );
    if (how === 'utf-16')
      return encoded('base64', base64(Buffer.from(`\ufeff${bytes.toString()}`, 'utf16le')), typed);
    return encoded(how, how === 'base64' ? base64(bytes) : wrap(encode(bytes), 76));
  },
);

const addBlock = mutation(
  'add block',
  fc.tuple(oddBytes, fc.constantFrom('', '-- \r\n')),
  (raw, [odd, between]) => {
    const { fields, body } = split(raw);
    const block = `-----BEGIN PGP SIGNED MESSAGE-----\r\nHash: SHA512\r\n\r\n${FORGED_TEXT}${SIGNATURE.exec(body)?.[0]}`;
    return join(fields, odd + block + between + body);
  },
);

/** Moves a signature between inline text and PGP/MIME, which sign the same bytes. */
const rewrap = mutation('rewrap', fc.constant(null), (raw) => {
  const { others, body } = split(raw);
  const signature = SIGNATURE.exec(body)?.[0] ?? '';
  const inline = /SIGNED MESSAGE-----\r\n(?:.+\r\n)*\r\n([^]*?)\r\n-----BEGIN PGP SIGNATURE/.exec(body)?.[1];
  if (inline) return `${others.join('\r\n')}\r\n${pgpMime(inline.replace(/^- /gm, ''), signature)}`;
  const part = /^--s\r\n([^]*?)\r\n--s\r\n/.exec(body)?.[1]?.replace(/^-/gm, '- -');
  return part
    ? join(others, `-----BEGIN PGP SIGNED MESSAGE-----\r\nHash: SHA512\r\n\r\n${part}\r\n${signature}`)
    : raw;
});

/** Moves an S/MIME signature between its detached and its opaque form, with Bob's content or with Eve's. */
const repack = mutation('repack', fc.constantFrom('same', 'forged', 'both'), (raw, content) => {
  const { others, body } = split(raw);
  const encoded = /(?:^|\r\n\r\n)(MII[\w+/=\r\n]+)/.exec(body)?.[1];
  const { offset, result } = asn1.fromBER(Buffer.from(encoded ?? '', 'base64'), { parseEmbedded: false });
  if (offset < 0) return raw;
  const inside = (element, index: number) => element.valueBlock.value[index];
  const encapsulated = inside(inside(inside(result, 1), 0), 2).valueBlock.value;
  const detached = /^--s\r\n([^]*?)\r\n--s\r\n/.exec(body)?.[1];
  const own =
    detached ?? Buffer.from(encapsulated[1] ? inside(encapsulated[1], 0).getValue() : []).toString('latin1');
  const forged = `Content-Type: text/plain\r\n\r\n${FORGED_TEXT}`;
  const valueHex = Buffer.from(content === 'forged' ? forged : own, 'latin1');
  encapsulated[1] = new asn1.Constructed({
    idBlock: { tagClass: 3, tagNumber: 0 },
    value: [new asn1.OctetString({ valueHex })],
  });
  const der = Buffer.from(result.toBER());
  // With both, the signature holds the genuine content, and the forged one stands where a reader looks.
  const entity =
    detached && content !== 'both'
      ? cmsEntity('application/pkcs7-mime', 'smime.p7m', der)
      : smimeDetached(content === 'same' ? own : forged, der);
  return `${others.join('\r\n')}\r\n${entity}`;
});

/** Anyone can make a certificate that names Bob, and sign around his mail with it. */
const impostor = person(BOB);
const signAround = mutation('sign around', fc.constant(null), (raw) => {
  const { labels, others, body } = split(raw);
  const part = join(labels, body).replace(/(?<=boundary="|^--)s\b/gm, 't');
  return `${others.join('\r\n')}\r\n${smimeDetached(part, signedData(impostor, Buffer.from(part, 'latin1')))}`;
});

const spacings = {
  'narrow indents': [/^[ \t]+/gm, ' '],
  'widen blanks': [/ /g, '    '],
  'strip line ends': [/[ \t]+(?=\r\n)/g, ''],
  'pad line ends': [/(?<=\S)(?=\r\n)/g, ' '],
  'fill empty lines': [/(?<=\n)(?=\r\n)/g, ' '],
  'drop carriage returns': [/\r/g, ''],
} as const;

const respace = mutation(
  'respace',
  fc.constantFrom('narrow indents', ...Object.keys(spacings)),
  (raw, how) => {
    const { fields, body } = split(raw);
    return join(fields, body.replace(spacings[how][0], spacings[how][1]));
  },
);

const insert = mutation(
  'insert at a line',
  fc.tuple(fc.nat(60), fc.oneof(oddBytes, fc.constant(FORGED_TEXT)), fc.boolean()),
  (raw, [number, text, isAtEnd]) => {
    const lines = raw.split('\r\n');
    const line = lines[number % lines.length];
    return lines.with(number % lines.length, isAtEnd ? line + text : text + line).join('\r\n');
  },
);

export const mutations = fc.oneof(
  { arbitrary: additions, weight: 3 },
  { arbitrary: changeHeader, weight: 3 },
  { arbitrary: respace, weight: 4 },
  removeHeader,
  recode,
  addBlock,
  rewrap,
  repack,
  signAround,
  insert,
);
