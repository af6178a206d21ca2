/** Outgoing S/MIME (RFC 8551), in the forms that every mail program reads: SHA-256, a detached signature, and AES-CBC. */
import { createCipheriv, hash, randomBytes, sign } from 'node:crypto';
import { promisify } from 'node:util';
import { Constructed, Null, ObjectIdentifier, OctetString, Sequence, Set as SetOf } from 'asn1js';
import MimeNode from 'nodemailer/lib/mime-node';
import {
  AlgorithmIdentifier,
  Attribute,
  ContentInfo,
  EncapsulatedContentInfo,
  EncryptedContentInfo,
  EnvelopedData,
  IssuerAndSerialNumber,
  SignedAndUnsignedAttributes,
  SignedData,
  SignerInfo,
  Time,
  TimeType,
} from 'pkijs';
import { ConfigError } from '../../config/kinds.js';
import type { Config } from '../../config/load.js';
import { childrenOf } from '../../mail/ber.js';
import { smimeFiles } from '../key-files.js';
import type { Sealing, Wrap } from '../scheme.js';
import { ECDSA_WITH_SHA256, RSA, SHA256 } from './algorithms.js';
import { asParsed, type Certificate } from './certificate.js';
import { recipientInfoFor } from './content-key.js';
import { AES256_CBC } from './decrypt.js';
import { allows, canEncrypt } from './fitness.js';
import { chainOf } from './pem.js';
import { attributeIds, DATA } from './signed-data.js';
import { readTrackerKeys, type TrackerKeys } from './tracker-keys.js';

/** What we ask senders to encrypt with, best first: AES-256-GCM, AES-128-GCM, AES-256-CBC, AES-128-CBC. */
const CAPABILITIES = [
  '2.16.840.1.101.3.4.1.46',
  '2.16.840.1.101.3.4.1.6',
  AES256_CBC,
  '2.16.840.1.101.3.4.1.2',
];

export function sealing(config: Config): Promise<Sealing> {
  const signed = config.smime.sign ? signerFor(readTrackerKeys(smimeFiles(config))) : null;
  return Promise.resolve({
    sign: signed,
    encryptTo: (keys) => async (content) => {
      const inner = signed ? await asEntity(await signed(content)) : content;
      const recipients = keys.map((key) => chainOf(key)[0]);
      const mail = new MimeNode('application/pkcs7-mime; smime-type=enveloped-data');
      return asFile(mail, 'smime.p7m', await envelope(inner, recipients));
    },
  });
}

/** The library gives every outermost part a Date and a Message-ID, which a reader would take for the protected ones. */
async function asEntity(node: MimeNode): Promise<Buffer> {
  node.newline = 'windows';
  const bytes = await node.build();
  const end = bytes.indexOf('\r\n\r\n');
  const fields = bytes.toString('latin1', 0, end).split(/\r\n(?![ \t])/);
  return Buffer.concat([
    Buffer.from(fields.filter((field) => /^content-/i.test(field)).join('\r\n')),
    bytes.subarray(end),
  ]);
}

function asFile(node: MimeNode, name: string, content: Buffer): MimeNode {
  node.filename = name;
  return node
    .setHeader({ 'Content-Disposition': 'attachment', 'Content-Transfer-Encoding': 'base64' })
    .setContent(content);
}

const nameOf = (certificate: Certificate): IssuerAndSerialNumber => {
  const { issuer, serialNumber } = asParsed(certificate);
  return new IssuerAndSerialNumber({ issuer, serialNumber });
};

const attribute = (type: string, value: object): Attribute => new Attribute({ type, values: [value] });

const contentInfo = (contentType: string, content: object): Buffer =>
  Buffer.from(new ContentInfo({ contentType, content }).toSchema().toBER());

