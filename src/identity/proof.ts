import { english } from '../language/voice.js';
import type { Sentence } from '../language/words.js';
import type { Message } from '../mail/message.js';
import { higherTrust, type Trust } from '../security/trust.js';
import type { ReplyToken } from '../tracker/users/reply-tokens.js';
import type { DomainFinding, DomainProof } from './domain/check.js';
import { describeKeys, type KeyEvidence, type Signature } from './key-evidence.js';
import { hasHeader } from './protected-headers.js';

export interface Proof {
  /** Without the reading that the domain vouches for, which has become the mail that is processed. */
  domain: Omit<DomainFinding, 'proved'> & { proved: Omit<DomainProof, 'reading'> | null };
  keys: KeyEvidence;
  token: ReplyToken | null;
  /** Why a reply token in the mail earned nothing. */
  tokenFault: Sentence | null;
}

/** `unsigned` is whatever stands outside a signature. `envelope` is the recipients that SMTP names. */
type MailPart = 'mail' | 'signed text' | 'subject' | 'recipients' | 'unsigned' | 'envelope';

/** The trust of one part of the mail. A signature raises only the parts that it covers. */
export function trustOf({ domain, keys: { signature }, token }: Proof, part: MailPart): Trust {
  // No signature covers the envelope: whoever has a copy of a signed mail can send it to any address.
  if (part === 'envelope') return domain.proved?.by === 'server' ? 'domain' : 'address';
  // Whoever is forwarded a notification gets its reply token too, and must not be able to add recipients.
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
 * The DKIM-signed message, with the list and auto-reply headers of the mail as it was sent. Few signers cover those,
 * and a forged one can only make us do less: not file, not answer, not subscribe.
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
  const tokenSays = token ? `good, for ${token.designator}` : tokenFault && english(tokenFault);
  return [`Domain: ${domain.summary}`, ...describeKeys(keys), ...(tokenSays ? [`Token: ${tokenSays}`] : [])];
}
