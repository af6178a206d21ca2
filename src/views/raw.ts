/** Raw mail on its way to a reader, who must not get a working reply token with it. */

import { readLogged } from '../gateway/log/admin.js';
import type { Actor } from '../security/grant.js';
import type { Tracker } from '../tracker/tracker.js';
import { bytesWithoutTokens } from '../tracker/users/reply-tokens.js';
import { inWorker, TooHeavy } from './in-worker.js';

/** Those who may edit everything could act as anyone anyway, and get the very bytes that came. */
export async function rawMail(tracker: Tracker, actor: Actor, id: string): Promise<Buffer> {
  const raw = await readLogged(tracker, actor, id);
  return tracker.security.hasClassPermission(actor, 'Edit') ? raw : withoutWorkingTokens(tracker, raw, id);
}

/** A token cannot be cut out of base64, or from between tags. One that is still there after the plain ones are gone is ended. */
export async function withoutWorkingTokens(
  { db, config }: Tracker,
  raw: Buffer,
  id: string,
): Promise<Buffer> {
  const bytes = bytesWithoutTokens(raw);
  if (!config.outgoing.reply_tokens) return bytes;
  const secrets = await inWorker({ kind: 'tokens' }, () => Promise.resolve(bytes)).catch((error: unknown) => {
    if (error instanceof TooHeavy) return null;
    throw error;
  });
  // A mail that is too heavy to search may hold any token of its sender's.
  if (secrets === null)
    await db.query('delete from reply_tokens using mails where id = $1 and address = sender', [id]);
  else if (secrets.length > 0) await db.query('delete from reply_tokens where secret = any ($1)', [secrets]);
  return bytes;
}
