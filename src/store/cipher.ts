/** For what is stored briefly on a browser's behalf. Only that browser has the secret, so no removal need search it. */

import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { digestOf } from './tokens.js';

const CIPHER = 'aes-256-gcm';
const [IV_BYTES, TAG_BYTES] = [12, 16];

const keyOf = (secret: string): Buffer => digestOf(`key ${secret}`);

export function encrypt(secret: string, bytes: Buffer): Buffer {
  const iv = randomBytes(IV_BYTES);
  const cipher = createCipheriv(CIPHER, keyOf(secret), iv);
  return Buffer.concat([iv, cipher.update(bytes), cipher.final(), cipher.getAuthTag()]);
}

export function decrypt(secret: string, bytes: Buffer): Buffer {
  const decipher = createDecipheriv(CIPHER, keyOf(secret), bytes.subarray(0, IV_BYTES));
  decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
  return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES)), decipher.final()]);
}
