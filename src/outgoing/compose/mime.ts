import { encodeWord } from 'nodemailer/lib/mime-funcs';
import MimeNode from 'nodemailer/lib/mime-node';
import { encode, wrap } from 'nodemailer/lib/qp';
import type { Config } from '../../config/load.js';
import type { Sealer } from '../../identity/sealer.js';
import type { Mailbox } from '../../mail/message.js';
import { LOOP_HEADER, ROUNDUP_LOOP_HEADER } from '../addressing.js';
import type { Job } from '../couriers/courier.js';
import type { Letter } from './letter.js';

/** Makes the bytes of a mail: plain, or signed or encrypted as RFC 3156 has it. */
export async function compose(
  config: Config,
  sealer: Sealer,
  job: Job,
  to: string,
  letter: Letter,
  language: string,
): Promise<Buffer> {
  const { secret } = letter;
  const isSealed = secret !== undefined || sealer.sign !== undefined;
  if (!isSealed && letter.files.length === 0)
    return withText(addressed(new MimeNode(TEXT, { baseBoundary: 'unused' }), letter), letter.text);
  const content = await addressed(contentOf(letter, isSealed, secret !== undefined), letter).build();

  if (secret) {
    const mail = new MimeNode('multipart/encrypted; protocol="application/pgp-encrypted"');
    mail.createChild('application/pgp-encrypted').setHeader(asIs).setContent('Version: 1\n');
    mail
      .createChild('application/octet-stream')
      .setHeader(asIs)
      .setContent(await sealer.encrypt(content, secret.username));
    return addressed(mail, { ...letter, ...secret.outside }).build();
  }
  if (!sealer.sign) return content;
  const { signature, micalg } = await sealer.sign(content);
  const mail = new MimeNode(`multipart/signed; protocol="application/pgp-signature"; micalg=${micalg}`);
  mail.createChild('multipart/mixed').setRaw(content);
  mail.createChild('application/pgp-signature; name=signature.asc').setHeader(asIs).setContent(signature);
  return addressed(mail, letter).build();

  function addressed(
    node: MimeNode,
    { sender, subject, messageId, references, replyTo, headers }: Letter,
  ): MimeNode {
    const { address } = config.tracker;
    node.newline = 'windows';
    node.setHeader('From', withShortName(sender));
    node.setHeader('To', { name: '', address: to });
    if (replyTo) node.setHeader('Reply-To', withShortName(replyTo));
    node.setHeader({
      Subject: foldable(subject),
      Date: job.created.toUTCString().replace('GMT', '+0000'),
      'Message-ID': messageId,
      ...(references.length > 0 && { 'In-Reply-To': references.at(-1), References: references.join(' ') }),
      ...Object.fromEntries(
        Object.entries(headers).map(([name, value]) => [
          name,
          name.startsWith('X-') ? foldable(value) : value,
        ]),
      ),
      'Content-Language': language,
      'X-Auto-Response-Suppress': 'All',
      'X-MS-Reactions': 'disallow',
      [LOOP_HEADER]: [...(job.content.loop ?? []), address].join(', '),
      ...(job.content.roundup && { [ROUNDUP_LOOP_HEADER]: 'hello' }),
    });
    return node;
  }
}

/**
 * A line may have 998 characters (RFC 5322, section 2.1.1), and a header folds only at a blank. Encoded words
 * can be folded anywhere, and read as the same text.
 */
function foldable(text: string): string | { prepared: true; foldLines: true; value: string } {
  return /\S{400}|\s{400}/.test(text)
    ? { prepared: true, foldLines: true, value: encodeWord(text, 'Q', 52) }
    : text;
}

function withShortName({ name, address }: Mailbox): Mailbox {
  return { name: name.slice(0, 400).toWellFormed(), address };
}

const TEXT = 'text/plain; charset=utf-8';
const asIs = { 'Content-Transfer-Encoding': '7bit' };

const withCrlf = (text: string): string => text.replace(/\r\n?|\n/g, '\r\n');
/** A line may have 998 bytes (RFC 5322), and a character takes up to three. */
const fitsEightBit = (text: string): boolean => !/^.{330}|\0/m.test(text);

/** Most mail is only text, and `build` would spend more on its streams than sending the mail takes. */
function withText(node: MimeNode, text: string): Buffer {
  const lines = withCrlf(text);
  const isPlain = !/[^\t\r\n -~]|^.{900}/m.test(lines);
  node.setHeader('Content-Transfer-Encoding', isPlain ? '7bit' : 'quoted-printable');
  return Buffer.from(`${node.buildHeaders()}\r\n\r\n${isPlain ? lines : wrap(encode(lines))}`);
}

function contentOf({ text, files }: Letter, isSealed: boolean, isEncrypted: boolean): MimeNode {
  const mixed = new MimeNode(`multipart/mixed${isSealed ? '; protected-headers=v1' : ''}`);
  const body = mixed.createChild(TEXT).setContent(text);
  // No server can touch encrypted text, and whoever decrypts it in a shell needs its links in one piece.
  if (isEncrypted && fitsEightBit(text))
    body.setRaw(`Content-Type: ${TEXT}\r\nContent-Transfer-Encoding: 8bit\r\n\r\n${withCrlf(text)}`);
  // Servers on the way may strip trailing blanks, which would break the OpenPGP signature (RFC 3156, section 3).
  else if (isSealed) body.setHeader('Content-Transfer-Encoding', 'quoted-printable');
  for (const { name, type, content } of files) {
    // A file is never sent as multipart or message. Its bytes would then be parsed as part of our mail's structure.
    const isLeaf = /^(?!multipart\/|message\/)[\w.+-]{1,127}\/[\w.+-]{1,127}$/i.test(type);
    mixed
      .createChild(isLeaf ? type : 'application/octet-stream', { filename: name })
      .setHeader({ 'Content-Disposition': 'attachment', 'Content-Transfer-Encoding': 'base64' })
      .setContent(content);
  }
  return mixed;
}
