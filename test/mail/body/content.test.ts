import { describe, expect, test } from 'vitest';
import { base64Part, mail, multipart, read } from '../mails.js';

const PNG = Buffer.from('89504e470d0a1a0a', 'hex');
const names = (raw: string): string[] => read(raw).attachments.map((file) => file.name);

describe('text', () => {
  test('pieces around a picture are joined', () => {
    const raw = multipart(
      'mixed',
      '\nBefore',
      base64Part('image/png', PNG),
      'Content-Type: text/html\n\n<p>After',
    );
    expect(read(raw)).toMatchObject({
      text: 'Before\n\nAfter',
      attachments: [{ name: 'attachment-1.png', content: PNG }],
    });
  });

  test.each([' ', 'Your mail client does not support HTML.'])(
    'HTML replaces the plain version %j',
    (plain) => {
      expect(read(multipart('alternative', `\n${plain}`, 'Content-Type: text/html\n\n<p>Hello')).text).toBe(
        'Hello',
      );
    },
  );

  test('an invitation without text is described, and kept', () => {
    const event =
      'BEGIN:VEVENT\nSUMMARY;LANGUAGE=en:Repair\\, at\n  last\nDTSTART:20250311T090000Z\nEND:VEVENT';
    expect(read(mail({ 'Content-Type': 'text/calendar' }, event))).toMatchObject({
      text: 'Repair, at last\nStart: 2025-03-11 09:00 UTC',
      attachments: [{ name: 'invite.ics', type: 'text/calendar' }],
    });
  });

  test('a named inline text that is all there is, is shown but not authored', () => {
    const raw = mail({ 'Content-Disposition': 'inline; filename=msg.txt' }, '/set status=resolved');
    expect(read(raw)).toMatchObject({
      text: '/set status=resolved',
      authored: '',
      attachments: [{ name: 'msg.txt' }],
    });
  });

  test('a uuencoded file leaves the text', () => {
    expect(read(mail({}, 'Look:\nbegin 644 cat.txt\n#0V%T\n`\nend\nBye'))).toMatchObject({
      text: 'Look:\nBye',
      attachments: [{ name: 'cat.txt', type: 'text/plain', content: Buffer.from('Cat') }],
    });
  });

  test('prose that looks like uuencode stays', () => {
    const body = 'begin 644 is what it prints\nand then\nend';
    expect(read(mail({}, body))).toMatchObject({ text: body, attachments: [] });
  });
});

describe('files', () => {
  test.each([
    ['filename=two words.pdf', 'two words.pdf'],
    ['filename="a \\"b\\"; c.pdf"', 'a "b"; c.pdf'],
    ["filename=old.pdf; filename*1*=%A4.pdf; filename*0*=utf-8'de'%C3", 'ä.pdf'],
    ['filename*0="=?utf-8?Q?=C3"; filename*1="=A4?=.pdf"', 'ä.pdf'],
    ['filename="../../etc/passwd"', 'passwd'],
    ['filename="C:\\Users\\ann\\a.pdf"', 'a.pdf'],
    ['filename="a\u202efdp.exe"', 'afdp.exe'],
    ['filename=".."', 'attachment-1'],
    [`filename="${'ä'.repeat(300)}.pdf"`, `${'ä'.repeat(125)}.pdf`],
  ])('%s', (parameters, name) => {
    const raw = mail({
      'Content-Type': 'application/octet-stream',
      'Content-Disposition': `attachment; ${parameters}`,
    });
    expect(read(raw).attachments).toMatchObject([{ name, type: 'application/octet-stream' }]);
  });

  test('a picture from a phone is named by its Content-Location', () => {
    expect(names(`Content-Location: IMG_1.png\n${base64Part('image/png', PNG)}`)).toEqual(['IMG_1.png']);
  });

  test('an attached mail without a name is named after its subject', () => {
    expect(names(multipart('digest', `\n${mail({ Subject: 'A/B test' })}`))).toEqual(['A-B test.eml']);
  });
});

test.each(['filename="Über.pdf"', '=?utf-8?Q?attachment=3B_filename=3D=C3=9Cber.pdf?='])(
  'the broken disposition %s names its file',
  (value) => {
    expect(names(`Content-Type: application/pdf\nContent-Disposition: ${value}\n\nx`)).toEqual(['Über.pdf']);
  },
);

