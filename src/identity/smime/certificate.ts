/**
 * A certificate as plain data. All of it comes from one parser, including the bytes whose signature is verified, so no
 * certificate can be read in two ways.
 */
import { hash, type KeyObject } from 'node:crypto';
import { type AsnType, BitString, type Integer, OctetString } from 'asn1js';
import { LRUCache } from 'lru-cache';
import {
  AltName,
  BasicConstraints,
  Certificate as Parsed,
  type Extension,
  ExtKeyUsage,
  type GeneralSubtree,
  NameConstraints,
  type RelativeDistinguishedNames,
} from 'pkijs';
import { childrenOf, octetsOf, readBer } from '../../mail/ber.js';
import { type KeyStrength, type Method, methodOf, publicKeyOf, strengthOf } from './algorithms.js';
import {
  addressesIn,
  type Constraints,
  directoryNameOf,
  labelOf,
  type Name,
  nameOf,
  namesInSubject,
} from './names.js';

/** What an authority has signed. Bytes are base64. */
export interface Issued {
  issuer: string;
  body: string;
  /** Null if it is not supported. */
  method: Method | null;
  signature: string;
}

export interface Certificate extends Issued {
  der: string;
  /** SHA-256, as OpenSSL shows it. Anyone can change it by re-encoding the authority's signature; `body` stays. */
  fingerprint: string;
  subject: string;
  label: string;
  serial: string;
  /** By which a signature or a ciphertext may name it. */
  aliases: string[];
  spki: string;
  /** The same for every certificate with this public key. */
  keyAlias: string;
  keyType: string;
  strength: KeyStrength;
  names: Name[];
  addresses: string[];
  starts: Date;
  expires: Date;
  /** Version 1 has no extensions, and was used for roots. */
  isVersion1: boolean;
  isAuthority: boolean;
  /** How many authorities may stand between it and a person's certificate. */
  pathLength: number;
  /** The first byte of its key usage. Null if that is not limited, as for `purposes`. */
  usage: number | null;
  purposes: string[] | null;
  constraints: Constraints | null;
  /** A critical extension that nothing here enforces. */
  unknownExtension: string | null;
}

const LARGEST_CERTIFICATE = 16 * 1024;
/** In a certificate, and in each of its extensions. That is room for some hundred names. */
const MOST_ELEMENTS = 1500;

/** RFC 5280, section 4.2.1.3. */
export const usages = {
  signing: 0xc0,
  keyTransport: 0x20,
  keyAgreement: 0x08,
  certificates: 0x04,
  lists: 0x02,
};

const ids = {
  keyIdentifier: '2.5.29.14',
  usage: '2.5.29.15',
  names: '2.5.29.17',
  basic: '2.5.29.19',
  constraints: '2.5.29.30',
  purposes: '2.5.29.37',
};

/** Policies, their mappings and inhibitAnyPolicy bind nobody who accepts any policy. policyConstraints could. */
const HARMLESS = ['2.5.29.32', '2.5.29.33', '2.5.29.54', '2.5.29.35'];

export const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');

const aliasOf = (...parts: string[]): string => hash('sha256', JSON.stringify(parts), 'base64');

export const serialOf = (number: Integer): string =>
  Buffer.from(number.valueBlock.valueHexView)
    .toString('hex')
    .replace(/^(?:00)+(?=.)/, '')
    .toUpperCase();

export const aliasByIssuer = (name: { issuer: RelativeDistinguishedNames; serialNumber: Integer }): string =>
  aliasOf('issuer', directoryNameOf(name.issuer), serialOf(name.serialNumber));

export const aliasByKeyIdentifier = (identifier: Uint8Array): string =>
  aliasOf('identifier', base64(identifier));

export const aliasOfKey = (key: KeyObject): string =>
  aliasOf('key', base64(key.export({ format: 'der', type: 'spki' })));

const known = new LRUCache<string, Certificate>({
  maxSize: 4_000_000,
  sizeCalculation: (_certificate, der) => der.length,
});

/** Null if the bytes are no certificate. */
export function readCertificate(bytes: Uint8Array): Certificate | null {
  if (bytes.length > LARGEST_CERTIFICATE) return null;
  const der = base64(bytes);
  try {
    const certificate = known.get(der) ?? parse(der);
    known.set(der, certificate);
    return certificate;
  } catch {
    return null;
  }
}

