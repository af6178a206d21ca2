import { createHmac } from 'node:crypto';
import type { Sql } from './pool.js';

/** Cached, as the key never changes and every notification needs it. */
const secrets = new WeakMap<Sql, string>();

/** 64 hexadecimal digits that only this tracker can work out. One key signs unsubscribe links and Message-IDs. */
export async function signText(db: Sql, text: string): Promise<string> {
  const secret =
    secrets.get(db) ?? (await db.query<{ secret: string }>('select secret from unsubscribe_key'))[0]?.secret;
  if (!secret) throw new Error('the signing key is missing from the table unsubscribe_key');
  secrets.set(db, secret);
  return createHmac('sha256', secret).update(text).digest('hex');
}
