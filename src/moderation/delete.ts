/**
 * Deletes items. One short transaction hides them from every reader and every mail, and their rows then go at leisure.
 * If that is cut off, the next deletion or the daemon's housekeeping finishes it.
 */

import { showMail } from '../gateway/log/admin.js';
import { rawKey } from '../gateway/log/write.js';
import { say } from '../language/words.js';
import { keepersOfCopies, queueRemovals, removalRows } from '../outgoing/events/removals.js';
import { Conflict } from '../store/errors.js';
import type { Sql } from '../store/pool.js';
import { turnBackUncommitted } from '../store/removals.js';
import { emptyItems, markDeleted, recordAct } from '../tracker/change/doorless.js';
import { designate, parseDesignator } from '../tracker/classes.js';
import { moderatesMail, requireOnEverything } from '../tracker/permissions.js';
import { lockSearchIndex } from '../tracker/query/search-index.js';
import { invalid } from '../tracker/refusals.js';
import type { Caller, Tracker } from '../tracker/tracker.js';
import { itemsToModerate, type Manner } from './act.js';
import { carryOut, removing } from './carry-out.js';
import { allTables } from './columns.js';
import type { Plan } from './plan.js';
import { planAsSeen } from './plan-as-seen.js';
import { planDeletion } from './plan-deletion.js';
import { keysOf } from './plan-item.js';
import { blankLogRows, dropRawMails, renewDigests } from './raw-mail.js';
import { type Report, Tally } from './report.js';
import { storedItems } from './webhook-events.js';

const ITEMS_AT_ONCE = 200;

interface Unfinished {
  key: string;
  id: string;
  caller: Omit<Caller, 'tracker'>;
}

export async function deleteItems(
  caller: Caller,
  ids: string[],
  { dryRun = false }: Manner = {},
): Promise<Report & { deleted: string[] }> {
  const { tracker, actor } = caller;
  const { db, classes, config } = tracker;
  const begun = (await listUnfinished(db)).filter(
    (each) =>
      each.caller.actor.username === actor.username || tracker.security.hasClassPermission(actor, 'Edit'),
  );
  const begunAs = (id: string): Unfinished | undefined => {
    const named = parseDesignator(classes, id, config.tracker.default_class);
    return begun.find((each) => named && each.id === designate(named));
  };
  const items = await itemsToModerate(
    caller,
    ids.filter((id) => !begunAs(id)),
  );
  const deleted = [...new Set([...ids.flatMap((id) => begunAs(id)?.id ?? []), ...items.map(({ id }) => id)])];

  const [tally, byKey] = [new Tally(), new Map(items.map((item) => [item.key, item]))];
  async function review(key: string, plan: Plan): Promise<void> {
    const item = byKey.get(key);
    if (!item) return;
    const { steps, unread, kept } = await planAsSeen(caller, item, plan);
    tally.add({ steps: [...steps, ...unread], kept });
  }
  if (dryRun)
    for (const { key } of items) await review(key, await planDeletion(tracker, await keysOf(db, key), true));
  else {
    await beginDeletions(caller, [...byKey.keys()]);
    await finishDeletions(tracker, review);
  }
  return { deleted, ...tally.report(dryRun) };
}

/** Throws a `Conflict` if `stillHolds`, which is asked within the transaction, says no. */
export async function beginDeletions(
  { tracker, actor, via }: Caller,
  keys: string[],
  stillHolds?: (sql: Sql) => Promise<boolean>,
): Promise<void> {
  const keepers = await keepersOfCopies(tracker, tracker.db.facts);
  const isBegun = await removing(tracker, async (sql) => {
    if (stillHolds && !(await stillHolds(sql))) return false;
    const items = keepers.length > 0 ? await storedItems(sql, keys) : [];
    const hidden = await markDeleted(sql, keys, via === 'housekeeping');
    if (hidden.some(({ isMerged }) => isMerged)) throw invalid(say('just-merged'), say('try-again'));
    await sql.query(
      'insert into unfinished_deletions select key, $2, $3, $4 from json_populate_recordset(null::items, $1)',
      [JSON.stringify(hidden), actor.username, via, actor.trust],
    );
    const going = new Set(hidden.map(({ key }) => key));
    const events = items
      .filter(({ key }) => going.has(key))
      .flatMap((item) => removalRows(tracker, keepers, item, { reason: 'deleted' }));
    await queueRemovals(sql, events);
    return true;
  });
  if (!isBegun) throw new Conflict('a concurrent change came first');
}

