import { digestOf } from '../gateway/log/duplicates.js';
import { rawKey } from '../gateway/log/write.js';
import { readBytes } from '../gateway/read/read-bytes.js';
import { say, series } from '../language/words.js';
import { freeContents, readBlob } from '../store/blobs.js';
import type { Sql } from '../store/pool.js';
import { isRefusal } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import { blanking, tables } from './columns.js';
import { byAndWhen, type Place, type Plan, type Step, WHY_UNSEARCHED } from './plan.js';
import type { Search } from './search/search.js';

export interface MailRow {
  id: string;
  received: Date;
  size: number;
  sender: string | null;
  /** The user who had the sender's address when the mail came. */
  owner: string | null;
  outcome: string;
  pruned: boolean;
  /** The log row has been blanked by a removal. */
  isBlank: boolean;
  /** The designator of the item that it is filed on. */
  item: string | null;
  /** The keys of the items that it is filed on or was meant for. */
  meantFor: string[];
}

/** `where` is SQL of our own. */
export function listMails(sql: Sql, where: string, values: unknown[]): Promise<MailRow[]> {
  return sql.query(
    `select id, received, size, sender, coalesce(owner, username) as owner, outcome, pruned,
       removed and sender is null and subject = '' as "isBlank",
       (select class || number from items where key = mails.item) as item, array_remove(about || item, null) as "meantFor"
     from mails where ${where} order by id`,
    values,
  );
}

const filedOnItems =
  'select id, sender, subject, message_id from mails where id = any (array(select mail from journal where item = any ($1)))';

/**
 * The items' own mail, and all that is not filed but may quote it: a refused reply, an absence notice, a bounce, a
 * second copy. The rows of our other addresses come along, because they share the raw bytes.
 */
export function mailsAbout(sql: Sql, keys: string[]): Promise<MailRow[]> {
  const related = `
    with own as (${filedOnItems}),
    related as (
      select id from own
      union select id from mails where concerns && $1
      union select copy.id from (select distinct message_id from own) as own, lateral (
        select id from mails where message_id = own.message_id and outcome in ('refused', 'held') offset 0) as copy
      union select copy.id from (select distinct sender, subject from own where subject <> '') as own, lateral (
        select id from mails where sender = own.sender and md5(subject) = md5(own.subject) and outcome in ('held', 'refused')
        offset 0) as copy)
    select twin.id from related, split_part(id, '-', 1) as raw, lateral (
      select id from mails where id between raw and raw || '.' offset 0) as twin`;
  return listMails(sql, `id = any (array(${related}))`, [keys]);
}

/** The held and refused mail of those who have written on the items, whatever it is about. */
export function waitingFromWriters(sql: Sql, keys: string[]): Promise<MailRow[]> {
  const senders = `array(select distinct sender from (${filedOnItems}) as own)`;
  return listMails(sql, `sender = any (${senders}) and outcome in ('held', 'refused') and not pruned`, [
    keys,
  ]);
}

export function isWaiting({ outcome, pruned }: MailRow): boolean {
  return !pruned && (outcome === 'held' || outcome === 'refused');
}

/** A filed mail's sender is left out, because only the mail log shows it and a moderator may lack access to that. */
export function placeOfMail(mail: MailRow): Place {
  const { id, item, sender, received, outcome, pruned } = mail;
  const kind = isWaiting(mail) ? 'held mail' : pruned ? 'log row' : 'raw mail';
  return {
    kind,
    id,
    item,
    about: series('commas', [
      say(`page-outcome-is-${outcome}`),
      byAndWhen(isWaiting(mail) ? sender : null, received),
    ]),
  };
}

export function mailStep(mail: MailRow, { isBlanked = false, entry = null as string | null } = {}): Step {
  const place = { ...placeOfMail(mail), fate: mail.pruned ? 'changed' : 'deleted' } as const;
  return {
    kind: 'mail',
    id: mail.id,
    isBlanked,
    place,
    entry,
    isOriginal: false,
    size: mail.pruned ? 0 : mail.size,
  };
}

/** `entries` has the journal entry of each mail that is filed. */
export async function searchMails(
  search: Search,
  mails: MailRow[],
  entries = new Map<string, string>(),
): Promise<Plan> {
  const stored = mails
    .filter(({ pruned }) => !pruned)
    .map((mail) => ({ mail, key: rawKey(mail.id), size: mail.size, name: '', type: 'message/rfc822' }));
  const plan: Plan = { steps: [], kept: [] };
  for (const [{ mail }, finding] of await search.inStored(stored)) {
    const [why, entry = null] = [WHY_UNSEARCHED[finding], entries.get(mail.id)];
    if (finding === 'holds') plan.steps.push(mailStep(mail, { entry }));
    // The pictures of a mail that is filed are named as files.
    else if (why && (finding !== 'binary' || !mail.item))
      plan.kept.push({ ...placeOfMail(mail), why, entry });
  }
  return plan;
}

/**
 * A second delivery is recognised by a digest of the parsed mail, which cannot be recomputed once the raw mail is gone.
 * So mail that an earlier version parsed gets today's digest now. So does mail that was turned away: without a `copy`,
 * its digest counts only once it is removed.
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
  await freeContents(sql, [...new Set(shared.map(({ key }) => key))]);
}

/** Leaves of each row that a mail came, and what became of it. The raw mail is the caller's to drop. */
export async function blankLogRows(sql: Sql, ids: string[], moderator: string): Promise<void> {
  await sql.query(
    `with unanswered as (delete from outbox where kind = 'answer' and content #>> '{variables,id}' = any ($1)),
     unthreaded as (
       delete from threads using mails
       where id = any ($1) and (threads.message_id, threads.sender, threads.item) = (mails.message_id, mails.sender, mails.item))
     update mails set pruned = true, removed = true, ${blanking(tables.mails)} where id = any ($1)`,
    [ids, moderator],
  );
}
