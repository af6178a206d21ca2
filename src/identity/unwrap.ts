import type { Mailbox, Message } from '../mail/message.js';
import type { Part } from '../mail/mime.js';
import { readMessage } from '../mail/read.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import { decryptMail, type OpeningLimits } from './openpgp/encrypted-parts.js';
import type { KeyFile } from './openpgp/key-file.js';
import { protects, withoutLegacyDisplay, withProtectedHeaders } from './openpgp/protected-headers.js';
import { findSigned, type Signed } from './openpgp/signed-parts.js';

/** A signature, not yet verified, and how much of the mail it covers. */
export interface Seal extends Pick<Signed, 'signature' | 'forms' | 'whole'> {
  /** The author's own lines in the signed text. */
  authored: string;
  coversSubject: boolean;
  coversRecipients: boolean;
}

/** A mail with its OpenPGP layers taken off. Plain data. */
export interface Reading {
  message: Message;
  /** The headers that travelled in the clear, which are the ones that servers checked and wrote. */
  outer: Pick<Message, 'headers' | 'from' | 'soleAuthor' | 'subject' | 'to' | 'cc'>;
  /** The From among the signed or encrypted headers. It is not in `message`, as nothing has borne it out. */
  protectedFrom: Mailbox | null;
  /** To and Cc were among them. */
  protectedRecipients: boolean;
  encrypted: boolean;
  seal: Seal | null;
}

export async function unwrap(
  outer: Part,
  keyFile: KeyFile,
  limits: OpeningLimits,
): Promise<Reading | Refusal> {
  const decrypted = await decryptMail(outer, keyFile, limits);
  if (isRefusal(decrypted)) return decrypted;
  const signed = decrypted?.signed ?? findSigned(decrypted?.root ?? outer);
  if (!decrypted && !signed) {
    const message = readMessage(outer);
    return {
      message,
      outer: message,
      protectedFrom: null,
      protectedRecipients: false,
      encrypted: false,
      seal: null,
    };
  }

  const envelope = readHeaders(outer);
  // Someone else's signed part, passed along in this mail, must not lend it their headers.
  const isOwn =
    signed &&
    (signed.whole ||
      !protects(signed.part, 'from') ||
      readHeaders(signed.part).from?.address === envelope.from?.address);
  const payloads = [...(decrypted ? [decrypted.payload] : []), ...(isOwn ? [signed.part] : [])];
  const root = signed?.root ?? decrypted?.root ?? outer;
  const message = readMessage(
    payloads.reduce(withProtectedHeaders, decrypted ? withoutLegacyDisplay(root) : root),
  );
  const naming = payloads.findLast((payload) => protects(payload, 'from'));
  return {
    message,
    outer: envelope,
    protectedFrom: naming ? readHeaders(naming).from : null,
    protectedRecipients: payloads.some((payload) => protects(payload, 'to', 'cc')),
    encrypted: decrypted !== null,
    seal: isOwn ? sealOf(signed, message) : null,
  };
}

function sealOf({ signature, forms, whole, part }: Signed, message: Message): Seal {
  return {
    signature,
    forms,
    whole,
    authored: whole ? message.authored : readMessage(part).authored,
    coversSubject: protects(part, 'subject'),
    coversRecipients: protects(part, 'to', 'cc'),
  };
}

function readHeaders(part: Part): Message {
  return readMessage({ ...part, type: 'text/plain', body: Buffer.alloc(0), children: [] });
}