function listUnfinished(sql: Sql): Promise<Unfinished[]> {
  return sql.query(
    `select key, class || number as id, json_build_object(
       'via', via, 'actor', json_build_object('username', author, 'roles', '[]'::json, 'trust', trust)) as caller
     from unfinished_deletions join items on key = item order by key`,
  );
}

/** `review` is told each plan before it is carried out. */
export async function finishDeletions(
  tracker: Tracker,
  review?: (key: string, plan: Plan) => Promise<void>,
): Promise<void> {
  const { db } = tracker;
  const all = await listUnfinished(db);
  for (let start = 0; start < all.length; start += ITEMS_AT_ONCE) {
    const group = all.slice(start, start + ITEMS_AT_ONCE);
    async function clear({ key, caller }: Unfinished): Promise<string[]> {
      const item = await keysOf(db, key);
      const plan = await planDeletion(tracker, item, !['housekeeping', 'rule'].includes(caller.via));
      await review?.(key, plan);
      await carryOut(
        tracker,
        plan.steps.filter(({ kind }) => kind !== 'listed'),
        { by: caller.actor.username },
      );
      return item.keys;
    }
    for (const each of group) await clear(each);
    // A second copy of one of their mails may be on its way, and would be stored again.
    await turnBackUncommitted(db);
    const keys: string[] = [];
    for (const each of group) keys.push(...(await clear(each)));
    await removing(tracker, (sql) => deleteRows(sql, group, keys));
  }
}

/** What stays of each item is its number, and one journal line that says who deleted it. */
async function deleteRows(sql: Sql, group: Unfinished[], keys: string[]): Promise<void> {
  const left = await sql.query<{ item: string }>(
    'delete from unfinished_deletions where item = any ($1) returning item',
    [keys],
  );
  // Another process may have finished some of them.
  const finished = new Set(group.flatMap(({ key }) => (left.some(({ item }) => item === key) ? [] : key)));
  const going = keys.filter((key) => !finished.has(key));
  for (const [table, { ofItems }] of allTables)
    if (ofItems) await sql.query(`delete from ${table} where ${ofItems}`, [going]);
  await lockSearchIndex(sql);
  await emptyItems(sql, going);
  for (const { key, caller } of group) await recordAct(sql, caller, key, say('journal-deleted'), key);
}

/** Deletes a held or refused mail that nobody means to release. */
export async function discardMail(caller: Caller, id: string): Promise<void> {
  const { tracker, actor } = caller;
  if (!moderatesMail(tracker, actor)) requireOnEverything(caller, 'Edit');
  const { outcome } = await showMail(caller, id);
  await renewDigests(tracker, [id]);
  await removing(tracker, async (sql) => {
    const [row] = await sql.query(
      `select from mails where id = $1 and outcome in ('held', 'refused', 'ignored') for update`,
      [id],
    );
    if (!row) throw invalid(say('mail-has-outcome', { id, outcome }), say('mail-not-discardable'));
    await blankLogRows(sql, [id], actor.username);
    // Another of our addresses may have accepted the same mail, or still hold it.
    const twins = await sql.query(`select from mails where id between $1 and $1 || '.' and not pruned`, [
      rawKey(id),
    ]);
    if (twins.length === 0) await dropRawMails(sql, [id]);
  });
}
