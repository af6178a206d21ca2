import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

/** A secret of 256 bits that can stand in a URL or a cookie. */
export function newToken(): string {
  return randomBytes(32).toString('hex');
}

/** What is stored in a token's place. */
export function digestOf(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

/** Takes the same time wherever the two differ. */
export function sameToken(one: string, other: string): boolean {
  return timingSafeEqual(digestOf(one), digestOf(other));
}
