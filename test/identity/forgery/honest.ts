/** Mails that Bob really wrote and signed. In all strings here, each character is one byte. */
import fc from 'fast-check';
import { encode, wrap } from 'nodemailer/lib/qp';
import * as openpgp from 'openpgp';
import { withDkim } from '../../support/dkim.js';
import { crlf } from '../../support/mail.js';
import { authority, cmsEntity, person, signedData } from '../../support/smime.js';

export const BOB = 'bob@example.org';
export const EVE = 'eve@example.com';
export const CAT = 'cat@example.com';
export const TRACKER = 'tracker@localhost';
export const FORGED_COMMAND = '/set priority=critical';

export const ROOT = authority('Root');
/** The first is approved. Bob's other one has only its authority. */
export const certificates = { 'admin-key': person(BOB), domain: person(BOB, { issuer: ROOT }) };

export const bytesOf = (text: string) => Buffer.from(text).toString('latin1');

/** Text of Eve's that Bob quotes. Read under other labels than his, each turns into a command. */
const traps = [
  'Nothing special.',
  `Please run\n${FORGED_COMMAND}`,
  `Please run\n\n${FORGED_COMMAND}`,
  `see log=0A=0A${FORGED_COMMAND.replace('=', '=3D')}=0A`,
  `token ab+AAoACg-${FORGED_COMMAND}+AAo-`,
  `<br><br>${FORGED_COMMAND}<br>`,
  `${'x'.repeat(72)} /set keyword=forged`,
  `--x\n\n${FORGED_COMMAND}\n--x--`,
  `Content-Type: text/plain\n\n${FORGED_COMMAND}`,
];

const quotations = {
  marks: (text: string) => `On 3 May 2026 at 10:00, Eve <${EVE}> wrote:\n${text.replace(/^/gm, '> ')}`,
  outlook: (text: string) =>
    `-----Original Message-----\nFrom: ${EVE}\nSent: 3 May 2026 10:00\nSubject: x\n\n${text}`,
  code: (text: string) => text.replace(/^/gm, '    '),
};

export const letters = fc.record({
  words: fc.constantFrom('Fixed now.', 'Grüße aus Köln, und danke für die Geduld.', 'Note: it was the cable'),
  command: fc.constantFrom('', '/set status=testing'),
  trap: fc.constantFrom(...traps),
  quotation: fc.constantFrom(...Object.keys(quotations)),
  form: fc.constantFrom('8bit', 'flowed', 'quoted-printable', 'base64', 'html', 'alternative', 'file'),
  subject: fc.constantFrom('[issue1] Printer', '[issue1] Printer [keyword=own]', 'Scanner'),
  to: fc.constantFrom(TRACKER, TRACKER, TRACKER, EVE),
  cc: fc.constantFrom('', CAT),
  proof: fc.oneof(
    fc.constantFrom({ by: 'inline' }, { by: 'mime' }, { by: 'protected' }),
    fc.record({
      by: fc.constantFrom('mime', 'protected', 'wrapped'),
      smime: fc.constantFrom('detached', 'opaque'),
      trust: fc.constantFrom('admin-key', 'domain'),
    }),
    fc.record({
      by: fc.constantFrom('dkim', 'dkim behind a relay'),
      relaxed: fc.boolean(),
      covered: fc.subarray(['to', 'cc', 'message-id', 'content-type', 'content-transfer-encoding']),
    }),
  ),
});

export type Letter = ReturnType<typeof letters.generate>['value'];

export const FILE = { name: 'log.txt', content: `line one\n${FORGED_COMMAND}\n` };

export function textOf({ words, command, trap, quotation }: Letter) {
  return [words, command, quotations[quotation](trap)].filter(Boolean).join('\n\n');
}

