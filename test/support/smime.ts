/** Certificates, revocation lists and CMS, written here from the RFCs, and not by the code under test. */
import {
  constants,
  createCipheriv,
  createDecipheriv,
  createPublicKey,
  generateKeyPairSync,
  hash,
  type KeyObject,
  privateDecrypt,
  publicEncrypt,
  randomBytes,
  sign,
} from 'node:crypto';
import * as asn1 from 'asn1js';
import { crlf, multipart } from './mail.js';

type Element = asn1.AsnType;

export const inDays = (days: number) => new Date(Date.now() + days * 86_400_000);

const sequence = (...value: (Element | false | undefined)[]) =>
  new asn1.Sequence({ value: value.filter(Boolean) as Element[] });
const set = (...value: Element[]) =>
  new asn1.Set({ value: value.toSorted((one, other) => Buffer.compare(derOf(one), derOf(other))) });
const oid = (value: string) => new asn1.ObjectIdentifier({ value });
const integer = (value: number) => new asn1.Integer({ value });
const octets = (valueHex: Uint8Array) => new asn1.OctetString({ valueHex });
const time = (date: Date) => new asn1.UTCTime({ valueDate: date });
const tagged = (tagNumber: number, ...value: Element[]) =>
  new asn1.Constructed({ idBlock: { tagClass: 3, tagNumber }, value });
const primitive = (tagNumber: number, valueHex: Uint8Array) =>
  new asn1.Primitive({ idBlock: { tagClass: 3, tagNumber }, valueHex });
const derOf = (element: Element) => Buffer.from(element.toBER());
const parsed = (bytes: Buffer) => asn1.fromBER(bytes, { parseEmbedded: false }).result;
const childrenOf = (element: Element): Element[] => element.valueBlock.value;
const lines = (bytes: Buffer) => bytes.toString('base64').replace(/.{64}(?=.)/g, '$&\n');
export const pemOf = (label: string, der: Buffer) =>
  `-----BEGIN ${label}-----\n${lines(der)}\n-----END ${label}-----\n`;

const DATA = '1.2.840.113549.1.7.1';
export const purposes = { mail: '1.3.6.1.5.5.7.3.4', server: '1.3.6.1.5.5.7.3.1' };
export const usages = { signing: 0x80, encryption: 0x20, agreement: 0x08, issuing: 0x06 };
const hashes = {
  md5: '1.2.840.113549.2.5',
  sha1: '1.3.14.3.2.26',
  sha256: '2.16.840.1.101.3.4.2.1',
  sha512: '2.16.840.1.101.3.4.2.3',
};
const methods = {
  ed25519: { sha512: '1.3.101.112' },
  rsa: {
    md5: '1.2.840.113549.1.1.4',
    sha1: '1.2.840.113549.1.1.5',
    sha256: '1.2.840.113549.1.1.11',
    sha512: '1.2.840.113549.1.1.13',
  },
  ec: { sha1: '1.2.840.10045.4.1', sha256: '1.2.840.10045.4.3.2', sha512: '1.2.840.10045.4.3.4' },
};
type Hash = keyof typeof hashes;

const rsaKeys = new Map<string, KeyObject>();

/** Making an RSA key is slow, so each name gets one for all tests of a file. */
export function rsaKey(name: string, modulusLength = 2048) {
  if (!rsaKeys.has(name)) rsaKeys.set(name, generateKeyPairSync('rsa', { modulusLength }).privateKey);
  return rsaKeys.get(name)!;
}

const withMask = (digest: Hash) => [
  tagged(0, sequence(oid(hashes[digest]))),
  tagged(1, sequence(oid('1.2.840.113549.1.1.8'), sequence(oid(hashes[digest])))),
];

function signerOf(key: KeyObject, digest: Hash = 'sha256', pss = false) {
  const padding = pss ? { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 32 } : {};
  return {
    algorithm: () =>
      pss
        ? sequence(oid('1.2.840.113549.1.1.10'), sequence(...withMask(digest), tagged(2, integer(32))))
        : sequence(oid(methods[key.asymmetricKeyType!][digest])),
    sign: (data: Buffer) =>
      sign(key.asymmetricKeyType === 'ed25519' ? null : digest, data, { key, ...padding }),
  };
}

function signedBy(key: KeyObject, digest: Hash | undefined, bodyWith: (algorithm: Element) => Element) {
  const signer = signerOf(key, digest);
  const body = bodyWith(signer.algorithm());
  return derOf(
    sequence(body, signer.algorithm(), new asn1.BitString({ valueHex: signer.sign(derOf(body)) })),
  );
}

