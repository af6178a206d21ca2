import { createHmac } from 'node:crypto';
import { defineLookup, type Facts } from './lookups.js';

export const signingKey = defineLookup<string>('select to_json(secret) from unsubscribe_key');

/** Cached, because the key never changes and every notification needs it. */
const secrets = new WeakMap<Facts, string>();

/** 64 hexadecimal digits that only this tracker can work out. One key signs unsubscribe links and Message-IDs. */
export async function hmacOf(facts: Facts, text: string): Promise<string> {
  const secret = secrets.get(facts) ?? (await signingKey(facts, ''));
  if (!secret) throw new Error('the signing key is missing from the table unsubscribe_key');
  secrets.set(facts, secret);
  return createHmac('sha256', secret).update(text).digest('hex');
}
