import { english } from '../language/voice.js';
import { say, type Sentence, type Words } from '../language/words.js';
import type { Message } from '../mail/message.js';
import type { Trust } from '../security/trust.js';
import type { Write } from '../store/writes.js';
import { saveKey, type UserKey } from './keys.js';
import type { Offer } from './offers.js';
import { spentSignature } from './signatures.js';
import type { Seal } from './unwrap.js';

export interface KeyQuestion {
  address: string;
  isFirstMail: boolean;
  /** The mail comes from an admin's import or retry. */
  isByAdmin: boolean;
  seal: Seal | null;
  offers: Offer[];
  /** Why even a good signature on this content would not count. */
  objectionTo(content: Message): Sentence | null;
  now: Date;
  days: number;
}

/** A signature that is verified, and raises the sender's trust. */
export interface Signature {
  /** What was signed, read from the verified bytes alone. */
  content: Message;
  /** The signature covers the whole mail, and not only a part of it. */
  whole: boolean;
  trust: Trust;
  fingerprint: string;
  /** The keys under which it is recorded as spent, so that it cannot be replayed. */
  uses: string[];
  made: Date;
  /** Why none of the operator's authorities vouches for its certificate. */
  doubt: Sentence | null;
}

export interface KeyEvidence {
  signature: Signature | null;
  /** Why a signature earned nothing. */
  fault: Sentence | null;
  /** Keys to store if the mail is accepted. */
  updates: UserKey[];
  /** The updates that revoke a known key or subkey. That key signed them, so they count even in a refused mail. */
  revocations: UserKey[];
  /** The updates that are new keys, and wait for an admin because an approved key has vouched for them. */
  successors: UserKey[];
  /** Why a key in the signed mail was not taken. */
  objections: Words[];
  /** The SHA-256 of attachments that went to the keyring, and so are not kept as files. */
  keyFiles: string[];
}

export const noKeyEvidence: KeyEvidence = {
  signature: null,
  fault: null,
  updates: [],
  revocations: [],
  successors: [],
  objections: [],
  keyFiles: [],
};

/** Why the mail's signature does not vouch for its message. Null if it does, or if there is none. */
export function faultOfMessage({ signature, fault }: KeyEvidence): Sentence | null {
  return signature && !signature.whole ? say('signature-partial') : fault;
}

export function describeKeys({ signature, fault, updates, objections }: KeyEvidence): string[] {
  const extent = signature?.whole ? '' : ', on a part of the mail only';
  const signer = signature?.trust === 'domain' ? 'vouched certificate' : signature?.trust;
  return [
    ...(fault ? [`Signature: ${english(fault)}`] : []),
    ...(signature ? [`Signature: good, by the ${signer ?? ''} ${signature.fingerprint}${extent}`] : []),
    ...(signature?.doubt ? [`Authority: ${english(signature.doubt)}`] : []),
    ...objections.map((objection) => `Key: ${english(objection)}`),
    ...updates.map(
      (key) => `Key: ${key.fingerprint} is ${key.version > 0 ? 'updated' : 'new'}, and is ${key.trust}`,
    ),
  ];
}

/** The writes for an accepted mail: its signature is recorded as spent, and its keys are stored. */
export function keyWrites({ signature, updates }: KeyEvidence, username: string): Write[] {
  const spent = signature?.uses.map((digest) => spentSignature({ digest, made: signature.made })) ?? [];
  return [...spent, ...updates.map((key) => saveKey(username, key))];
}
