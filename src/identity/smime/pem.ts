/** Files of certificates and revocation lists, as PEM (RFC 7468) or DER. */
import { cmsFieldsOf, isSignedData } from '../../mail/body/smime.js';
import type { UserKey } from '../keys.js';
import { type Certificate, certificatesAmong, readCertificate } from './certificate.js';

/** The contents of the blocks whose label matches. A file that is DER is its own only block. */
export function blocksOf(file: Buffer, label: RegExp): Buffer[] {
  if (file[0] === 0x30 && (file[1] ?? 0) >= 0x80) return [file];
  return file
    .toString('latin1')
    .split('-----BEGIN ')
    .slice(1)
    .map((block) => block.split('-----', 2))
    .filter(([name = '']) => label.test(name))
    .map(([, text = '']) => Buffer.from(text, 'base64'));
}

/** Also takes a PKCS #7 bundle, as Windows exports a chain. Null stands for what cannot be read, or is too much. */
export function certificatesIn(file: Buffer, most = Infinity): (Certificate | null)[] {
  const blocks = blocksOf(file, /^(?:CERTIFICATE|PKCS7|CMS)$/);
  if (blocks.length > most) return [null];
  return blocks.flatMap((der) =>
    isSignedData(der) ? certificatesAmong(cmsFieldsOf(der), most / blocks.length) : readCertificate(der),
  );
}

export function pemOf(certificates: Certificate[]): string {
  return certificates
    .map(
      ({ der }) =>
        `-----BEGIN CERTIFICATE-----\n${der.replace(/.{1,64}/g, '$&\n')}-----END CERTIFICATE-----\n`,
    )
    .join('');
}

/** A stored certificate, followed by those of its authorities. */
export function chainOf({
  armored,
  fingerprint,
}: Pick<UserKey, 'armored' | 'fingerprint'>): [Certificate, ...Certificate[]] {
  const [own, ...others] = certificatesIn(Buffer.from(armored));
  if (!own) throw new Error(`the stored certificate ${fingerprint} cannot be read`);
  return [own, ...others.filter((other) => other !== null)];
}

export function asNewKey(own: Certificate, authorities: Certificate[]): UserKey {
  const { fingerprint, aliases, keyAlias } = own;
  const armored = pemOf([own, ...authorities]);
  return {
    kind: 'smime',
    fingerprint,
    trust: 'pending',
    armored,
    aliases: [...aliases, keyAlias],
    version: 0,
  };
}

/**
 * Whether a stored key is this certificate, however that is encoded. An unchecked one stands only for its exact bytes:
 * a forger could store a copy whose authority's signature is broken, and the genuine one would then be vouched for no more.
 */
export function standsFor(key: UserKey, { fingerprint, body }: Certificate): boolean {
  const isUnchecked = key.trust === 'pending' || key.trust === 'self-key';
  return isUnchecked ? key.fingerprint === fingerprint : chainOf(key)[0].body === body;
}
