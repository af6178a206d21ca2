/** Raw mail on its way to a reader, who must not get a working reply token with it. */

import { buffer } from 'node:stream/consumers';
import { readLogged } from '../gateway/log/admin.js';
import { rawKey } from '../gateway/log/write.js';
import { wholeBlob } from '../store/blobs.js';
import type { Sql } from '../store/pool.js';
import { TooHeavy } from '../threads/pool.js';
import type { Caller, Tracker } from '../tracker/tracker.js';
import { bytesWithoutTokens, piecesWithoutTokens } from '../tracker/users/reply-tokens.js';
import { inWorker } from './in-worker.js';

/** A larger mail is not held in memory on its way into an export. */
const LARGEST_SEARCHED = 2 * 1024 * 1024;

/** A caller with Edit on everything could act as anyone anyway, and gets the bytes with their reply tokens. */
export async function rawMail(caller: Caller, id: string): Promise<Buffer> {
  const { tracker, actor } = caller;
  const raw = await readLogged(caller, id);
  if (tracker.security.hasClassPermission(actor, 'Edit')) return raw;
  const bytes = bytesWithoutTokens(raw);
  await endTokens(tracker, actor.username, id, bytes);
  return bytes;
}

/** Unchecked: for the export of the mail's owner. */
export async function* rawMailPieces(
  tracker: Tracker,
  sql: Sql,
  reader: string,
  { id, size }: { id: string; size: number },
): AsyncGenerator<Buffer, void> {
  const pieces = piecesWithoutTokens(wholeBlob(sql, rawKey(id), size));
  const bytes = size <= LARGEST_SEARCHED ? await buffer(pieces) : null;
  await endTokens(tracker, reader, id, bytes);
  yield* bytes ? [bytes] : pieces;
}

/**
 * A reply token cannot be cut out of base64, or from between tags, so any that remains in the bytes is ended. If the
 * mail is too heavy to search, all reply tokens of its sender are ended.
 */
async function endTokens(
  { db, config }: Tracker,
  reader: string,
  id: string,
  bytes: Buffer | null,
): Promise<void> {
  if (!config.outgoing.reply_tokens) return;
  const secrets = await inWorker(
    { kind: 'tokens' },
    { reader, id, load: () => Promise.resolve(bytes) },
  ).catch((error: unknown) => {
    if (error instanceof TooHeavy) return null;
    throw error;
  });
  if (secrets === null)
    await db.query('delete from reply_tokens using mails where id = $1 and address = sender', [id]);
  else if (secrets.length > 0) await db.query('delete from reply_tokens where secret = any ($1)', [secrets]);
}
