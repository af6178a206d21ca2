/** Enveloped-data (RFC 5652, section 6) and its authenticated form (RFC 5083), which PKI.js has no class for. */
import { type CipherGCMTypes, createDecipheriv, createHash, type Decipher } from 'node:crypto';
import { type AsnType, OctetString, Sequence, Set as SetOf } from 'asn1js';
import { EncryptedContentInfo, RecipientInfo } from 'pkijs';
import { say } from '../../language/words.js';
import { childrenOf, octetsOf } from '../../mail/ber.js';
import { cmsFieldsOf } from '../../mail/body/smime.js';
import type { Mark } from '../ciphertexts.js';
import type { Plaintext, Undecrypted } from '../plaintext.js';
import type { SmimeFiles } from '../key-files.js';
import { isMimeEntity } from '../parts.js';
import { contentKeyIn, type Slot, slotsOf } from './content-key.js';
import { UNDECRYPTABLE } from './layers.js';
import { readTrackerKeys } from './tracker-keys.js';

export const AES256_CBC = '2.16.840.1.101.3.4.1.42';

/** With the bytes of their keys. */
const ciphers = new Map<string, [string, number]>([
  ['2.16.840.1.101.3.4.1.2', ['aes-128-cbc', 16]],
  ['2.16.840.1.101.3.4.1.22', ['aes-192-cbc', 24]],
  [AES256_CBC, ['aes-256-cbc', 32]],
  ['2.16.840.1.101.3.4.1.6', ['aes-128-gcm', 16]],
  ['2.16.840.1.101.3.4.1.26', ['aes-192-gcm', 24]],
  ['2.16.840.1.101.3.4.1.46', ['aes-256-gcm', 32]],
  ['1.2.840.113549.3.7', ['des-ede3-cbc', 24]],
]);

/** RFC 5084, section 3.2. */
const SHORTEST_TAG = 12;

interface Envelope {
  slots: Slot[];
  cipher: string;
  keyLength: number;
  iv: Buffer;
  content: Buffer;
  /** Both are empty for CBC. */
  tag: Buffer;
  attributes: Buffer;
}

const failure = (mark: Mark | null): Undecrypted => ({ ...UNDECRYPTABLE, mark, mayBeOurs: mark !== null });

export async function decryptEnvelope(bytes: Buffer, files: SmimeFiles): Promise<Plaintext | Undecrypted> {
  if (files.keys.length === 0) return { ...failure(null), advice: say('smime-no-key') };
  const unlocked = await unlock(bytes, files);
  if (!unlocked) return failure(null);
  const { envelope, key, mark } = unlocked;
  const content = decipher(envelope, key);
  // One wrong key in 256 gives good padding by chance.
  return content && isMail(content)
    ? { content, filename: '', signature: null, recipientKeys: [], mark }
    : failure(mark);
}

/** Gives only the mark, by which a later copy is recognised. */
export async function leaveEncrypted(bytes: Buffer, files: SmimeFiles): Promise<Undecrypted> {
  const unlocked = files.keys.length > 0 ? await unlock(bytes, files) : null;
  return { ...failure(unlocked?.mark ?? null), advice: say('smime-not-whole') };
}

/** Some scripts encrypt bare text, without any MIME header. */
function isMail(content: Buffer): boolean {
  const start = content.toString('utf8', 0, 4096).slice(0, 1000);
  // eslint-disable-next-line no-control-regex -- random bytes are told from text by their control characters
  return isMimeEntity(content) || /^[^\0-\x08\x0e-\x1f\ufffd]+$/.test(start);
}

/** Null if it is damaged, or is not for us. Only one key is tried, however many recipients it names. */
async function unlock(
  bytes: Buffer,
  files: SmimeFiles,
): Promise<{ envelope: Envelope; key: Buffer; mark: Mark } | null> {
  const [{ keys }, envelope] = [readTrackerKeys(files), readEnvelope(bytes)];
  for (const own of keys) {
    const slot = envelope?.slots.find(({ alias }) => own.certificate.aliases.includes(alias));
    if (!envelope || !slot) continue;
    const key = await contentKeyIn(slot, own, envelope.keyLength);
    return { envelope, key, mark: markOf(envelope, key) };
  }
  return null;
}

/**
 * Whoever has CBC ciphertext can cut it, reorder it and choose blocks of its plaintext, and can relabel GCM as CBC. All that
 * they must keep is the content key, so that is what a copy is known by.
 */
function markOf({ cipher, iv, content, tag, attributes }: Envelope, key: Buffer): Mark {
  const labels = JSON.stringify([cipher, ...[iv, tag, attributes].map((each) => each.toString('hex'))]);
  return {
    mark: createHash('sha256').update('S/MIME content key').update(key).digest('base64'),
    form: createHash('sha256').update(labels).update(content).digest('base64'),
  };
}

function readEnvelope(bytes: Buffer): Envelope | null {
  const fields = cmsFieldsOf(bytes);
  const position = fields.findIndex((field) => field instanceof SetOf);
  const [recipients, encrypted, ...rest] = fields.slice(position);
  if (!(encrypted instanceof Sequence)) return null;
  try {
    const { contentEncryptionAlgorithm: algorithm, encryptedContent } = new EncryptedContentInfo({
      schema: encrypted,
    });
    const [cipher, keyLength] = ciphers.get(algorithm.algorithmId) ?? [];
    const parameters = algorithm.algorithmParams as AsnType | undefined;
    const iv = parameters instanceof Sequence ? childrenOf(parameters)[0] : parameters;
    if (!cipher || !keyLength || !iv || !encryptedContent) return null;
    const slots = childrenOf(recipients).flatMap(slotsIn);
    return {
      slots,
      cipher,
      keyLength,
      iv: octetsOf(iv),
      content: octetsOf(encryptedContent),
      ...authenticationIn(cipher, rest),
    };
  } catch {
    return null;
  }
}

/** Another recipient's part that cannot be read is no reason to refuse the mail. */
function slotsIn(element: AsnType): Slot[] {
  try {
    return slotsOf(new RecipientInfo({ schema: element }));
  } catch {
    return [];
  }
}

/** The attributes are authenticated as a set, and not under their own tag (RFC 5083, section 2.2). */
function authenticationIn(cipher: string, fields: AsnType[]): Pick<Envelope, 'tag' | 'attributes'> {
  const position = cipher.endsWith('gcm') ? fields.findIndex((field) => field instanceof OctetString) : -1;
  const [tag, attributes] = [fields[position], fields[position - 1]];
  return {
    tag: tag ? octetsOf(tag) : Buffer.alloc(0),
    attributes: Buffer.from(
      attributes ? new SetOf({ value: childrenOf(attributes) }).toBER() : new ArrayBuffer(0),
    ),
  };
}

function decipher(envelope: Envelope, key: Buffer): Buffer | null {
  try {
    const state = startDecipher(envelope, key);
    return Buffer.concat([state.update(envelope.content), state.final()]);
  } catch {
    return null;
  }
}

function startDecipher({ cipher, iv, tag, attributes }: Envelope, key: Buffer): Decipher {
  if (!cipher.endsWith('gcm')) return createDecipheriv(cipher, key, iv);
  const authTagLength = Math.max(tag.length, SHORTEST_TAG);
  return createDecipheriv(cipher as CipherGCMTypes, key, iv, { authTagLength })
    .setAuthTag(tag)
    .setAAD(attributes);
}
