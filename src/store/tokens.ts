import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { defineLookup, type Facts } from './lookups.js';

/** A secret of 256 bits that can stand in a URL or a cookie. */
export function newToken(): string {
  return randomBytes(32).toString('hex');
}

export function digestOf(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

/** Takes the same time wherever the two differ. */
export function sameToken(one: string, other: string): boolean {
  return timingSafeEqual(digestOf(one), digestOf(other));
}

export const signingKey = defineLookup<string>('select to_json(secret) from unsubscribe_key');

/** Memoised, because the key never changes and every notification needs it. */
const secrets = new WeakMap<Facts, string>();

/** 64 hexadecimal digits that only this tracker can work out. One key signs unsubscribe links and Message-IDs. */
export async function hmacOf(facts: Facts, text: string): Promise<string> {
  const secret = secrets.get(facts) ?? (await signingKey(facts, ''));
  if (!secret) throw new Error('the signing key is missing from the table unsubscribe_key');
  secrets.set(facts, secret);
  return createHmac('sha256', secret).update(text).digest('hex');
}
