import { decrypt, type Message, readMessage } from 'openpgp';
import type { Refusal } from '../../tracker/refusals.js';
import type { KeyFile } from './key-file.js';
import { readTrackerKeys } from './tracker-key.js';

export interface Plaintext {
  content: Buffer;
  /** The signature packets of a message that was signed and encrypted in one step. */
  signature: Uint8Array | null;
  /** The fingerprints of the tracker's keys. */
  recipientKeys: string[];
}

/** The key is chosen by the key IDs in the message, so it does not matter whom the headers name. */
export async function decryptMessage(
  ciphertext: Buffer,
  keyFile: KeyFile,
  mostBytes: number,
): Promise<Plaintext | Refusal> {
  const decryptionKeys = await readTrackerKeys(keyFile);
  const [current] = decryptionKeys;
  if (!current)
    return { reason: 'undecryptable', advice: 'This tracker has no OpenPGP key; send the mail unencrypted.' };

  // An attacker could use us as a decryption oracle, so neither the reply's text nor its timing says why we failed.
  const config = { maxDecompressedMessageSize: mostBytes, constantTimePKCS1Decryption: true };
  try {
    const message: Message<string | Uint8Array> = await (ciphertext.includes('-----BEGIN PGP MESSAGE-----')
      ? readMessage({ armoredMessage: ciphertext.toString('latin1'), config })
      : readMessage({ binaryMessage: ciphertext, config }));
    if (message.getLiteralData()) {
      const advice =
        'It is signed in binary form, and not encrypted. Sign it with PGP/MIME or gpg --clearsign.';
      return { reason: 'undecryptable', advice };
    }
    const { data, signatures } = await decrypt({ message, decryptionKeys, format: 'binary', config });
    const packets = await Promise.all(
      signatures.map(async ({ signature }) => (await signature).write() as Uint8Array),
    );
    const { buffer, byteOffset, length } = data as Uint8Array;
    return {
      content: Buffer.from(buffer, byteOffset, length),
      signature: packets.length > 0 ? Buffer.concat(packets) : null,
      recipientKeys: decryptionKeys.flatMap((key) => key.getKeys().map((each) => each.getFingerprint())),
    };
  } catch (error) {
    if (/maximum decompressed/i.test(String(error))) {
      return { reason: 'too-large', advice: `Decrypted, it is past the limit of ${mostBytes} bytes.` };
    }
    return {
      reason: 'undecryptable',
      advice: `Encrypt it to the key ${current.getFingerprint().toUpperCase()}.`,
    };
  }
}
