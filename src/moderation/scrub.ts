import { streamBlob } from '../store/blobs.js';
import type { Sql } from '../store/pool.js';
import { reindex } from '../tracker/query/search-index.js';
import type { SeenItem } from '../tracker/query/sight.js';
import type { Tracker } from '../tracker/tracker.js';
import { keysOf, type Moderator, recordAct, removing } from './act.js';
import { planAsSeen } from './plan-as-seen.js';
import { dropRawMails, freeFileContents, renewDigests } from './raw-mail.js';
import { replaceInRows } from './replace-in-rows.js';
import { type EntryRow, type FileRow, type ScrubPlan, scrubPlanner, type Unwanted } from './scrub-plan.js';

/** What a removal came to. */
export interface Scrubbed {
  messages: number;
  /** Such as `file3`. */
  deletedFiles: string[];
  changedFiles: string[];
  rawMails: number;
}

/**
 * Removes it from every place where the item has it, in one transaction. Null if there is no such place. With `seen`,
 * only the places that the moderator may see are counted, so that redacting cannot confirm a guess at a note.
 */
export async function scrub(
  tracker: Tracker,
  moderator: Moderator,
  itemKey: string,
  unwanted: Unwanted,
  line: string,
  seen?: SeenItem,
): Promise<Scrubbed | null> {
  const planFor = scrubPlanner(tracker, itemKey, unwanted);
  // The searching is done before anything is locked. Under the lock, only what has come since is searched.
  await renewDigests(tracker, (await planFor(tracker.db)).mails);
  return removing(tracker, itemKey, async (sql) => {
    const plan = await planFor(sql);
    const { values, entries, mails } = plan;
    const shown = seen ? await planAsSeen(tracker, sql, moderator.actor, seen, plan) : plan;
    if (
      !shown.values &&
      [shown.entries, shown.changedFiles, shown.deletedFiles, shown.mails].every((each) => each.length === 0)
    )
      return null;
    if (values)
      await sql.query('update items set properties = $2 where key = $1', [itemKey, JSON.stringify(values)]);
    await saveEntries(sql, entries);
    await saveFiles(sql, plan);
    await dropRawMails(sql, mails);
    await scrubLogs(sql, itemKey, plan, unwanted.entries ?? []);
    await recordAct(sql, moderator, itemKey, line);
    await reindex(sql, await keysOf(sql, itemKey));
    const idsOf = (files: FileRow[]): string[] => files.map(({ id }) => `file${id}`);
    return {
      messages: shown.entries.length,
      deletedFiles: idsOf(shown.deletedFiles),
      changedFiles: idsOf(shown.changedFiles),
      rawMails: shown.mails.length,
    };
  });
}

async function saveEntries(sql: Sql, entries: EntryRow[]): Promise<void> {
  await sql.query(
    `update journal set (text, full_text, subject, author_name, claimed_address, changes) =
       (given.text, given.full_text, given.subject, given.author_name, given.claimed_address, given.changes)
     from json_populate_recordset(null::journal, $1) as given where journal.id = given.id`,
    [JSON.stringify(entries)],
  );
}

async function saveFiles(sql: Sql, { changedFiles, deletedFiles }: ScrubPlan): Promise<void> {
  for (const { id, name, sha256, content } of changedFiles) {
    if (content) await streamBlob(sql, { key: sha256, bytes: content });
    await sql.query('update files set name = $2, sha256 = $3, size = coalesce($4, size) where id = $1', [
      id,
      name,
      sha256,
      content?.length,
    ]);
  }
  await sql.query('delete from files where id = any ($1)', [deletedFiles.map(({ id }) => id)]);
  await freeFileContents(sql, [
    ...changedFiles.map(({ was }) => was),
    ...deletedFiles.map(({ sha256 }) => sha256),
  ]);
}

/** The mail log, the outbox and the threads repeat subjects, commands and the answers of other servers. */
async function scrubLogs(
  sql: Sql,
  itemKey: string,
  { logged, replace }: ScrubPlan,
  removedEntries: string[],
): Promise<void> {
  await sql.query(
    `with unsent as (delete from outbox where entry = any ($1))
     update mails set subject = '' from journal where journal.id = any ($1) and mails.id = journal.mail`,
    [removedEntries],
  );
  await replaceInRows(
    sql,
    replace,
    { table: 'mails', columns: ['subject', 'explanation'], where: 'id = any ($1)' },
    [logged],
  );
  const where = `entry in (select id from journal where item = $1) or content #>> '{variables,id}' = any ($2)`;
  await replaceInRows(sql, replace, { table: 'outbox', columns: ['error', 'content'], where }, [
    itemKey,
    logged,
  ]);
  await replaceInRows(
    sql,
    replace,
    { table: 'threads', columns: ['commands'], where: 'commands is not null and item = any ($1)' },
    [await keysOf(sql, itemKey)],
  );
}