/** The signature also hands out the certificate that replies are to be encrypted to. */
function signerFor({ keys, authorities }: TrackerKeys): Wrap {
  const signer = keys.find(({ certificate }) => allows(certificate, 'signing'));
  if (!signer) throw new ConfigError('smime.sign needs a certificate whose key usage allows signing');
  const { certificate, privateKey } = signer;
  const preferred = keys.map((key) => key.certificate).find(canEncrypt);
  const certificates = [...new Set([certificate, ...(preferred ? [preferred] : []), ...authorities])].map(
    asParsed,
  );
  const lasting = [
    attribute(attributeIds.contentType, new ObjectIdentifier({ value: DATA })),
    attribute(
      attributeIds.capabilities,
      new Sequence({
        value: CAPABILITIES.map((algorithmId) => new AlgorithmIdentifier({ algorithmId }).toSchema()),
      }),
    ),
    ...(preferred ? preferenceFor(preferred) : []),
  ];
  const [sid, digestAlgorithm] = [nameOf(certificate), new AlgorithmIdentifier({ algorithmId: SHA256 })];
  const signatureAlgorithm = new AlgorithmIdentifier(
    certificate.keyType === 'ec'
      ? { algorithmId: ECDSA_WITH_SHA256 }
      : { algorithmId: RSA, algorithmParams: new Null() },
  );

  return async (content) => {
    const now = new Date();
    const attributes = [
      ...lasting,
      // RFC 5652, section 11.3.
      attribute(
        attributeIds.signingTime,
        new Time({
          type: now.getUTCFullYear() < 2050 ? TimeType.UTCTime : TimeType.GeneralizedTime,
          value: now,
        }).toSchema(),
      ),
      attribute(attributeIds.messageDigest, new OctetString({ valueHex: hash('sha256', content, 'buffer') })),
    ];
    const signedAttrs = new SignedAndUnsignedAttributes({ type: 0, attributes });
    const covered = Buffer.from(new SetOf({ value: childrenOf(signedAttrs.toSchema()) }).toBER());
    const signature = new OctetString({ valueHex: await promisify(sign)('sha256', covered, privateKey) });
    const data = new SignedData({
      digestAlgorithms: [digestAlgorithm],
      encapContentInfo: new EncapsulatedContentInfo({ eContentType: DATA }),
      certificates,
      signerInfos: [
        new SignerInfo({ version: 1, sid, digestAlgorithm, signedAttrs, signatureAlgorithm, signature }),
      ],
    });
    const mail = new MimeNode('multipart/signed; protocol="application/pkcs7-signature"; micalg=sha-256');
    mail.createChild('multipart/mixed').setRaw(content);
    asFile(
      mail.createChild('application/pkcs7-signature'),
      'smime.p7s',
      contentInfo(ContentInfo.SIGNED_DATA, data.toSchema() as object),
    );
    return mail;
  };
}

function preferenceFor(certificate: Certificate): Attribute[] {
  const name = nameOf(certificate).toSchema();
  const tagged = new Constructed({ idBlock: { tagClass: 3, tagNumber: 0 }, value: childrenOf(name) });
  return [attribute(attributeIds.encryptionKey, tagged), attribute(attributeIds.outlookEncryptionKey, name)];
}

async function envelope(content: Buffer, recipients: Certificate[]): Promise<Buffer> {
  const [key, iv] = [randomBytes(32), randomBytes(16)];
  const cipher = createCipheriv('aes-256-cbc', key, iv);
  const data = new EnvelopedData({
    // RFC 5652, section 6.1.
    version: recipients.some(({ keyType }) => keyType === 'ec') ? 2 : 0,
    recipientInfos: await Promise.all(recipients.map((certificate) => recipientInfoFor(certificate, key))),
    encryptedContentInfo: new EncryptedContentInfo({
      contentType: DATA,
      contentEncryptionAlgorithm: new AlgorithmIdentifier({
        algorithmId: AES256_CBC,
        algorithmParams: new OctetString({ valueHex: iv }),
      }),
      encryptedContent: new OctetString({
        valueHex: Buffer.concat([cipher.update(content), cipher.final()]),
      }),
      disableSplit: true,
    }),
  });
  return contentInfo(ContentInfo.ENVELOPED_DATA, data.toSchema());
}