export interface Profile {
  /** The common name, below the organisation if there is one. */
  name?: string;
  organisation?: string;
  addresses?: string[];
  /** In the subject, as older certificates have it. */
  subjectAddress?: string;
  key?: KeyObject;
  serial?: Buffer;
  /** Without one, it signs itself. */
  issuer?: Party;
  digest?: Hash;
  starts?: Date;
  expires?: Date;
  isAuthority?: boolean;
  pathLength?: number;
  usage?: number | null;
  purposes?: string[] | null;
  /** Mail domains or addresses, or `O=` and an organisation. */
  permitted?: string[];
  excluded?: string[];
  /** A further critical extension. */
  critical?: [id: string, value: Buffer];
}

export interface Party {
  key: KeyObject;
  keyPem: string;
  der: Buffer;
  pem: string;
  fingerprint: string;
  serial: Buffer;
  identifier: Buffer;
  subject: Buffer;
  issuerName: Buffer;
  /** The authorities above it, without the root. */
  chain: Party[];
  isRoot: boolean;
}

function nameOf({ name, organisation, subjectAddress }: Profile) {
  const attribute = (id: string, value?: string) =>
    value !== undefined && set(sequence(oid(id), new asn1.Utf8String({ value })));
  return sequence(
    attribute('2.5.4.10', organisation),
    attribute('2.5.4.3', name),
    attribute('1.2.840.113549.1.9.1', subjectAddress),
  );
}

function extensionsOf(profile: Profile, identifier: Buffer) {
  const { addresses = [], isAuthority, pathLength, usage, purposes, permitted, excluded, critical } = profile;
  const extension = (id: string, value: Element | Buffer, isCritical = true) =>
    sequence(
      oid(id),
      isCritical && new asn1.Boolean({ value: true }),
      octets(Buffer.isBuffer(value) ? value : derOf(value)),
    );
  const base = (text: string) =>
    text.startsWith('O=')
      ? tagged(4, nameOf({ organisation: text.slice(2) }))
      : primitive(1, Buffer.from(text));
  const subtrees = (tag: number, bases?: string[]) =>
    bases && tagged(tag, ...bases.map((each) => sequence(base(each))));
  return sequence(
    extension('2.5.29.14', octets(identifier), false),
    addresses.length > 0 && extension('2.5.29.17', sequence(...addresses.map(base)), false),
    isAuthority &&
      extension(
        '2.5.29.19',
        sequence(new asn1.Boolean({ value: true }), pathLength !== undefined && integer(pathLength)),
      ),
    !!usage && extension('2.5.29.15', new asn1.BitString({ valueHex: Buffer.of(usage) })),
    !!purposes && extension('2.5.29.37', sequence(...purposes.map(oid)), false),
    (permitted ?? excluded) &&
      extension('2.5.29.30', sequence(subtrees(0, permitted), subtrees(1, excluded))),
    critical && extension(...critical),
  );
}

function certify(profile: Profile): Party {
  const { issuer, starts = inDays(-400), expires = inDays(400) } = profile;
  const key = profile.key ?? generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
  const serial = profile.serial ?? Buffer.concat([Buffer.of(1), randomBytes(8)]);
  const spki = createPublicKey(key).export({ type: 'spki', format: 'der' });
  const [subject, identifier] = [derOf(nameOf(profile)), hash('sha1', spki, 'buffer')];
  const issuerName = issuer?.subject ?? subject;
  const der = signedBy(issuer?.key ?? key, profile.digest, (algorithm) =>
    sequence(
      tagged(0, integer(2)),
      new asn1.Integer({ valueHex: serial }),
      algorithm,
      parsed(issuerName),
      sequence(time(starts), time(expires)),
      parsed(subject),
      parsed(spki),
      tagged(3, extensionsOf(profile, identifier)),
    ),
  );
  return {
    ...{ key, serial, identifier, subject, issuerName, ...encoded(der) },
    keyPem: key.export({ type: 'pkcs8', format: 'pem' }).toString(),
    chain: issuer && !issuer.isRoot ? [issuer, ...issuer.chain] : [],
    isRoot: !issuer,
  };
}

const encoded = (der: Buffer) => ({
  der,
  pem: pemOf('CERTIFICATE', der),
  fingerprint: hash('sha256', der).toUpperCase(),
});

export const authority = (name: string, profile: Profile = {}) =>
  certify({ name, isAuthority: true, usage: usages.issuing, ...profile });