function parse(der: string): Certificate {
  const bytes = Buffer.from(der, 'base64');
  const element = readBer(bytes, MOST_ELEMENTS);
  if (element?.valueBeforeDecodeView.length !== bytes.length) throw new Error('not one element');
  const parsed = new Parsed({ schema: element });
  const { extensions = [], subject, notBefore, notAfter } = parsed;
  if (new Set(extensions.map(({ extnID }) => extnID)).size < extensions.length)
    throw new Error('repeated extension');
  if (Number.isNaN(notBefore.value.getTime() + notAfter.value.getTime())) throw new Error('bad date');

  const spki = base64(new Uint8Array(parsed.subjectPublicKeyInfo.toSchema().toBER()));
  const key = publicKeyOf(spki);
  const names = [
    ...namesInSubject(subject),
    ...(valueOf(extensions, ids.names, AltName)?.altNames.map(nameOf) ?? []),
  ];
  const identifier = valueOf(extensions, ids.keyIdentifier, OctetString);
  return {
    ...issuedOf(parsed),
    ...limitsOf(extensions),
    der,
    fingerprint: hash('sha256', bytes, 'hex').toUpperCase(),
    subject: directoryNameOf(subject),
    label: labelOf(subject),
    serial: serialOf(parsed.serialNumber),
    aliases: [aliasByIssuer(parsed), ...(identifier ? [aliasByKeyIdentifier(octetsOf(identifier))] : [])],
    spki,
    keyAlias: aliasOfKey(key),
    keyType: key.asymmetricKeyType ?? '',
    strength: strengthOf(key),
    names,
    addresses: addressesIn(names),
    starts: notBefore.value,
    expires: notAfter.value,
    isVersion1: parsed.version === 0,
  };
}

/** The algorithm is taken from inside the signed bytes. */
export function issuedOf(
  parsed: Pick<Parsed, 'issuer' | 'tbsView' | 'signature' | 'signatureValue'>,
): Issued {
  return {
    issuer: directoryNameOf(parsed.issuer),
    body: base64(parsed.tbsView),
    method: methodOf(parsed.signature),
    signature: base64(parsed.signatureValue.valueBlock.valueHexView),
  };
}

type Limits = 'isAuthority' | 'pathLength' | 'usage' | 'purposes' | 'constraints' | 'unknownExtension';

function limitsOf(extensions: Extension[]): Pick<Certificate, Limits> {
  const basic = valueOf(extensions, ids.basic, BasicConstraints);
  const usage = valueOf(extensions, ids.usage, BitString);
  const constraints = valueOf(extensions, ids.constraints, NameConstraints);
  const basesOf = (subtrees: GeneralSubtree[] = []): Name[] => subtrees.map(({ base }) => nameOf(base));
  const enforced = [...Object.values(ids), ...HARMLESS];
  return {
    isAuthority: basic?.cA === true,
    pathLength: typeof basic?.pathLenConstraint === 'number' ? basic.pathLenConstraint : Infinity,
    usage: usage ? (usage.valueBlock.valueHexView[0] ?? 0) : null,
    purposes: valueOf(extensions, ids.purposes, ExtKeyUsage)?.keyPurposes ?? null,
    constraints: constraints
      ? { permitted: basesOf(constraints.permittedSubtrees), excluded: basesOf(constraints.excludedSubtrees) }
      : null,
    unknownExtension:
      extensions
        .find(({ critical, extnID }) => critical && !enforced.includes(extnID))
        ?.extnID.slice(0, 100) ?? null,
  };
}

/** PKI.js gives an empty value for an extension that it cannot parse, which would lift the limit that it sets. */
function valueOf<Value>(extensions: Extension[], id: string, Type: new () => Value): Value | undefined {
  const extension = extensions.find(({ extnID }) => extnID === id);
  if (!extension) return undefined;
  const value: unknown = readBer(octetsOf(extension.extnValue), MOST_ELEMENTS) && extension.parsedValue;
  if (!(value instanceof Type) || (value as { parsingError?: string }).parsingError)
    throw new Error(`bad extension ${id}`);
  return value;
}

/** The certificates among the fields of signed-data. Nobody has signed that list. */
export function certificatesAmong(fields: AsnType[], most: number): Certificate[] {
  const bag = fields.find(({ idBlock }) => idBlock.tagClass === 3 && idBlock.tagNumber === 0);
  return childrenOf(bag)
    .slice(0, most)
    .flatMap(({ valueBeforeDecodeView }) => readCertificate(valueBeforeDecodeView) ?? []);
}

/** For PKI.js to write it into a signature, or to name it as a recipient. */
export const asParsed = ({ der }: Certificate): Parsed => Parsed.fromBER(Buffer.from(der, 'base64'));