describe('signed mail', () => {
  test.each(['pgp', 'pkcs7', 'x-pkcs7'])('a detached %s signature is neither text nor file', (kind) => {
    const raw = multipart('signed', '\nHello', base64Part(`application/${kind}-signature; name=sig`, PNG));
    expect(read(raw)).toMatchObject({ text: 'Hello', attachments: [] });
  });

  test('opaque S/MIME is unwrapped, also when it was signed as a stream', () => {
    const octets = (text: string): Buffer =>
      Buffer.concat([Buffer.from([4, text.length]), Buffer.from(text)]);
    const head = '3080 06092a864886f70d010702 a080 3080 020101 3100 3080 06092a864886f70d010701 a080 2480';
    const der = Buffer.concat([
      Buffer.from(head.replaceAll(' ', ''), 'hex'),
      octets('Content-Type: text/plain\r\n\r\nHel'),
      octets('lo'),
      Buffer.alloc(12),
    ]);
    expect(read(base64Part('application/pkcs7-mime', der))).toMatchObject({ text: 'Hello', attachments: [] });
  });

  test('encrypted S/MIME stays a file', () => {
    expect(
      names(base64Part('application/pkcs7-mime', Buffer.from('308006092a864886f70d010703', 'hex'))),
    ).toEqual(['attachment-1.p7m']);
  });
});

describe('winmail.dat', () => {
  const numbers = (...values: number[]): Buffer => Buffer.from(new Uint32Array(values).buffer);

  function winmail(propertyTag: number, value: Buffer): Buffer {
    const list = Buffer.concat([numbers(1, propertyTag, 1, value.length), value]);
    const attribute = [Buffer.from([1]), numbers(0x69003, list.length), list, Buffer.alloc(2)];
    return Buffer.concat([numbers(0x223e9f78), Buffer.alloc(2), ...attribute]);
  }

  const rtf = (format: string, data: Buffer): Buffer =>
    winmail(0x10090102, Buffer.concat([numbers(0, 1000), Buffer.from(format), numbers(0), data]));

  test.each([
    ['Unicode text', winmail(0x1000001f, Buffer.from('Grüße\0', 'utf16le'))],
    ['HTML', winmail(0x10130102, Buffer.from('<p>Gr&uuml;&szlig;e'))],
    ['RTF', rtf('MELA', Buffer.from(String.raw`{\rtf1\ansicpg1252{\fonttbl{\f0 Arial;}}Gr\'fc\u223?e\par}`))],
    [
      'HTML in RTF',
      rtf('MELA', Buffer.from(String.raw`{\rtf1\fromhtml1{\*\htmltag <p>}\htmlrtf x\htmlrtf0 Gr\'fc\'dfe}`)),
    ],
    // The dictionary's first 11 bytes, six literals, and the reference that ends the stream.
    ['compressed RTF', rtf('LZFu', Buffer.from('\x81\x00\x09 Gr\xfc\xdfe\x0e\x00', 'latin1'))],
  ])('a body that exists only as %s is read', (_, content) => {
    expect(read(base64Part('application/ms-tnef', content))).toMatchObject({
      text: 'Grüße',
      attachments: [],
    });
  });

  test('a mail inside it becomes a plain mail', () => {
    const attribute = (level: number, id: number, data: Buffer): Buffer =>
      Buffer.concat([Buffer.from([level]), numbers(id, data.length), data, Buffer.alloc(2)]);
    const inner = Buffer.concat([
      winmail(0x1000001e, Buffer.from('It smokes.')),
      attribute(1, 0x18004, Buffer.from('Printer\0')),
    ]);
    const object = Buffer.concat([numbers(1, 0x3701000d, 1, 16 + inner.length), Buffer.alloc(16), inner]);
    const outer = Buffer.concat([
      winmail(0x1000001e, Buffer.from('Look.')),
      attribute(2, 0x69002, Buffer.alloc(14)),
      attribute(2, 0x69005, object),
    ]);

    const { text, attachments } = read(base64Part('application/ms-tnef', outer));

    expect(text).toBe('Look.');
    expect(attachments).toMatchObject([{ name: 'Printer.eml', type: 'message/rfc822' }]);
    expect(read(attachments[0]?.content ?? '').text).toBe('It smokes.');
  });

  test('one that is cut short is kept as it came', () => {
    const content = winmail(0x10130102, Buffer.alloc(100)).subarray(0, 50);
    expect(names(base64Part('application/ms-tnef; name=winmail.dat', content))).toEqual(['winmail.dat']);
  });
});

test('a text of several megabytes is read whole, whatever its encodings', () => {
  const headers = {
    'Content-Type': 'text/plain; format=flowed',
    'Content-Transfer-Encoding': 'quoted-printable',
  };
  const { text } = read(mail(headers, 'Gr=C3=\r\n=BC=C3=9Fe=20\r\naus Bern\r\n'.repeat(100_000)));
  expect(text === 'Grüße aus Bern\n'.repeat(100_000).trimEnd()).toBe(true);
});
