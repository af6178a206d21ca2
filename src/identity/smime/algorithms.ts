/** Which signature algorithms and keys are known and strong. Node's OpenSSL does the arithmetic. */
import { constants, createPublicKey, type KeyObject, verify } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { AlgorithmIdentifier, RSASSAPSSParams } from 'pkijs';

export const RSA = '1.2.840.113549.1.1.1';
export const SHA256 = '2.16.840.1.101.3.4.2.1';
export const ECDSA_WITH_SHA256 = '1.2.840.10045.4.3.2';
const PSS = '1.2.840.113549.1.1.10';
const MGF1 = '1.2.840.113549.1.1.8';

const hashes = new Map([
  ['1.2.840.113549.2.5', 'md5'],
  ['1.3.14.3.2.26', 'sha1'],
  ['2.16.840.1.101.3.4.2.4', 'sha224'],
  [SHA256, 'sha256'],
  ['2.16.840.1.101.3.4.2.2', 'sha384'],
  ['2.16.840.1.101.3.4.2.3', 'sha512'],
]);

type Family = 'rsa' | 'rsa-pss' | 'ec' | 'ed25519' | 'dsa';

/** Without a hash, the identifier names only the key, and a signer's digest algorithm applies. */
const signatures = new Map<string, [Family, string?]>([
  [RSA, ['rsa']],
  ['1.2.840.113549.1.1.4', ['rsa', 'md5']],
  ['1.2.840.113549.1.1.5', ['rsa', 'sha1']],
  ['1.2.840.113549.1.1.14', ['rsa', 'sha224']],
  ['1.2.840.113549.1.1.11', ['rsa', 'sha256']],
  ['1.2.840.113549.1.1.12', ['rsa', 'sha384']],
  ['1.2.840.113549.1.1.13', ['rsa', 'sha512']],
  ['1.2.840.10045.2.1', ['ec']],
  ['1.2.840.10045.4.1', ['ec', 'sha1']],
  ['1.2.840.10045.4.3.1', ['ec', 'sha224']],
  [ECDSA_WITH_SHA256, ['ec', 'sha256']],
  ['1.2.840.10045.4.3.3', ['ec', 'sha384']],
  ['1.2.840.10045.4.3.4', ['ec', 'sha512']],
  ['1.3.101.112', ['ed25519', 'sha512']],
  ['1.2.840.10040.4.3', ['dsa', 'sha1']],
  ['2.16.840.1.101.3.4.3.2', ['dsa', 'sha256']],
]);

const weakNames = new Map([
  ['md5', 'MD5'],
  ['sha1', 'SHA-1'],
  ['dsa', 'DSA'],
]);

const CURVES = /^(?:prime256v1|secp384r1|secp521r1|brainpoolP(?:256|384|512)r1)$/;
const LEAST_RSA_BITS = 2048;
/** A huge modulus or exponent would take very long to verify. */
const MOST_RSA_BITS = 8192;
const LARGEST_EXPONENT = 2n ** 64n;

export interface Method {
  family: Family;
  hash: string;
  saltLength?: number;
}

export const hashOf = ({ algorithmId }: AlgorithmIdentifier): string | undefined => hashes.get(algorithmId);

/** The hash of PSS or OAEP. Node cannot use another one for the mask, and honest programs do not. */
export function hashWithMask(parameters: {
  hashAlgorithm: AlgorithmIdentifier;
  maskGenAlgorithm: AlgorithmIdentifier;
}): string | undefined {
  const { hashAlgorithm, maskGenAlgorithm: mask } = parameters;
  const ofMask =
    mask.algorithmId === MGF1 && hashOf(new AlgorithmIdentifier({ schema: mask.algorithmParams }));
  return ofMask === hashOf(hashAlgorithm) ? ofMask : undefined;
}

/** Null if the algorithm is not supported. */
export function methodOf(algorithm: AlgorithmIdentifier, digest?: string): Method | null {
  if (algorithm.algorithmId === PSS) {
    const parameters = new RSASSAPSSParams({ schema: algorithm.algorithmParams });
    const hash = hashWithMask(parameters);
    return hash ? { family: 'rsa-pss', hash, saltLength: parameters.saltLength } : null;
  }
  const [family, hash = digest] = signatures.get(algorithm.algorithmId) ?? [];
  return family && hash ? { family, hash } : null;
}

/** The names of those among these hashes and families that are broken. Empty if none is. */
export function weakAmong(...algorithms: string[]): string {
  return [...new Set(algorithms.flatMap((each) => weakNames.get(each) ?? []))].join(', ');
}

const publicKeys = new LRUCache<string, KeyObject>({ max: 2000 });

/** `spki` is base64. Throws if it is no key. */
export function publicKeyOf(spki: string): KeyObject {
  const key =
    publicKeys.get(spki) ??
    createPublicKey({ key: Buffer.from(spki, 'base64'), format: 'der', type: 'spki' });
  publicKeys.set(spki, key);
  return key;
}

export interface KeyStrength {
  /** Such as "RSA 2048". */
  name: string;
  verdict: 'strong' | 'weak' | 'unsupported';
}

export function strengthOf({
  asymmetricKeyType: type,
  asymmetricKeyDetails: details,
}: KeyObject): KeyStrength {
  const { modulusLength: bits = 0, publicExponent = 0n, namedCurve = 'EC' } = details ?? {};
  if (type === 'rsa' || type === 'rsa-pss') {
    const name = `RSA ${bits}`;
    if (bits > MOST_RSA_BITS || publicExponent > LARGEST_EXPONENT) return { name, verdict: 'unsupported' };
    return { name, verdict: bits < LEAST_RSA_BITS || publicExponent < 3n ? 'weak' : 'strong' };
  }
  if (type === 'ec') return { name: namedCurve, verdict: CURVES.test(namedCurve) ? 'strong' : 'unsupported' };
  if (type === 'dsa') return { name: 'DSA', verdict: 'weak' };
  return { name: type ?? '?', verdict: type === 'ed25519' ? 'strong' : 'unsupported' };
}

/** Runs in Node's thread pool. It does not ask whether the method or the key is strong. */
export function isSignedWith(
  spki: string,
  { family, hash, saltLength }: Method,
  data: Uint8Array,
  signature: string,
): Promise<boolean> {
  return new Promise<boolean>((resolve) => {
    const key = publicKeyOf(spki);
    const fits =
      key.asymmetricKeyType === family || (family === 'rsa-pss' && key.asymmetricKeyType === 'rsa');
    if (!fits || strengthOf(key).verdict === 'unsupported') return resolve(false);
    const padding = family === 'rsa-pss' ? { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength } : {};
    const digest = family === 'ed25519' ? null : hash;
    verify(digest, data, { key, ...padding }, Buffer.from(signature, 'base64'), (error, isGood) =>
      resolve(!error && isGood),
    );
  }).catch(() => false);
}
