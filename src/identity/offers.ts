import type { Message } from '../mail/message.js';
import { headerValues } from '../mail/mime/headers.js';
import { normalizeAddress } from '../mail/people/addresses.js';
import { LARGEST_KEY } from './keys.js';

const MOST_OFFERS = 3;

/** Bytes in a mail that may be its sender's public key. */
export interface Offer {
  bytes: Buffer;
  /** The SHA-256 of the attachment that holds it; null for an Autocrypt header, which names its owner. */
  file: string | null;
}

export function findOffers({ headers, attachments, from }: Message): Offer[] {
  const inHeaders = headerValues(headers, 'autocrypt').flatMap((value) => {
    const address = /(?:^|;)\s*addr=([^;]+)/.exec(value)?.[1];
    const data = /;\s*keydata=([^;]+)/.exec(value)?.[1];
    return address && data && normalizeAddress(address.trim()) === from?.address
      ? { bytes: Buffer.from(data, 'base64'), file: null }
      : [];
  });
  const inFiles = attachments
    .filter(
      ({ type, content }) =>
        type === 'application/pgp-keys' ||
        content.subarray(0, 100).includes('-----BEGIN PGP PUBLIC KEY BLOCK-----'),
    )
    .map(({ content, sha256 }) => ({ bytes: content, file: sha256 }));
  return [...inHeaders, ...inFiles].filter(({ bytes }) => bytes.length <= LARGEST_KEY).slice(0, MOST_OFFERS);
}
