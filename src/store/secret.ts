import { createHmac } from 'node:crypto';
import type { Sql } from './pool.js';

/** Cached, as the key never changes and every notification needs it. */
const secrets = new WeakMap<Sql, string>();

/** 64 hexadecimal digits that only this tracker can work out for a claim. */
export async function signClaim(db: Sql, claim: string): Promise<string> {
  const secret =
    secrets.get(db) ?? (await db.query<{ secret: string }>('select secret from unsubscribe_key'))[0]?.secret;
  if (!secret) throw new Error('the unsubscribe key is missing from the database');
  secrets.set(db, secret);
  return createHmac('sha256', secret).update(claim).digest('hex');
}
