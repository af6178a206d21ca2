import { encodeWord } from 'nodemailer/lib/mime-funcs';
import MimeNode from 'nodemailer/lib/mime-node';
import { encode, wrap } from 'nodemailer/lib/qp';
import type { Config } from '../../config/load.js';
import type { KeyKind } from '../../identity/keys.js';
import type { Sealer } from '../../identity/sealer.js';
import type { Mailbox } from '../../mail/message.js';
import { LOOP_HEADER, ROUNDUP_LOOP_HEADER } from '../addressing.js';
import type { Job } from '../couriers/courier.js';
import type { Letter } from './letter.js';

/** Makes the bytes of a mail: plain, signed or encrypted. */
export async function compose(
  config: Config,
  sealer: Sealer,
  job: Job,
  to: string,
  letter: Letter,
  language: string,
): Promise<Buffer> {
  const { secret } = letter;
  const sealed = await (secret ? sealer.encrypting(secret.username) : sealer.signing(job.user?.username));
  if (!sealed && letter.files.length === 0)
    return withText(addressed(new MimeNode(TEXT, { baseBoundary: 'unused' }), letter), letter.text);
  const content = addressed(contentOf(letter, sealed?.kind), letter);
  if (!sealed) return content.build();
  const outside = { ...letter, ...secret?.outside };
  if (secret && sealed.kind === 'smime') noteOuterHeaders(content, addressed(new MimeNode(TEXT), outside));
  return addressed(await sealed.wrap(await content.build()), outside).build();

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

/** RFC 9788, section 2.2: a mail program learns from these which headers were not secret, and keeps the rest so in a reply. */
function noteOuterHeaders(content: MimeNode, outside: MimeNode): void {
  for (const field of outside.buildHeaders().split(/\r\n(?![ \t])/)) {
    if (!/^(?:content-|mime-version:)/i.test(field))
      content.addHeader('HP-Outer', { prepared: true, value: field });
  }
}

function contentOf(
  { text: said, subject, files, secret }: Letter,
  sealedWith: KeyKind | undefined,
): MimeNode {
  const protection = { openpgp: 'protected-headers=v1', smime: secret ? 'hp=cipher' : 'hp=clear' };
  const mixed = new MimeNode(`multipart/mixed${sealedWith ? `; ${protection[sealedWith]}` : ''}`);
  // Outlook and Apple Mail show only the outer subject, so the true one is repeated (RFC 9788, section 2.1.2).
  const [type, text] =
    secret && sealedWith === 'smime'
      ? [`${TEXT}; hp-legacy-display=1`, `Subject: ${subject}\n\n${said}`]
      : [TEXT, said];
  const body = mixed.createChild(type).setContent(text);
  // No server can touch encrypted text, and whoever decrypts it in a shell needs its links in one piece.
  if (secret && fitsEightBit(text))
    body.setRaw(`Content-Type: ${type}\r\nContent-Transfer-Encoding: 8bit\r\n\r\n${withCrlf(text)}`);
  // Servers on the way may strip trailing blanks, which would break the signature (RFC 3156, section 3).
  else if (sealedWith) body.setHeader('Content-Transfer-Encoding', 'quoted-printable');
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
