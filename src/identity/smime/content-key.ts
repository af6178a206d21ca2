/**
 * How the key of a mail's content gets to a recipient: by RSA (RFC 3370, RFC 3560) or by ECDH (RFC 5753). PKI.js builds on
 * WebCrypto, which has no RSA with PKCS #1 v1.5 padding, and nearly all mail uses that. So Node's OpenSSL is called here.
 */
import {
  constants,
  createCipheriv,
  createDecipheriv,
  createPublicKey,
  diffieHellman,
  generateKeyPairSync,
  hash,
  hkdfSync,
  type KeyObject,
  privateDecrypt,
  publicEncrypt,
} from 'node:crypto';
import { Null, OctetString } from 'asn1js';
import {
  AlgorithmIdentifier,
  ECCCMSSharedInfo,
  IssuerAndSerialNumber,
  kdf,
  KeyAgreeRecipientIdentifier,
  KeyAgreeRecipientInfo,
  KeyTransRecipientInfo,
  OriginatorIdentifierOrKey,
  OriginatorPublicKey,
  RecipientEncryptedKey,
  RecipientEncryptedKeys,
  RecipientInfo,
  type RecipientKeyIdentifier,
  RSAESOAEPParams,
} from 'pkijs';
import { octetsOf } from '../../mail/ber.js';
import { hashWithMask, publicKeyOf, RSA } from './algorithms.js';
import { aliasByIssuer, aliasByKeyIdentifier, asParsed, type Certificate } from './certificate.js';
import type { TrackerKey } from './tracker-keys.js';

const OAEP = '1.2.840.113549.1.1.7';
const ECDH_WITH_SHA256 = '1.3.132.1.11.1';
const AES256_WRAP = '2.16.840.1.101.3.4.1.45';
/** RFC 3394, section 2.2.3.1. */
const WRAP_IV = Buffer.alloc(8, 0xa6);

const derivations = new Map([
  ['1.3.133.16.840.63.0.2', 'SHA-1'],
  [ECDH_WITH_SHA256, 'SHA-256'],
  ['1.3.132.1.11.2', 'SHA-384'],
  ['1.3.132.1.11.3', 'SHA-512'],
]);

const wrapBits = new Map([
  ['2.16.840.1.101.3.4.1.5', 128],
  ['2.16.840.1.101.3.4.1.25', 192],
  [AES256_WRAP, 256],
]);

/** One recipient of a ciphertext. `open` throws, or gives another length than it is asked for, if that fails. */
export interface Slot {
  alias: string;
  /** All that decides how `encryptedKey` is opened, and nothing else. */
  method: string;
  encryptedKey: Buffer;
  open(key: TrackerKey, length: number, standIn: Buffer): Buffer | Promise<Buffer>;
}

export function slotsOf({ value: info }: RecipientInfo): Slot[] {
  if (info instanceof KeyTransRecipientInfo) {
    const { rid, keyEncryptionAlgorithm: algorithm } = info;
    const encryptedKey = octetsOf(info.encryptedKey);
    const alias =
      rid instanceof IssuerAndSerialNumber ? aliasByIssuer(rid) : aliasByKeyIdentifier(octetsOf(rid));
    const oaepHash =
      algorithm.algorithmId === OAEP &&
      hashWithMask(new RSAESOAEPParams({ schema: algorithm.algorithmParams }));
    if (!oaepHash && algorithm.algorithmId !== RSA) return [];
    const open: Slot['open'] = ({ privateKey: key }, length, standIn) => {
      // RSA would take the same number with fewer leading zeros, and that would get another stand-in.
      if (encryptedKey.length !== Math.ceil((key.asymmetricKeyDetails?.modulusLength ?? 0) / 8))
        return standIn;
      return oaepHash
        ? privateDecrypt({ key, padding: constants.RSA_PKCS1_OAEP_PADDING, oaepHash }, encryptedKey)
        : openPkcs1(key, encryptedKey, length, standIn);
    };
    return [{ alias, method: oaepHash ? `OAEP ${oaepHash}` : 'PKCS #1', encryptedKey, open }];
  }
  if (!(info instanceof KeyAgreeRecipientInfo)) return [];
  return info.recipientEncryptedKeys.encryptedKeys.map(({ rid, encryptedKey: octets }) => {
    const name = rid.value as IssuerAndSerialNumber | RecipientKeyIdentifier;
    const encryptedKey = octetsOf(octets);
    const alias =
      name instanceof IssuerAndSerialNumber
        ? aliasByIssuer(name)
        : aliasByKeyIdentifier(octetsOf(name.subjectKeyIdentifier));
    return { alias, method: 'ECDH', encryptedKey, open: (key) => openAgreed(key, encryptedKey, info) };
  });
}

/**
 * Never fails. A damaged key gives a made-up one, the same each time, with which all goes on as with any wrong key
 * (implicit rejection: RFC 3218, section 2.3.2). Otherwise we would be Bleichenbacher's or Manger's oracle. Each method has its own
 * stand-in, or an attacker could send one number under two, and see from "has come before" that both have failed.
 */
export async function contentKeyIn(slot: Slot, key: TrackerKey, length: number): Promise<Buffer> {
  const secret = key.privateKey.export({ format: 'der', type: 'pkcs8' });
  const standIn = Buffer.from(
    hkdfSync(
      'sha256',
      secret,
      hash('sha256', slot.encryptedKey, 'buffer'),
      `${slot.method} ${length}`,
      length,
    ),
  );
  try {
    const opened = await slot.open(key, length, standIn);
    return opened.length === length ? opened : standIn;
  } catch {
    return standIn;
  }
}

