import { english } from '../language/voice.js';
import type { Sentence } from '../language/words.js';
import type { Message } from '../mail/message.js';
import type { Trust } from '../security/trust.js';
import type { Write } from '../store/writes.js';
import { saveKey, type UserKey } from './keys.js';
import type { Offer } from './offers.js';
import { spentSignature } from './signatures.js';
import type { Seal } from './unwrap.js';

export interface KeyQuestion {
  address: string;
  /** The user whom the address names, or would name after registration. */
  username: string;
  isFirstMail: boolean;
  /** The mail comes from an admin's import or retry. */
  isByAdmin: boolean;
  seal: Seal | null;
  offers: Offer[];
  /** Why even a good OpenPGP signature on this content would not count. */
  objectionTo(content: Message): Sentence | null;
  now: Date;
  days: number;
}

/** An OpenPGP signature that is verified, and raises the sender's trust. */
export interface Signature {
  /** What was signed, read from the verified bytes alone. */
  content: Message;
  /** The signature covers the whole mail, and not only a part of it. */
  whole: boolean;
  trust: Trust;
  fingerprint: string;
  /** The key under which it is recorded as spent, so that it cannot be replayed. */
  use: string;
  made: Date;
}

export interface KeyEvidence {
  signature: Signature | null;
  /** Why a signature earned nothing. */
  fault: Sentence | null;
  /** Keys to store if the mail is accepted. */
  updates: UserKey[];
  /** The updates that revoke a known key or subkey. That key signed them, so they count even in a refused mail. */
  revocations: UserKey[];
  /** The SHA-256 of attachments that went to the keyring, and so are not kept as files. */
  keyFiles: string[];
}

export const noKeyEvidence: KeyEvidence = {
  signature: null,
  fault: null,
  updates: [],
  revocations: [],
  keyFiles: [],
};

export function describeKeys({ signature, fault, updates }: KeyEvidence): string[] {
  const extent = signature?.whole ? '' : ', on a part of the mail only';
  return [
    ...(fault ? [`Signature: ${english(fault)}`] : []),
    ...(signature ? [`Signature: good, by the ${signature.trust} ${signature.fingerprint}${extent}`] : []),
    ...updates.map(
      (key) => `Key: ${key.fingerprint} is ${key.version > 0 ? 'updated' : 'new'}, and is ${key.trust}`,
    ),
  ];
}

/** The writes for an accepted mail: its OpenPGP signature is recorded as spent, and its keys are stored. */
export function keyWrites({ signature, updates }: KeyEvidence, username: string): Write[] {
  const spent = signature ? [spentSignature({ digest: signature.use, made: signature.made })] : [];
  return [...spent, ...updates.map((key) => saveKey(username, key))];
}
