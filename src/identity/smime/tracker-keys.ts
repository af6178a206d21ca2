/** The tracker's own certificates, with their private keys. */
import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { readNamedFile } from '../../config/files.js';
import { ConfigError } from '../../config/kinds.js';
import { requirePrivate, type SmimeFiles } from '../key-files.js';
import type { OwnKey } from '../keys.js';
import { readCertificateFile } from './authorities.js';
import { aliasOfKey, type Certificate } from './certificate.js';
import { allows, canEncrypt } from './fitness.js';
import { pemOf } from './pem.js';

export interface TrackerKey {
  certificate: Certificate;
  privateKey: KeyObject;
}

export interface TrackerKeys {
  /** In the order of their certificates, the current one first. Mail may still be encrypted to the others. */
  keys: TrackerKey[];
  /** The authorities' certificates that go out with a signature. */
  authorities: Certificate[];
}

const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY-----[^]*?-----END [A-Z ]*PRIVATE KEY-----/g;

export function readTrackerKeys(files: SmimeFiles): TrackerKeys {
  const certificates = files.certificates.flatMap((file) => readCertificateFile('smime.certificate', file));
  // Not compared by `equals`: given keys of two types, it leaves an error in OpenSSL that fails the next key to be read.
  const privateKeys = new Map(
    files.keys.flatMap(readKeyFile).map((key) => [aliasOfKey(createPublicKey(key)), key]),
  );
  const keys = certificates.flatMap((certificate) => {
    const privateKey = privateKeys.get(certificate.keyAlias);
    return privateKey ? { certificate, privateKey } : [];
  });
  const others = certificates.filter((each) => !keys.some(({ certificate }) => certificate === each));
  const keyless = others.find(({ isAuthority, isVersion1 }) => !isAuthority && !isVersion1);
  if (keyless) throw new ConfigError(`smime.key has no key for the certificate ${keyless.fingerprint}`);
  if (new Set(keys.map(({ privateKey }) => privateKey)).size < privateKeys.size)
    throw new ConfigError(
      'smime.key has a key without a certificate; keep the older certificates in smime.certificate too',
    );
  const unfit = keys.find(({ certificate }) => !['rsa', 'ec'].includes(certificate.keyType));
  if (unfit)
    throw new ConfigError(
      `smime.key: only RSA and elliptic-curve keys are supported, and not ${unfit.certificate.keyType}`,
    );
  return { keys, authorities: others };
}

/** The certificates in use: the first that signs, and the first that can be encrypted to. */
export function publishedKeys(files: SmimeFiles): OwnKey[] {
  const { keys, authorities } = readTrackerKeys(files);
  const own = keys.map(({ certificate }) => certificate);
  return [...new Set([own.find(canEncrypt), own.find((each) => allows(each, 'signing'))])].flatMap((each) =>
    each
      ? {
          kind: 'smime',
          fingerprint: each.fingerprint,
          expires: each.expires,
          armored: pemOf([each, ...authorities]),
        }
      : [],
  );
}

/** The file is read for each ciphertext, and OpenSSL takes longer to parse a key than to use it. */
const parsed = new LRUCache<string, KeyObject>({ max: 50 });

function readKeyFile(file: string): KeyObject[] {
  requirePrivate(file);
  const blocks = readNamedFile('smime.key', file).toString('latin1').match(PRIVATE_KEY) ?? [];
  const mistake = new ConfigError(
    `smime.key: ${file} is not a PEM private key without a passphrase; "openssl pkcs12 -nocerts -nodes" takes one out of a .pfx file`,
  );
  if (blocks.length === 0) throw mistake;
  try {
    return blocks.map((pem) => {
      // Given no passphrase at all, OpenSSL could ask for one at the terminal.
      const key = parsed.get(pem) ?? createPrivateKey({ key: pem, passphrase: '' });
      parsed.set(pem, key);
      return key;
    });
  } catch {
    throw mistake;
  }
}