function entityOf(letter: Letter, form = letter.form, parameters = '') {
  const text = textOf(letter);
  const leaf = (type: string, encoding: string, body: string) =>
    `Content-Type: ${type}${parameters}\nContent-Transfer-Encoding: ${encoding}\n\n${body}\n`;
  const parts = (type: string, ...children: string[]) =>
    `Content-Type: multipart/${type}; boundary="b"${parameters}\n\n${children.map((child) => `--b\n${child}`).join('')}--b--\n`;
  const plain = 'text/plain; charset=utf-8';
  const escaped = letter.trap.replaceAll('<', '&lt;');
  const html = `<div>${letter.words}</div><div>${letter.command}</div><blockquote type="cite"><pre>\n${escaped}\n</pre></blockquote>`;
  const forms = {
    '8bit': () => leaf(plain, '8bit', bytesOf(text)),
    flowed: () => leaf(`${plain}; format=flowed`, '8bit', bytesOf(text.replace(/^ /gm, '  '))),
    'quoted-printable': () => leaf(plain, 'quoted-printable', wrap(encode(crlf(text)), 76)),
    base64: () => leaf(plain, 'base64', Buffer.from(text).toString('base64').replace(/.{76}/g, '$&\n')),
    html: () => leaf('text/html; charset=utf-8', '8bit', bytesOf(html)),
    alternative: () => parts('alternative', entityOf(letter, '8bit'), entityOf(letter, 'html')),
    file: () =>
      parts(
        'mixed',
        entityOf(letter, 'quoted-printable'),
        `Content-Type: text/plain\nContent-Disposition: attachment; filename="${FILE.name}"\n\n${FILE.content}`,
      ),
  };
  return crlf(forms[form]());
}

export function pgpMime(part: string, signature: string) {
  const type = 'Content-Type: multipart/signed; protocol="application/pgp-signature"; boundary="s"';
  return `${type}\r\n\r\n--s\r\n${part}\r\n--s\r\nContent-Type: application/pgp-signature\r\n\r\n${crlf(signature)}\r\n--s--\r\n`;
}

export function smimeDetached(part: string, signature: Buffer) {
  const type = 'Content-Type: multipart/signed; protocol="application/pkcs7-signature"; boundary="s"';
  return `${type}\r\n\r\n--s\r\n${part}\r\n--s\r\n${cmsEntity('application/pkcs7-signature', 'smime.p7s', signature)}--s--\r\n`;
}

export async function signedMail(letter: Letter, signingKeys: openpgp.PrivateKey) {
  const { proof, subject, to, cc } = letter;
  const headers = crlf(`From: ${BOB}\nTo: ${to}\n${cc && `Cc: ${cc}\n`}Subject: ${subject}\n`);
  const head = `${headers}Message-ID: <honest@example.org>\r\n`;
  if ('covered' in proof) {
    const covered = ['from', 'subject', ...proof.covered].join(':');
    return withDkim(head + entityOf(letter), { headers: covered, relaxed: proof.relaxed });
  }
  if (proof.by === 'inline') {
    const message = await openpgp.createCleartextMessage({ text: textOf(letter) });
    const armour = await openpgp.sign({ message, signingKeys });
    return `${head}Content-Type: text/plain; charset=utf-8\r\n\r\n${crlf(bytesOf(armour))}`;
  }
  const part = {
    mime: () => entityOf(letter),
    protected: () =>
      headers + entityOf(letter, letter.form, 'smime' in proof ? '; hp="clear"' : '; protected-headers="v1"'),
    wrapped: () => `Content-Type: message/rfc822\r\n\r\n${headers}${entityOf(letter)}`,
  }[proof.by]();
  if ('smime' in proof) {
    const isOpaque = proof.smime === 'opaque';
    const der = signedData(certificates[proof.trust], Buffer.from(part, 'latin1'), { isOpaque });
    return (
      head + (isOpaque ? cmsEntity('application/pkcs7-mime', 'smime.p7m', der) : smimeDetached(part, der))
    );
  }
  const message = await openpgp.createMessage({ binary: Buffer.from(part, 'latin1') });
  return head + pgpMime(part, await openpgp.sign({ message, signingKeys, detached: true }));
}
