/** Mail that is encrypted as a whole, with OpenPGP or S/MIME. */
import { isEnvelopedData } from '../mail/body/smime.js';
import { decodeText } from '../mail/charset/decode.js';
import { type MimeLimits, parseMime, type Part } from '../mail/mime/parse.js';
import type { Refusal } from '../tracker/refusals.js';
import type { KeyFiles } from './key-files.js';
import { inPlaceOf, type Signed } from './multipart-signed.js';
import { type Ciphertext, findOpenPgpCiphertext } from './openpgp/encrypted-parts.js';
import { startsWithHeaders, textPart } from './parts.js';
import type { Decrypt, Plaintext } from './plaintext.js';
import { findSigned } from './signed.js';
import { findSmimeCiphertext, mailWrappedIn, ownMailWrappedIn } from './smime/layers.js';

export interface OpeningLimits extends MimeLimits {
  messageBytes: number;
}

export interface Decrypted extends Pick<Plaintext, 'recipientKeys' | 'mark'> {
  /** The mail with the plaintext in the place of the ciphertext. */
  root: Part;
  payload: Part;
  /** The parts inside the ciphertext in which a From would say whose it is. */
  layers: Part[];
  /** A signature inside the ciphertext. A signature outside it says nothing of the plaintext. */
  signed: Signed | null;
}

/** Gives a function that decrypts either kind. Each kind's library and keys are loaded once a ciphertext needs them. */
export function decrypterFor(keyFiles: KeyFiles, mostBytes: number): Decrypt {
  let openpgp: Decrypt | undefined;
  return async (ciphertext) => {
    if (isEnvelopedData(ciphertext))
      return (await import('./smime/decrypt.js')).decryptEnvelope(ciphertext, keyFiles.smime);
    openpgp ??= await (await import('./openpgp/decrypt.js')).openPgpDecrypter(keyFiles.openpgp, mostBytes);
    return openpgp(ciphertext);
  };
}

export async function decryptMail(
  root: Part,
  keyFiles: KeyFiles,
  limits: OpeningLimits,
): Promise<Decrypted | Refusal | null> {
  const enveloped = findSmimeCiphertext(root, limits);
  const found: Ciphertext | null = enveloped
    ? { holder: root, ciphertext: enveloped, isMime: false, beside: [] }
    : findOpenPgpCiphertext(root);
  if (!found) return null;
  // Under OpenPGP's labels, S/MIME would be decrypted without the test for an altered copy.
  if (!enveloped && isEnvelopedData(found.ciphertext)) return null;
  const plaintext = await decrypterFor(keyFiles, limits.messageBytes)(found.ciphertext);
  if ('reason' in plaintext) return { reason: plaintext.reason, advice: plaintext.advice };

  const { content, signature, recipientKeys, mark } = plaintext;
  // The plaintext decides whether it is MIME. Otherwise an attacker could relabel stolen PGP/MIME as inline, and we
  // would miss the From inside it.
  const isMime = found.isMime || startsWithHeaders(content);
  const parsed = isMime
    ? parseMime(content, limits)
    : textPart(decodeText(content, found.holder.parameters.charset));
  const payload = (enveloped && ownMailWrappedIn(parsed, root, limits)) ?? parsed;
  const signed: Signed | null = signature
    ? { kind: 'openpgp', root: payload, part: payload, whole: true, signature, forms: [content] }
    : findSigned(payload, limits, root);
  const shown = inPlaceOf(root, found.holder, signed?.root ?? payload, found.beside);
  const layers = signed ? [payload, signed.part] : [payload];
  return {
    root: shown.root,
    payload,
    layers: enveloped ? layers.map((layer) => mailWrappedIn(layer, limits) ?? layer) : layers,
    signed: signed && { ...signed, whole: shown.whole && signed.whole },
    recipientKeys,
    mark,
  };
}
