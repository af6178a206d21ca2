/**
 * A raw mail that holds what must go is deleted whole. Cutting words out of every encoding, signature and
 * ciphertext could not be shown to work.
 */
import { digestOf } from '../gateway/log/duplicates.js';
import { rawKey } from '../gateway/log/write.js';
import { readBytes } from '../gateway/read/read-bytes.js';
import { readBlob } from '../store/blobs.js';
import type { Sql } from '../store/pool.js';
import { isRefusal } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import type { Sought } from '../views/holds.js';
import { inWorker, TooHeavy } from '../views/in-worker.js';
import type { Moderator } from './act.js';

export interface LoggedRow {
  id: string;
  messageId: string | null;
}

/** The item's own mail, and mail that was turned away but may quote it: a refused reply, an absence notice, a bounce. */
export function mailsAbout(sql: Sql, keys: string[]): Promise<(LoggedRow & { isFiled: boolean })[]> {
  return sql.query(
    `with named as (
       select '(^|[^a-z_])(' || string_agg(class || number, '|') || ')($|[^0-9])' as pattern from items where key = any ($1)),
     own as (select id, message_id from mails where item = any ($1))
     select id, message_id as "messageId", true as "isFiled" from own
     union all
     select id, message_id, false from mails, named
     where item is null and outcome not in ('created', 'updated') and not removed and (
       subject ~* pattern or message_id in (select message_id from own) or exists (
         select from blobs where key = split_part(id, '-', 1) and position < 2 and (
           encode(bytes, 'escape') ~* pattern or
           exists (select from own where position(convert_to(own.message_id, 'UTF8') in bytes) > 0))))`,
    [keys],
  );
}

/** Asks once of each stored mail whether it holds what is sought. One that is too heavy to search counts as holding it. */
export function mailSearch(sought: Sought): (sql: Sql, blobKey: string) => Promise<boolean> {
  const known = new Map<string, boolean>();
  return async (sql, key) => {
    const holds =
      known.get(key) ??
      (await inWorker({ kind: 'holds', sought }, () => readBlob(sql, key)).catch((error: unknown) => {
        if (error instanceof TooHeavy) return true;
        throw error;
      })) ??
      false;
    known.set(key, holds);
    return holds;
  };
}

/**
 * A second delivery is known by a digest of how the mail reads. Once the raw mail is gone it cannot be read again,
 * so one that an earlier version read gets today's digest now. So does one that was turned away: without a `copy`, its
 * digest counts only once it is removed.
 */
export async function renewDigests({ db, config }: Tracker, ids: string[]): Promise<void> {
  const old = await db.query<{ id: string }>(
    `select id from mails where id = any ($1) and (html is null or copy is null) and outcome <> 'duplicate' and not pruned`,
    [ids],
  );
  for (const { id } of old) {
    const raw = await readBlob(db, rawKey(id));
    const reading = raw && (await readBytes(config, { raw }));
    if (!reading || isRefusal(reading)) continue;
    await db.query(
      `update mails set html = $3, digest = decode($2, 'base64'),
         copy = case when copy is not null then (select coalesce(max(copy) + 1, 0) from mails where digest = decode($2, 'base64')) end
       where id = $1 and digest is distinct from decode($2, 'base64')`,
      [id, digestOf(reading), reading.message.hasHtml],
    );
  }
}

/** Also for the rows of other addresses that share these bytes. */
export async function dropRawMails(sql: Sql, ids: string[]): Promise<void> {
  const shared = await sql.query<{ key: string }>(
    `with freed as (delete from blobs where key = any ($1) returning cuts),
     marked as (
       update mails set pruned = true, removed = true from unnest($1::text[]) as raw where id between raw and raw || '.')
     select key from freed, jsonb_to_recordset(cuts) as cut(key text)`,
    [[...new Set(ids.map(rawKey))]],
  );
  await freeFileContents(
    sql,
    shared.map(({ key }) => key),
  );
}

/** Leaves of each row that a mail came, and what became of it. The raw mail is the caller's to drop. */
export async function blankLogRows(sql: Sql, ids: string[], { actor }: Moderator): Promise<void> {
  await sql.query(
    `with unanswered as (delete from outbox where kind = 'answer' and content #>> '{variables,id}' = any ($1))
     update mails set pruned = true, removed = true, sender = null, username = null, subject = '', message_id = null, explanation = array[$2],
       envelope = jsonb_build_object('via', envelope -> 'via', 'recipients', '[]'::jsonb)
     where id = any ($1)`,
    [ids, `Removed by ${actor.username}`],
  );
}

/** Deletes the bytes that no file and no raw mail has any more. */
export async function freeFileContents(sql: Sql, sha256s: string[]): Promise<void> {
  await sql.query(
    `delete from blobs where key = any (array(
       select unnest($1::text[])
       except select sha256 from files where sha256 = any ($1)
       except select cut.key from blobs as raw, jsonb_to_recordset(cuts) as cut(key text)
         where cuts @> any (array(select jsonb_build_array(jsonb_build_object('key', key)) from unnest($1) as key))))`,
    [sha256s],
  );
}
