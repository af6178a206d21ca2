import { higherTrust, type Trust } from '../security/trust.js';
import { defineWrite, type Write } from '../store/writes.js';
import type { DomainEvidence } from './domain/evidence.js';
import { saveKey, type UserKey } from './keys.js';
import type { Offer } from './offers.js';
import type { Seal } from './unwrap.js';

export interface KeyQuestion {
  address: string;
  /** The user whom the address names, or would name after registration. */
  username: string;
  isFirstMail: boolean;
  seal: Seal | null;
  offers: Offer[];
  /** Why even a good signature would not count. */
  objection: string | null;
  now: Date;
  days: number;
}

export interface KeyEvidence {
  signature: { trust: Trust; fingerprint: string; use: string; made: Date } | null;
  /** Why a signature earned nothing. */
  fault: string | null;
  /** Keys to store if the mail is accepted. */
  updates: UserKey[];
  /** The SHA-256 of attachments that went to the keyring, and so are not kept as files. */
  keyFiles: string[];
}

export const noKeyEvidence: KeyEvidence = { signature: null, fault: null, updates: [], keyFiles: [] };

/** All that one mail proves about its sender. */
export interface Proof {
  domain: DomainEvidence;
  keys: KeyEvidence;
  seal: Seal | null;
}

/** The trust of one part of the mail: the signature raises only what it covers. */
export function trustOf(
  { domain, keys, seal }: Proof,
  part: 'mail' | 'signed text' | 'subject' | 'recipients',
): Trust {
  const unsigned =
    domain.aligned && !(part === 'recipients' && domain.unsignedRecipients) ? 'domain' : 'address';
  if (!seal || !keys.signature) return unsigned;
  const covered = {
    mail: seal.whole,
    'signed text': true,
    subject: seal.coversSubject,
    recipients: seal.coversRecipients,
  };
  return covered[part] ? higherTrust(keys.signature.trust, unsigned) : unsigned;
}

export function describeProof({ domain, keys, seal }: Proof): string[] {
  const lines = [`Domain: ${domain.summary}`];
  if (keys.fault) lines.push(`Signature: ${keys.fault}`);
  if (keys.signature) {
    const extent = seal?.whole ? '' : ', on a part of the mail only';
    lines.push(`Signature: good, by the ${keys.signature.trust} ${keys.signature.fingerprint}${extent}`);
  }
  return [
    ...lines,
    ...keys.updates.map(
      (key) =>
        `Key: ${key.fingerprint} ${key.version > 0 ? 'is updated, and' : 'is new, and'} is ${key.trust}`,
    ),
  ];
}

const spentSignature = defineWrite<{ digest: string; made: Date }>({
  name: 'spent_signatures',
  columns: 'digest text, made timestamptz',
  sql: 'spent as (insert into signatures select * from spent_signatures)',
});

/** What accepting the mail leaves behind: its signature is spent, and its keys are stored. */
export function proofWrites({ keys }: Proof, username: string): Write[] {
  const spent = keys.signature
    ? [spentSignature({ digest: keys.signature.use, made: keys.signature.made })]
    : [];
  return [...spent, ...keys.updates.map((key) => saveKey(username, key))];
}
