import { generateKeyPairSync } from 'node:crypto';
import forge from 'node-forge';

/** A new certificate for localhost, as the files that a configuration can name. */
export function certificateFiles(daysLeft = 1) {
  const pem = generateKeyPairSync('rsa', { modulusLength: 2048 })
    .privateKey.export({ type: 'pkcs1', format: 'pem' })
    .toString();
  const key = forge.pki.privateKeyFromPem(pem);
  const name = [{ name: 'commonName', value: 'localhost' }];
  const certificate = forge.pki.createCertificate();
  certificate.publicKey = forge.pki.setRsaPublicKey(key.n, key.e);
  certificate.serialNumber = '01';
  certificate.validity.notAfter = new Date(Date.now() + daysLeft * 86_400_000);
  certificate.setSubject(name);
  certificate.setIssuer(name);
  certificate.setExtensions([
    {
      name: 'subjectAltName',
      altNames: [
        { type: 2, value: 'localhost' },
        { type: 7, ip: '127.0.0.1' },
      ],
    },
  ]);
  certificate.sign(key, forge.md.sha256.create());
  return { 'cert.pem': forge.pki.certificateToPem(certificate), 'key.pem': pem };
}
