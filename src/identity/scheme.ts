/** The seam between the two kinds of key. What holds for both is written against this, and knows neither. */
import type MimeNode from 'nodemailer/lib/mime-node';
import type { Config } from '../config/load.js';
import type { Sentence, Words } from '../language/words.js';
import type { Facts } from '../store/lookups.js';
import type { KeyQuestion } from './key-evidence.js';
import type { UserKey } from './keys.js';
import type { Candidate, Seal } from './unwrap.js';

/** The user under whom a key stands, or would stand. */
export interface Holder {
  config: Config;
  facts: Facts;
  username: string;
  addresses: readonly string[];
}

export interface KeyDescription {
  userIds: string[];
  /** When it stops signing, or being encrypted to. Null if it never does. */
  expires: Date | null;
  /** Why it cannot sign, such as "has expired". */
  fault: Sentence | null;
}

/** A signature that matches, by a key that is fit to sign. Whether it counts is decided in `check-keys.ts`. */
export interface GoodSignature {
  key: UserKey;
  made: Date;
  /** The bytes that it is on, and what they say. */
  signed: Candidate;
  /** The same for every copy of this signature, however it is wrapped or re-encoded. */
  digest: string;
  /** Set if an authority vouches that the key is the sender's: the same for every certificate with that key. */
  vouchedKey?: string;
  /** Why none of the operator's authorities does. */
  doubt?: Sentence | undefined;
  /** The key says that it is someone else's, and so cannot become the sender's by coming with their first mail. */
  namesOthers?: boolean;
}

/** A key that a mail brings, merged with the stored copy if there is one. */
export interface Offered {
  key: UserKey;
  namesSender: boolean;
  /** The attachments that hold nothing but this key. */
  files: string[];
  /** It revokes more of a stored key than was known. */
  revokes: boolean;
}

export interface Inspection {
  offered: Offered[];
  /** Each signature of this kind if it is good, or else the cause. */
  results: (GoodSignature | Sentence)[];
}

/** Wraps a MIME entity. The caller adds the mail's outer headers. */
export type Wrap = (content: Buffer) => Promise<MimeNode>;

export interface Sealing {
  /** Null unless the tracker signs its mail with this kind of key. */
  sign: Wrap | null;
  /** Signs too, if the tracker does. */
  encryptTo: (keys: UserKey[]) => Wrap;
}

export interface Scheme {
  /** `stored` are the sender's keys of this kind. */
  inspect(holder: Holder, question: KeyQuestion, stored: UserKey[]): Promise<Inspection>;
  /** Whether a signature is plainly not by this holder, even if it earns nothing. */
  isSignedByAnother(holder: Holder, seal: Pick<Seal, 'signature' | 'cms'>, address: string): Promise<boolean>;
  /** One of the stored keys with what this file adds to it, or else a new key that is `pending`. Throws a refusal. */
  keyFrom(bytes: Buffer, stored: UserKey[]): Promise<UserKey>;
  /** A stored key with what another copy of it adds. */
  merge(stored: UserKey, copy: UserKey): Promise<UserKey>;
  /** The same for all certificates that one private key can sign with. */
  privateKeyOf(key: UserKey): string;
  /** Whether a new key only prolongs a stored one, and so may have its trust without an admin. */
  renews(holder: Holder, stored: UserKey, fresh: UserKey): Promise<boolean>;
  describe(holder: Holder, key: UserKey): Promise<KeyDescription>;
  /** The fingerprint of the key or subkey that mail would be encrypted to now, or why there is none. */
  encryptionOf(holder: Holder, key: UserKey): Promise<{ fingerprint: string } | { fault: Words }>;
  /** Throws if the tracker should sign, and its own key is bad. */
  sealing(config: Config): Promise<Sealing>;
}
