import type { Message } from '../mail/message.js';
import { higherTrust, type Trust } from '../security/trust.js';
import type { ReplyToken } from '../tracker/users/reply-tokens.js';
import type { DomainFinding, DomainProof } from './domain/check.js';
import { describeKeys, type KeyEvidence, type Signature } from './key-evidence.js';
import { hasHeader } from './openpgp/protected-headers.js';

/** All that one mail proves about its sender. */
export interface Proof {
  /** Without the content that the domain vouches for. That is in the mail that acts. */
  domain: Omit<DomainFinding, 'proved'> & { proved: Omit<DomainProof, 'reading'> | null };
  keys: KeyEvidence;
  token: ReplyToken | null;
  /** Why a reply token in the mail earned nothing. */
  tokenFault: string | null;
}

/** `unsigned` is whatever stands outside an OpenPGP signature. `envelope` is the recipients that SMTP names. */
type MailPart = 'mail' | 'signed text' | 'subject' | 'recipients' | 'unsigned' | 'envelope';

/** The trust of one part of the mail: the signature raises only what it covers. */
export function trustOf({ domain, keys: { signature }, token }: Proof, part: MailPart): Trust {
  // No signature covers the envelope: whoever has a copy of a signed mail can send it to any address.
  if (part === 'envelope') return domain.proved?.by === 'server' ? 'domain' : 'address';
  // Whoever was forwarded a notification has its token too, and must not get to add readers.
  const unsigned = domain.proved ? 'domain' : token && part !== 'recipients' ? 'token' : 'address';
  if (!signature) return unsigned;
  const covered = {
    mail: signature.whole,
    'signed text': true,
    subject: hasHeader(signature.content, 'subject'),
    recipients: hasHeader(signature.content, 'to', 'cc'),
    unsigned: false,
  };
  return covered[part] ? higherTrust(signature.trust, unsigned) : unsigned;
}

/** The message with everything that the signature covers taken from the signed bytes. */
export function withSignedContent(message: Message, { content, whole }: Signature): Message {
  const { subject, to, cc, inReplyTo, references } = content;
  return {
    ...message,
    ...(whole && bodyOf(content)),
    date: content.date ?? message.date,
    ...(hasHeader(content, 'subject') && { subject }),
    ...(hasHeader(content, 'to', 'cc') && { to, cc }),
    // If the recipients are signed, a thread header that is not signed was added later, and is dropped.
    ...(hasHeader(content, 'to', 'cc', 'in-reply-to', 'references') && { inReplyTo, references }),
  };
}

/**
 * The message that a domain has signed, with the marks of lists and machines from the mail as it was
 * sent. Few signers cover those, and they can only make us do less: not file, not answer, not subscribe.
 */
export function withUnsignedMarks(signed: Message, sent: Message): Message {
  const { headers, automatic, list } = sent;
  return { ...signed, headers, automatic, list, messageId: signed.messageId ?? sent.messageId };
}

function bodyOf({
  text,
  reply,
  authored,
  commands,
  quotes,
  attachments,
  gesture,
}: Message): Partial<Message> {
  return { text, reply, authored, commands, quotes, attachments, gesture };
}

export function describeProof({ domain, keys, token, tokenFault }: Proof): string[] {
  const tokenSays = token ? `good, for ${token.designator}` : tokenFault;
  return [`Domain: ${domain.summary}`, ...describeKeys(keys), ...(tokenSays ? [`Token: ${tokenSays}`] : [])];
}
