import { showMail } from '../gateway/log/admin.js';
import { rawKey } from '../gateway/log/write.js';
import { ANONYMOUS } from '../security/grant.js';
import { moderatesMail, requireOnEverything } from '../tracker/permissions.js';
import { invalid } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import { itemsToModerate, keysOf, type Moderator, recordAct, removing } from './act.js';
import { blankLogRows, dropRawMails, freeFileContents, mailsAbout, renewDigests } from './raw-mail.js';

/** Gives the designators of what it has deleted. */
export async function deleteItems(tracker: Tracker, moderator: Moderator, ids: string[]): Promise<string[]> {
  const items = await itemsToModerate(tracker, moderator.actor, ids);
  for (const { key } of items) await deleteItem(tracker, moderator, key);
  return items.map(({ id }) => id);
}

/** What stays is the item's number, and one journal line that says who deleted it. */
export async function deleteItem(tracker: Tracker, moderator: Moderator, itemKey: string): Promise<void> {
  const related = await mailsAbout(tracker.db, await keysOf(tracker.db, itemKey));
  await renewDigests(
    tracker,
    related.map(({ id }) => id),
  );
  await removing(tracker, itemKey, async (sql) => {
    const keys = await keysOf(sql, itemKey);
    // Someone's mail that is held may only name the item. It is theirs, and still waits for a decision.
    const mails = await sql.query<{ id: string }>(
      `select id from mails where id = any ($2) and outcome <> 'held'
       union select mail from journal where item = $1 and mail is not null`,
      [itemKey, related.map(({ id }) => id)],
    );
    const ids = mails.map(({ id }) => id);
    await dropRawMails(sql, ids);
    await blankLogRows(sql, ids, moderator);
    const files = await sql.query<{ sha256: string }>(
      `with own as (select id from journal where item = $1),
       unsent as (delete from outbox where entry in (table own)),
       unqueued as (delete from unindexed where entry in (table own))
       delete from files where entry in (table own) returning sha256`,
      [itemKey],
    );
    await freeFileContents(
      sql,
      files.map(({ sha256 }) => sha256),
    );
    await sql.query(
      `with entries as (delete from journal where item = any ($1)),
       words as (delete from search_parts where item = any ($1)),
       ids as (delete from threads where item = any ($1)),
       tokens as (delete from reply_tokens where item = any ($1)),
       unlinked as (delete from links where item = any ($1) or other = any ($1))
       update items set properties = jsonb_build_object('creator', $2::text), hidden_at = now(),
         hidden = case when merged_into is null then 'deleted' else hidden end
       where key = any ($1)`,
      [keys, ANONYMOUS],
    );
    await recordAct(sql, moderator, itemKey, 'deleted the item', itemKey);
  });
}

/** Deletes a held or refused mail that nobody means to release. */
export async function discardMail(tracker: Tracker, moderator: Moderator, id: string): Promise<void> {
  if (!moderatesMail(tracker, moderator.actor)) requireOnEverything(tracker, moderator.actor, 'Edit');
  const { outcome } = await showMail(tracker, moderator.actor, id);
  await renewDigests(tracker, [id]);
  await removing(tracker, null, async (sql) => {
    const [row] = await sql.query(
      `select from mails where id = $1 and outcome in ('held', 'refused', 'ignored') for update`,
      [id],
    );
    if (!row)
      throw invalid(`mail ${id} is ${outcome}`, 'Only a held, refused or ignored mail can be discarded.');
    await blankLogRows(sql, [id], moderator);
    // Another of our addresses may have accepted the same mail, or still hold it.
    const twins = await sql.query(`select from mails where id between $1 and $1 || '.' and not pruned`, [
      rawKey(id),
    ]);
    if (twins.length === 0) await dropRawMails(sql, [id]);
  });
}
