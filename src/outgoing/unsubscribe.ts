import { createHmac } from 'node:crypto';
import type { Sql } from '../store/pool.js';
import { sameToken } from '../store/tokens.js';

export interface Subscription {
  username: string;
  /** Such as `issue12`. */
  item: string;
}

/** The key never changes, and every notification needs it. */
const secrets = new WeakMap<Sql, string>();

async function secretOf(db: Sql): Promise<string> {
  const secret =
    secrets.get(db) ?? (await db.query<{ secret: string }>('select secret from unsubscribe_key'))[0]?.secret;
  if (!secret) throw new Error('the unsubscribe key is missing from the database');
  secrets.set(db, secret);
  return secret;
}

/** Signed and not stored, so it costs no write and works in a mail of any age. */
export async function unsubscribeToken(db: Sql, { username, item }: Subscription): Promise<string> {
  const claim = `${item}.${Buffer.from(username).toString('base64url')}`;
  const signature = createHmac('sha256', await secretOf(db)).update(claim);
  return `${claim}.${signature.digest('hex').slice(0, 32)}`;
}

/** Null unless we made the token. */
export async function subscriptionOf(db: Sql, token: string): Promise<Subscription | null> {
  const [item = '', encoded = ''] = token.split('.');
  const subscription = { item, username: Buffer.from(encoded, 'base64url').toString() };
  return sameToken(token, await unsubscribeToken(db, subscription)) ? subscription : null;
}

/** RFC 8058. The link stays out of the text, where a reply would quote it to everyone. */
export async function unsubscribeHeaders(
  db: Sql,
  site: string,
  subscription: Subscription,
): Promise<Record<string, string>> {
  return {
    'List-Unsubscribe': `<${site}/unsubscribe/${await unsubscribeToken(db, subscription)}>`,
    'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click',
  };
}