/**
 * Node refuses to take this padding off unless its OpenSSL rejects implicitly, which that of Node 20 does not. With the
 * key's length known, each byte has a fixed place (RFC 8017, section 7.2.2), so it is checked without a branch.
 */
function openPkcs1(key: KeyObject, encryptedKey: Buffer, length: number, standIn: Buffer): Buffer {
  const block = privateDecrypt({ key, padding: constants.RSA_NO_PADDING }, encryptedKey);
  const start = block.length - length;
  let wrong = block.readUInt8(0) | (block.readUInt8(1) ^ 2) | block.readUInt8(start - 1);
  for (let index = 2; index < start - 1; index++) wrong |= isZero(block.readUInt8(index));
  const mask = -isZero(wrong) & 0xff;
  return Buffer.from(standIn.map((byte, index) => (block.readUInt8(start + index) & mask) | (byte & ~mask)));
}

/** 1 or 0. */
const isZero = (byte: number): number => ((byte - 1) >>> 8) & 1;

async function openAgreed(
  { certificate, privateKey }: TrackerKey,
  encryptedKey: Buffer,
  info: KeyAgreeRecipientInfo,
): Promise<Buffer> {
  // The sender's key is always read as one on our own curve.
  const { algorithm } = asParsed(certificate).subjectPublicKeyInfo;
  const theirs = new OriginatorPublicKey({
    algorithm,
    publicKey: (info.originator.value as OriginatorPublicKey).publicKey,
  });
  const publicKey = createPublicKey({
    key: Buffer.from(theirs.toSchema().toBER()),
    format: 'der',
    type: 'spki',
  });
  const wrapping = await wrappingKey(diffieHellman({ privateKey, publicKey }), info);
  const decipher = createDecipheriv(`id-aes${wrapping.length * 8}-wrap`, wrapping, WRAP_IV);
  return Buffer.concat([decipher.update(encryptedKey), decipher.final()]);
}

/** RFC 5753, section 7.2. */
async function wrappingKey(
  secret: Buffer,
  { keyEncryptionAlgorithm, ukm }: KeyAgreeRecipientInfo,
): Promise<Buffer> {
  const keyInfo = new AlgorithmIdentifier({ schema: keyEncryptionAlgorithm.algorithmParams });
  const [digest, bits] = [
    derivations.get(keyEncryptionAlgorithm.algorithmId),
    wrapBits.get(keyInfo.algorithmId),
  ];
  if (!digest || !bits) throw new Error('unsupported key agreement');
  const length = Buffer.alloc(4);
  length.writeUInt32BE(bits);
  const shared = new ECCCMSSharedInfo({
    keyInfo,
    suppPubInfo: new OctetString({ valueHex: length }),
    ...(ukm && { entityUInfo: ukm }),
  });
  return Buffer.from(await kdf(digest, new Uint8Array(secret).buffer, bits, shared.toSchema().toBER()));
}

/** RSA gets the older padding, because not every mail program reads OAEP. */
export async function recipientInfoFor(certificate: Certificate, contentKey: Buffer): Promise<RecipientInfo> {
  const { issuer, serialNumber } = asParsed(certificate);
  const [rid, key] = [new IssuerAndSerialNumber({ issuer, serialNumber }), publicKeyOf(certificate.spki)];
  if (certificate.keyType === 'ec')
    return new RecipientInfo({ variant: 2, value: await agreementWith(key, rid, contentKey) });
  const value = new KeyTransRecipientInfo({
    rid,
    keyEncryptionAlgorithm: new AlgorithmIdentifier({ algorithmId: RSA, algorithmParams: new Null() }),
    encryptedKey: new OctetString({
      valueHex: publicEncrypt({ key, padding: constants.RSA_PKCS1_PADDING }, contentKey),
    }),
  });
  return new RecipientInfo({ variant: 1, value });
}

async function agreementWith(
  publicKey: KeyObject,
  name: IssuerAndSerialNumber,
  contentKey: Buffer,
): Promise<KeyAgreeRecipientInfo> {
  const own = generateKeyPairSync('ec', { namedCurve: publicKey.asymmetricKeyDetails?.namedCurve ?? '' });
  const info = new KeyAgreeRecipientInfo({
    version: 3,
    originator: new OriginatorIdentifierOrKey({
      variant: 3,
      value: OriginatorPublicKey.fromBER(own.publicKey.export({ format: 'der', type: 'spki' })),
    }),
    keyEncryptionAlgorithm: new AlgorithmIdentifier({
      algorithmId: ECDH_WITH_SHA256,
      algorithmParams: new AlgorithmIdentifier({ algorithmId: AES256_WRAP }).toSchema(),
    }),
  });
  const wrapping = await wrappingKey(diffieHellman({ privateKey: own.privateKey, publicKey }), info);
  const cipher = createCipheriv('id-aes256-wrap', wrapping, WRAP_IV);
  const encryptedKey = new OctetString({
    valueHex: Buffer.concat([cipher.update(contentKey), cipher.final()]),
  });
  const rid = new KeyAgreeRecipientIdentifier({ variant: 1, value: name });
  info.recipientEncryptedKeys = new RecipientEncryptedKeys({
    encryptedKeys: [new RecipientEncryptedKey({ rid, encryptedKey })],
  });
  return info;
}
