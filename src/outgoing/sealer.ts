/** The OpenPGP work that outgoing mail needs. Signatures and ciphertext are ASCII-armoured. */
export interface Sealer {
  /** Whether the user has a trusted key that can be encrypted to. */
  hasKey(username: string): Promise<boolean>;
  /** Encrypts, and signs too if the tracker signs its mail. */
  encrypt(content: Buffer, username: string): Promise<string>;
  /** Absent unless the tracker signs its mail. */
  sign?: (content: Buffer) => Promise<{ signature: string; micalg: string }>;
}
