/** Outgoing PGP/MIME (RFC 3156). */
import MimeNode from 'nodemailer/lib/mime-node';
import { createMessage, encrypt, enums, type PrivateKey, sign, type SignaturePacket } from 'openpgp';
import type { Config } from '../../config/load.js';
import { trackerKeyFile } from '../key-files.js';
import type { UserKey } from '../keys.js';
import type { Sealing } from '../scheme.js';
import { parseKey } from './public-keys.js';
import { readTrackerKeys } from './tracker-key.js';

const asIs = { 'Content-Transfer-Encoding': '7bit' };

export async function sealing(config: Config): Promise<Sealing> {
  const signingKeys = config.openpgp.sign ? (await readTrackerKeys(trackerKeyFile(config))).slice(0, 1) : [];
  return {
    sign: signingKeys.length > 0 ? (content) => signed(content, signingKeys) : null,
    encryptTo: (keys) => (content) => encrypted(content, keys, signingKeys),
  };
}

async function signed(content: Buffer, signingKeys: PrivateKey[]): Promise<MimeNode> {
  const signature = await sign({
    message: await createMessage({ binary: content }),
    signingKeys,
    detached: true,
    format: 'object',
  });
  const { hashAlgorithm } = signature.packets[0] as SignaturePacket;
  const hash = Object.entries(enums.hash).find(([, id]) => id === hashAlgorithm)?.[0] ?? '';
  const micalg = `pgp-${hash.replace('_', '-')}`;
  const mail = new MimeNode(`multipart/signed; protocol="application/pgp-signature"; micalg=${micalg}`);
  mail.createChild('multipart/mixed').setRaw(content);
  mail
    .createChild('application/pgp-signature; name=signature.asc')
    .setHeader(asIs)
    .setContent(signature.armor());
  return mail;
}

async function encrypted(content: Buffer, keys: UserKey[], signingKeys: PrivateKey[]): Promise<MimeNode> {
  const ciphertext = await encrypt({
    message: await createMessage({ binary: content }),
    encryptionKeys: await Promise.all(keys.map(parseKey)),
    signingKeys,
  });
  const mail = new MimeNode('multipart/encrypted; protocol="application/pgp-encrypted"');
  mail.createChild('application/pgp-encrypted').setHeader(asIs).setContent('Version: 1\n');
  mail.createChild('application/octet-stream').setHeader(asIs).setContent(ciphertext);
  return mail;
}
