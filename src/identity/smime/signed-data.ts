/** Takes a CMS signature apart (RFC 5652, section 5). It runs in a worker thread, and gives plain data. */
import { hash } from 'node:crypto';
import { type AsnType, GeneralizedTime, ObjectIdentifier, OctetString, Sequence, UTCTime } from 'asn1js';
import { IssuerAndSerialNumber, SignerInfo } from 'pkijs';
import { say, type Sentence } from '../../language/words.js';
import { childrenOf, octetsOf } from '../../mail/ber.js';
import { cmsFieldsOf, isSignedData } from '../../mail/body/smime.js';
import { hashOf, type Method, methodOf, weakAmong } from './algorithms.js';
import {
  aliasByIssuer,
  aliasByKeyIdentifier,
  base64,
  type Certificate,
  certificatesAmong,
  serialOf,
} from './certificate.js';

const MOST_SIGNERS = 4;
const MOST_CERTIFICATES = 16;
const LARGEST_SIGNER = 64 * 1024;

export const DATA = '1.2.840.113549.1.7.1';

export const attributeIds = {
  contentType: '1.2.840.113549.1.9.3',
  messageDigest: '1.2.840.113549.1.9.4',
  signingTime: '1.2.840.113549.1.9.5',
  capabilities: '1.2.840.113549.1.9.15',
  /** RFC 8551, section 2.5.3, and the older one that Outlook writes. */
  encryptionKey: '1.2.840.113549.1.9.16.2.11',
  outlookEncryptionKey: '1.3.6.1.4.1.311.16.4',
};

/** Bytes are base64. */
export interface Signer {
  /** Of its certificate. */
  alias: string;
  /** That certificate's serial number or key identifier, for people. */
  id: string;
  value: string;
  /** What is left to verify, or why that would be of no use. */
  claim: Claim | Sentence;
}

export interface Claim {
  method: Method;
  /** The signature is on these, which hold the content's hash. Without them it is on the content itself. */
  attributes: string | null;
  /** The positions of the forms of the content that it may be on. */
  forms: number[];
  made: Date | null;
  /** The alias of the certificate that its author wants mail encrypted to. */
  prefers: string | null;
}

export interface SignedData {
  /** None if it cannot be read. */
  signers: Signer[];
  certificates: Certificate[];
  /** The SHA-256 of each form of the content. */
  digests: string[];
}

export function readSignedData(bytes: Buffer, forms: Buffer[]): SignedData {
  const fields = isSignedData(bytes) ? cmsFieldsOf(bytes) : [];
  const hashed = new Map<string, string[]>();
  function digestsBy(algorithm: string): string[] {
    const digests = hashed.get(algorithm) ?? forms.map((form) => hash(algorithm, form, 'base64'));
    hashed.set(algorithm, digests);
    return digests;
  }
  const signers = childrenOf(fields.at(-1))
    .slice(0, MOST_SIGNERS)
    .filter(({ valueBeforeDecodeView }) => valueBeforeDecodeView.length <= LARGEST_SIGNER)
    .flatMap((element) => {
      try {
        return signerOf(new SignerInfo({ schema: element }), digestsBy);
      } catch {
        return [];
      }
    });
  return {
    signers,
    certificates: certificatesAmong(fields, MOST_CERTIFICATES),
    digests: digestsBy('sha256'),
  };
}

function signerOf(info: SignerInfo, digestsBy: (algorithm: string) => string[]): Signer {
  const named = info.sid as IssuerAndSerialNumber | AsnType;
  const [alias, id] =
    named instanceof IssuerAndSerialNumber
      ? [aliasByIssuer(named), serialOf(named.serialNumber)]
      : [aliasByKeyIdentifier(octetsOf(named)), octetsOf(named).toString('hex').toUpperCase()];
  return {
    alias,
    id: id.slice(0, 64),
    value: base64(octetsOf(info.signature)),
    claim: claimOf(info, digestsBy),
  };
}

function claimOf(info: SignerInfo, digestsBy: (algorithm: string) => string[]): Claim | Sentence {
  const { digestAlgorithm, signatureAlgorithm, signedAttrs: signed } = info;
  const digest = hashOf(digestAlgorithm);
  const method = digest && methodOf(signatureAlgorithm, digest);
  if (!method) {
    const { algorithmId } = digest ? signatureAlgorithm : digestAlgorithm;
    return say('smime-other-algorithm', { algorithm: algorithmId.slice(0, 100) });
  }
  /** One that is repeated, or has several values, counts as missing. */
  function attribute(id: string): unknown {
    const values = signed?.attributes.flatMap(({ type, values }) =>
      type === id ? (values as unknown[]) : [],
    );
    return values?.length === 1 ? values[0] : undefined;
  }
  const [type, stated, time] = [
    attributeIds.contentType,
    attributeIds.messageDigest,
    attributeIds.signingTime,
  ].map(attribute);
  // The same key may sign receipts, timestamps or documents of other types.
  if (signed && !(type instanceof ObjectIdentifier && type.getValue() === DATA))
    return say('signature-not-on-text');
  const expected = stated instanceof OctetString ? base64(octetsOf(stated)) : null;
  const forms = digestsBy(digest).flatMap((each, index) => (!signed || each === expected ? index : []));
  if (forms.length === 0) return say('signature-mismatch');
  const weak = weakAmong(method.family, method.hash, digest);
  if (weak) return say('signature-weak', { algorithms: weak });

  const made = time instanceof UTCTime || time instanceof GeneralizedTime ? time.toDate() : null;
  return {
    method,
    attributes: signed ? base64(new Uint8Array(signed.encodedValue)) : null,
    forms,
    made: made && !Number.isNaN(made.getTime()) ? made : null,
    prefers: preferenceOf(
      attribute(attributeIds.encryptionKey) ?? attribute(attributeIds.outlookEncryptionKey),
    ),
  };
}

/** The choices are issuer and serial number, a key identifier with a date, and a key identifier alone. */
function preferenceOf(value: unknown): string | null {
  if (!value) return null;
  const element = value as AsnType;
  const fields = childrenOf(element);
  try {
    return fields[0] instanceof Sequence
      ? aliasByIssuer(new IssuerAndSerialNumber({ schema: new Sequence({ value: fields }) }))
      : aliasByKeyIdentifier(octetsOf(fields[0] ?? element));
  } catch {
    return null;
  }
}
