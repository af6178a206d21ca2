import type { Facts } from '../store/lookups.js';
import { hmacOf, sameToken } from '../store/tokens.js';

export interface Subscription {
  username: string;
  /** Such as `issue12`. */
  item: string;
}

/** An HMAC, so it needs no stored row and works in a mail of any age. */
async function unsubscribeToken(facts: Facts, { username, item }: Subscription): Promise<string> {
  const signed = `${item}.${Buffer.from(username).toString('base64url')}`;
  return `${signed}.${(await hmacOf(facts, signed)).slice(0, 32)}`;
}

/** Null if the unsubscribe token is forged. */
export async function subscriptionOf(facts: Facts, token: string): Promise<Subscription | null> {
  const [item = '', encoded = ''] = token.split('.');
  const subscription = { item, username: Buffer.from(encoded, 'base64url').toString() };
  return sameToken(token, await unsubscribeToken(facts, subscription)) ? subscription : null;
}

/** RFC 8058. The link stays out of the text, where a reply would quote it to everyone. */
export async function unsubscribeHeaders(
  facts: Facts,
  site: string,
  subscription: Subscription,
): Promise<Record<string, string>> {
  return {
    'List-Unsubscribe': `<${site}/unsubscribe/${await unsubscribeToken(facts, subscription)}>`,
    // One click is allowed only over HTTPS (section 3.1). Otherwise the link leads to a page that asks.
    ...(site.startsWith('https:') && { 'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click' }),
  };
}