export const person = (address: string, profile: Profile = {}) =>
  certify({
    name: address.split('@')[0],
    addresses: [address],
    purposes: [purposes.mail],
    usage: usages.signing | (profile.key?.asymmetricKeyType === 'rsa' ? usages.encryption : usages.agreement),
    ...profile,
  });

const P256_ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;

/** An ECDSA signature (r, s) is as good as (r, -s), and anyone can make that. */
export function negated(signature: Uint8Array) {
  const [r, s] = childrenOf(parsed(Buffer.from(signature))) as asn1.Integer[];
  return derOf(sequence(r, asn1.Integer.fromBigInt(P256_ORDER - s!.toBigInt())));
}

/** The same certificate under another fingerprint. */
export function reencoded(party: Party): Party {
  const [body, algorithm, signature] = childrenOf(parsed(party.der));
  const other = new asn1.BitString({ valueHex: negated(signature!.valueBlock.valueHexView) });
  return { ...party, ...encoded(derOf(sequence(body, algorithm, other))) };
}

export function revocationList(
  issuer: Party,
  revoked: Pick<Party, 'serial'>[],
  { nextUpdate = inDays(7), key = issuer.key, isDelta = false } = {},
) {
  const entries = revoked.map(({ serial }) =>
    sequence(new asn1.Integer({ valueHex: serial }), time(inDays(-1))),
  );
  const delta = sequence(oid('2.5.29.27'), new asn1.Boolean({ value: true }), octets(derOf(integer(1))));
  const der = signedBy(key, 'sha256', (algorithm) =>
    sequence(
      integer(1),
      algorithm,
      parsed(issuer.subject),
      time(inDays(-30)),
      time(nextUpdate),
      entries.length > 0 && new asn1.Sequence({ value: entries }),
      isDelta && tagged(0, sequence(delta)),
    ),
  );
  return { der, pem: pemOf('X509 CRL', der) };
}

const issuerAndSerial = ({ issuerName, serial }: Party) => [
  parsed(issuerName),
  new asn1.Integer({ valueHex: serial }),
];
const contentInfo = (type: string, ...fields: (Element | false)[]) =>
  derOf(sequence(oid(type), tagged(0, sequence(...fields))));

export interface Signing {
  digest?: Hash;
  pss?: boolean;
  /** Null leaves the signing time out. */
  made?: Date | null;
  hasAttributes?: boolean;
  contentType?: string;
  byIdentifier?: boolean;
  /** By default the signer's, and those of its chain. */
  certificates?: Party[];
  /** The certificate that is named for encryption, as Outlook does it. */
  prefers?: Party;
  isOpaque?: boolean;
  /** What is done to the signature's value afterwards. */
  alter?: (signature: Buffer) => Buffer;
}

export function signedData(party: Party, content: Buffer, options: Signing = {}) {
  const { digest = 'sha256', made = new Date(), hasAttributes = true, contentType = DATA, prefers } = options;
  const { certificates = [party, ...party.chain], alter = (signature) => signature } = options;
  const attribute = (id: string, value: Element) => sequence(oid(id), set(value));
  const attributes = set(
    attribute('1.2.840.113549.1.9.3', oid(contentType)),
    attribute('1.2.840.113549.1.9.4', octets(hash(digest, content, 'buffer'))),
    ...(made ? [attribute('1.2.840.113549.1.9.5', time(made))] : []),
    ...(prefers ? [attribute('1.3.6.1.4.1.311.16.4', sequence(...issuerAndSerial(prefers)))] : []),
  );
  const signer = signerOf(party.key, digest, options.pss);
  const info = sequence(
    integer(options.byIdentifier ? 3 : 1),
    options.byIdentifier ? primitive(0, party.identifier) : sequence(...issuerAndSerial(party)),
    sequence(oid(hashes[digest])),
    hasAttributes && tagged(0, ...childrenOf(attributes)),
    signer.algorithm(),
    octets(alter(signer.sign(hasAttributes ? derOf(attributes) : content))),
  );
  return contentInfo(
    '1.2.840.113549.1.7.2',
    integer(1),
    set(sequence(oid(hashes[digest]))),
    sequence(oid(DATA), options.isOpaque && tagged(0, octets(content))),
    certificates.length > 0 && tagged(0, ...certificates.map(({ der }) => parsed(der))),
    set(info),
  );
}

