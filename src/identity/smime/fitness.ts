/** Whether one certificate may be used, whoever issued it. Each fault follows the words "the certificate". */
import { say, type Sentence } from '../../language/words.js';
import { CLOCK_SKEW_MS } from '../signatures.js';
import { weakAmong } from './algorithms.js';
import { type Certificate, type Issued, usages } from './certificate.js';

export const MAIL_PROTECTION = '1.3.6.1.5.5.7.3.4';
const ANY_PURPOSE = '2.5.29.37.0';

export const dayOf = (date: Date): string => date.toISOString().slice(0, 10);

export function allows({ usage }: Certificate, use: keyof typeof usages): boolean {
  return usage === null || (usage & usages[use]) !== 0;
}

/** What holds for a person's certificate and an authority's alike. */
export function generalFault(certificate: Certificate, now: Date): Sentence | null {
  const { strength, starts, expires, unknownExtension, purposes } = certificate;
  if (strength.verdict === 'weak') return say('certificate-is-weak', { cause: strength.name });
  if (strength.verdict === 'unsupported')
    return say('certificate-other-algorithm', { algorithm: strength.name });
  if (now > expires) return say('certificate-has-expired', { day: dayOf(expires) });
  if (starts.getTime() > now.getTime() + CLOCK_SKEW_MS)
    return say('certificate-not-yet-valid', { day: dayOf(starts) });
  if (unknownExtension) return say('certificate-critical', { extension: unknownExtension });
  const isForMail =
    purposes?.some((purpose) => purpose === MAIL_PROTECTION || purpose === ANY_PURPOSE) ?? true;
  return isForMail ? null : say('certificate-not-for-mail');
}

/** Whether the authority's signature on it is weak. */
export function issuingFault({ method }: Issued): Sentence | null {
  const cause = method && weakAmong(method.family, method.hash);
  return cause ? say('certificate-is-weak', { cause }) : null;
}

export function signingFault(certificate: Certificate, now: Date): Sentence | null {
  const fault = generalFault(certificate, now) ?? issuingFault(certificate);
  return fault ?? (allows(certificate, 'signing') ? null : say('certificate-cannot-sign'));
}

export function canEncrypt(certificate: Certificate): boolean {
  const { keyType } = certificate;
  return keyType === 'rsa'
    ? allows(certificate, 'keyTransport')
    : keyType === 'ec' && allows(certificate, 'keyAgreement');
}

export function encryptionFault(certificate: Certificate, now: Date): Sentence | null {
  const fault = generalFault(certificate, now) ?? issuingFault(certificate);
  return fault ?? (canEncrypt(certificate) ? null : say('certificate-cannot-encrypt'));
}
