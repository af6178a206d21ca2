import type { Sentence } from '../language/words.js';
import type { Refusal } from '../tracker/refusals.js';
import type { Mark } from './ciphertexts.js';

export interface Plaintext {
  content: Buffer;
  /** The name that the ciphertext gives it. Often empty. */
  filename: string;
  /** The OpenPGP signature packets of a message that was signed and encrypted in one step. */
  signature: Uint8Array | null;
  /** The fingerprints of the tracker's OpenPGP keys. */
  recipientKeys: string[];
  mark: Mark | null;
}

export type Undecrypted = Refusal & Pick<Plaintext, 'mark'> & { advice: Sentence; mayBeOurs: boolean };

export type Decrypt = (ciphertext: Buffer) => Promise<Plaintext | Undecrypted>;