export const cmsEntity = (type: string, name: string, der: Buffer) =>
  crlf(`Content-Type: ${type}; name="${name}"\nContent-Transfer-Encoding: base64\n\n${lines(der)}\n`);

export const detachedEntity = (entity: string, der: Buffer) =>
  multipart(
    'signed; protocol="application/pkcs7-signature"; micalg=sha-256',
    entity,
    cmsEntity('application/pkcs7-signature', 'smime.p7s', der),
  );

/** A signed MIME entity around this one. */
export function signedEntity(party: Party, entity: string, options: Signing = {}) {
  const der = signedData(party, Buffer.from(crlf(entity)), options);
  return options.isOpaque
    ? cmsEntity('application/pkcs7-mime; smime-type=signed-data', 'smime.p7m', der)
    : detachedEntity(entity, der);
}

const ciphers = {
  'aes-128-cbc': ['2.16.840.1.101.3.4.1.2', 16, 16],
  'aes-256-cbc': ['2.16.840.1.101.3.4.1.42', 32, 16],
  'aes-256-gcm': ['2.16.840.1.101.3.4.1.46', 32, 12],
  'des-ede3-cbc': ['1.2.840.113549.3.7', 24, 8],
} as const;

/** The pieces of a ciphertext for an RSA key, so that a test can alter them. */
export function envelopeFor(
  to: Party,
  entity: string,
  { cipher = 'aes-256-cbc' as keyof typeof ciphers, oaep = false } = {},
) {
  const [, keyLength, ivLength] = ciphers[cipher];
  const [key, iv] = [randomBytes(keyLength), randomBytes(ivLength)];
  const state = createCipheriv(cipher, key, iv);
  const content = Buffer.concat([state.update(crlf(entity)), state.final()]);
  const padding = oaep ? constants.RSA_PKCS1_OAEP_PADDING : constants.RSA_PKCS1_PADDING;
  const encryptedKey = publicEncrypt({ key: to.key, padding, oaepHash: 'sha256' }, key);
  return {
    to,
    cipher,
    oaep,
    key,
    iv,
    content,
    encryptedKey,
    tag: cipher.endsWith('gcm') ? state.getAuthTag() : null,
  };
}

export type Envelope = ReturnType<typeof envelopeFor>;

export function envelopedData({ to, cipher, oaep, iv, content, encryptedKey, tag }: Envelope) {
  const transport = oaep
    ? sequence(oid('1.2.840.113549.1.1.7'), sequence(...withMask('sha256')))
    : sequence(oid('1.2.840.113549.1.1.1'), new asn1.Null());
  return contentInfo(
    tag ? '1.2.840.113549.1.9.16.1.23' : '1.2.840.113549.1.7.3',
    integer(0),
    set(sequence(integer(0), sequence(...issuerAndSerial(to)), transport, octets(encryptedKey))),
    sequence(
      oid(DATA),
      sequence(oid(ciphers[cipher][0]), tag ? sequence(octets(iv), integer(16)) : octets(iv)),
      primitive(0, content),
    ),
    !!tag && octets(tag),
  );
}

export const envelopedEntity = (envelope: Envelope) =>
  cmsEntity('application/pkcs7-mime; smime-type=enveloped-data', 'smime.p7m', envelopedData(envelope));

export const encryptedFor = (...given: Parameters<typeof envelopeFor>) =>
  envelopedEntity(envelopeFor(...given));

/** The MIME entity in a mail of the tracker's. Null unless it is encrypted to this RSA certificate. */
export function decryptedBy({ key, serial }: Party, raw: Buffer) {
  const text = raw.toString();
  if (!/^Content-Type: application\/pkcs7-mime/im.test(text)) return null;
  const [, explicit] = childrenOf(parsed(Buffer.from(text.slice(text.search(/\n\r?\n/)), 'base64')));
  const [, recipients, encrypted] = childrenOf(childrenOf(explicit!)[0]!);
  const bytesOf = (element?: Element) => Buffer.from(element!.valueBlock.valueHexView);
  const own = childrenOf(recipients!).find((each) => derOf(each).includes(serial));
  if (!own) return null;
  const contentKey = privateDecrypt(
    { key, padding: constants.RSA_NO_PADDING },
    bytesOf(childrenOf(own)[3]),
  ).subarray(-32);
  const [, algorithm, content] = childrenOf(encrypted!);
  const state = createDecipheriv('aes-256-cbc', contentKey, bytesOf(childrenOf(algorithm!)[1]));
  return Buffer.concat([state.update(bytesOf(content)), state.final()]);
}
