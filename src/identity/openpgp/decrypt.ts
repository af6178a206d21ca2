import { hash } from 'node:crypto';
import { decrypt, enums, type Message, type PartialConfig, type PrivateKey, readMessage } from 'openpgp';
import { say, type Sentence } from '../../language/words.js';
import type { Mark } from '../ciphertexts.js';
import type { Decrypt, Plaintext, Undecrypted } from '../plaintext.js';
import type { KeyFile } from '../key-files.js';
import { BEGIN_MESSAGE, blocksIn } from './armour.js';
import { readTrackerKeys } from './tracker-key.js';

type Ciphertext = Message<string | Uint8Array>;

/** The packets that name the recipients come first, and fit into this. */
const RECIPIENT_BYTES = 64 * 1024;
/** Enough for the version, and the random prefix, salt or nonce of any kind of encrypted data. */
const MARK_BYTES = 40;

/** Gives a function that decrypts. All its plaintexts together may have `mostBytes`, however well they compress. */
export async function openPgpDecrypter(keyFile: KeyFile, mostBytes: number): Promise<Decrypt> {
  const keys = await readTrackerKeys(keyFile);
  let room = mostBytes;
  return async (ciphertext) => {
    const result = await decryptMessage(ciphertext, keys, room);
    if (result && ('reason' in result || (room -= result.content.length) >= 0)) return result;
    const advice = say('encrypted-too-large', { bytes: mostBytes });
    return { reason: 'too-large', advice, mark: null, mayBeOurs: true };
  };
}

/**
 * The key is chosen by the key IDs in the message, so it does not matter whom the headers name.
 * Null if it decompresses to more than `mostBytes`.
 */
async function decryptMessage(
  ciphertext: Buffer,
  decryptionKeys: PrivateKey[],
  mostBytes: number,
): Promise<Plaintext | Undecrypted | null> {
  const failure: Undecrypted = {
    reason: 'undecryptable',
    advice: say('encrypted-damaged'),
    mark: null,
    mayBeOurs: namesAnyOf(decryptionKeys, ciphertext),
  };
  if (decryptionKeys.length === 0) return { ...failure, advice: say('encrypted-no-key') };

  const config = { maxDecompressedMessageSize: mostBytes, constantTimePKCS1Decryption: true };
  try {
    const message = await read(ciphertext, config);
    if (message.getLiteralData()) {
      const advice = say('encrypted-only-signed');
      return { ...failure, advice };
    }
    failure.mayBeOurs ||= hidesRecipient(message);
    // A packet's data can be read only once, so the mark is taken from a second reading.
    const mark = await markOf(await read(ciphertext, config));
    failure.mark = mark;
    failure.advice = adviceOn(message, decryptionKeys);
    const { data, filename, signatures } = await decrypt({
      message,
      decryptionKeys,
      format: 'binary',
      config,
    });
    const packets = await Promise.all(
      signatures.map(async ({ signature }) => (await signature).write() as Uint8Array),
    );
    // The library gives null for an empty file.
    const { buffer, byteOffset, length } = (data as Uint8Array | null) ?? new Uint8Array();
    return {
      content: Buffer.from(buffer, byteOffset, length),
      filename: typeof filename === 'string' ? filename : '',
      signature: packets.length > 0 ? Buffer.concat(packets) : null,
      recipientKeys: decryptionKeys.flatMap((key) => key.getKeys().map((each) => each.getFingerprint())),
      mark,
    };
  } catch (error) {
    return /maximum decompressed/i.test(String(error)) ? null : failure;
  }
}

function read(ciphertext: Buffer, config: PartialConfig): Promise<Ciphertext> {
  const armour = ciphertext.indexOf(BEGIN_MESSAGE);
  return armour >= 0
    ? readMessage({ armoredMessage: ciphertext.toString('latin1', armour), config })
    : readMessage({ binaryMessage: ciphertext, config });
}

/** Searches the bytes, because the library reads nothing of a message that is cut off. */
function namesAnyOf(keys: PrivateKey[], ciphertext: Buffer): boolean {
  const start = ciphertext.subarray(0, RECIPIENT_BYTES);
  const [block] = blocksIn(start.toString('latin1'));
  const ids = keys.flatMap((key) => key.getKeyIDs());
  return ids.some((id) => (block?.content ?? start).includes(id.toHex(), 0, 'hex'));
}

const hidesRecipient = (message: Ciphertext): boolean =>
  message.getEncryptionKeyIDs().some((id) => /^0+$/.test(id.toHex()));

/**
 * Anyone can alter the packets around the encrypted data. The data itself starts with random bytes, and would fail its
 * integrity check if one of them were changed (RFC 9580, section 5.13).
 */
async function markOf({ packets }: Ciphertext): Promise<Mark | null> {
  const [data] = packets.filterByTag(
    enums.packet.symEncryptedIntegrityProtectedData,
    enums.packet.aeadEncryptedData,
  );
  if (!data) return null;
  // The library's types say bytes, but a packet that was read gives a stream.
  const reader = (data.write() as unknown as ReadableStream<Uint8Array>).getReader();
  let start = Buffer.alloc(0);
  while (start.length < MARK_BYTES) {
    const { done, value } = await reader.read();
    if (done) break;
    start = Buffer.concat([start, value.subarray(0, MARK_BYTES - start.length)]);
  }
  return { mark: hash('sha256', start, 'base64'), form: null };
}

/**
 * What to say if decrypting fails. An attacker could use us as a decryption oracle, so this rests only on what the
 * message shows to anyone, and neither the reply's text nor its timing says which step failed.
 */
function adviceOn(message: Ciphertext, keys: PrivateKey[]): Sentence {
  const recipients = message.getEncryptionKeyIDs();
  const ours = keys.flatMap((key) => key.getKeyIDs());
  if (recipients.some((id) => ours.some((own) => own.equals(id)))) return say('encrypted-badly');
  const toOurKey = say('encrypted-to-other-key', {
    fingerprint: keys[0]?.getFingerprint().toUpperCase() ?? '',
  });
  return hidesRecipient(message) ? say('encrypted-perhaps-badly', { advice: toOurKey }) : toOurKey;
}
