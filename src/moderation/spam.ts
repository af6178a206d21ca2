import { isForm, isOurs } from '../gateway/destinations.js';
import { decideAgain } from '../gateway/log/admin.js';
import { isLikeNewUser } from '../gateway/proof/form.js';
import { HELD_FOR_MARK } from '../gateway/spam/senders.js';
import { say } from '../language/words.js';
import {
  keepersOfCopies,
  queueRemovals,
  queueRestoration,
  removalRows,
} from '../outgoing/events/removals.js';
import { inboxOf } from '../outgoing/outbox.js';
import { ANONYMOUS } from '../security/grant.js';
import { reaches, type Trust } from '../security/trust.js';
import { untilSettled } from '../store/contention.js';
import { newId } from '../store/ids.js';
import type { Sql } from '../store/pool.js';
import { recordAct, setHidden } from '../tracker/change/doorless.js';
import { type SeenItem, toJudge } from '../tracker/query/sight.js';
import { invalid } from '../tracker/refusals.js';
import type { Caller, Rules, Tracker } from '../tracker/tracker.js';
import { ADMIN } from '../tracker/users/admin.js';
import { type User, userJson } from '../tracker/users/users.js';
import { itemsToModerate } from './act.js';
import { beginDeletions, finishDeletions } from './delete.js';

export interface Marked {
  id: string;
  /** The address whose later mail is held; null if that would lock out someone whom we know. */
  held: string | null;
}

/** Hides the items, and tells only the programs that may keep a copy. */
export async function markSpam(caller: Caller, ids: string[]): Promise<Marked[]> {
  const { tracker } = caller;
  const items = await itemsToModerate(caller, ids);
  const keepers = await keepersOfCopies(tracker, tracker.db.facts);
  async function mark(sql: Sql): Promise<Marked[]> {
    for (const item of items) {
      if (!(await setHidden(sql, item.key, null, 'spam'))) continue;
      await sql.query(
        `update outbox set state = 'dropped', error = 'its item is marked as spam', content = content || '{"spam": true}',
           due = now(), claim = null, claimed_until = null
         where state = 'pending' and entry in (select id from journal where item = $1)`,
        [item.key],
      );
      await recordAct(sql, caller, item.key, say('journal-spam'));
      await queueRemovals(sql, removalRows(tracker, keepers, toJudge(item), { reason: 'spam' }));
    }
    // Senders are judged after all items are hidden, or one spam item would vouch for the sender of another.
    const marked: Marked[] = [];
    for (const item of items) marked.push({ id: item.id, held: await holdSender(tracker, sql, item) });
    return marked;
  }
  return untilSettled(() => tracker.db.transaction(mark), ids.join());
}

export interface Restored {
  restored: string[];
  /** The ids of the mails that were held only because of these marks, and have been decided again. */
  released: string[];
}

/** Brings the items back, with the mail that waited to go out and the mail that was held because of them. */
export async function unmarkSpam(caller: Caller, ids: string[]): Promise<Restored> {
  const { tracker } = caller;
  const items = await itemsToModerate(caller, ids);
  const keepers = await keepersOfCopies(tracker, tracker.db.facts);
  const inboxes = await tracker.db.transaction(async (sql) => {
    for (const item of items) {
      if (!(await setHidden(sql, item.key, 'spam', null))) throw invalid(say('not-spam', { item: item.id }));
      const entry = newId();
      await recordAct(sql, caller, item.key, say('journal-no-spam'), entry);
      await queueRestoration(sql, keepers, entry);
    }
    return sql.query<{ inbox: string }>(
      `with resumed as (
         update outbox set state = 'pending', error = null, content = content - 'spam', due = now(), created = now()
         where state = 'dropped' and content ? 'spam' and entry in (select id from journal where item = any ($1)))
       delete from spam_senders where item = any ($1) returning inbox`,
      [items.map(({ key }) => key)],
    );
  });
  const released = await decideHeldAgain(tracker, new Set(inboxes.map(({ inbox }) => inbox)));
  return { restored: items.map(({ id }) => id), released };
}

/** Held mail goes through the gateway again, so a filter's verdict or another item's spam mark can still hold it. */
async function decideHeldAgain(tracker: Tracker, inboxes: Set<string>): Promise<string[]> {
  if (inboxes.size === 0) return [];
  const held = await tracker.db.query<{ id: string; sender: string }>(
    `select id, sender from mails where outcome = 'held' and reason = 'spam' and not pruned and $1 = any (explanation) order by id`,
    [HELD_FOR_MARK],
  );
  const released: string[] = [];
  for (const { id } of held.filter(({ sender }) => inboxes.has(inboxOf(sender)))) {
    const { outcome } = await decideAgain(tracker, id, { release: false, notice: 'never' });
    if (outcome === 'created' || outcome === 'updated') released.push(id);
  }
  return released;
}

interface Opening {
  address: string | null;
  trust: Trust;
  user: User;
  hasOtherItems: boolean;
}

/** A spammer can forge anyone's address. So a known user's mail is held only if the spam provably came from them. */
async function holdSender(rules: Rules, sql: Sql, { key }: SeenItem): Promise<string | null> {
  const [opening] = await sql.query<Opening>(
    `select case when author = $2 then claimed_address else author end as address, trust,
       (select ${userJson} from users where username = author) as user,
       author <> $2 and exists (
         select from items where hidden is null and (
           properties @> jsonb_build_object('creator', author) or properties @> jsonb_build_object('nosy', array[author]))
       ) as "hasOtherItems"
     from journal where id = $1 and via = 'mail' and delegate is null`,
    [key, ANONYMOUS],
  );
  const address = opening?.address;
  if (!address?.includes('@') || isForm(rules, address) || isOurs(rules, address)) return null;
  const { user, trust, hasOtherItems } = opening as Opening;
  const isProved = reaches(trust, 'domain');
  const isStranger = user.username === ANONYMOUS;
  const isKnown = !isStranger && (hasOtherItems || !user.unproved.includes(address));
  if ((!isStranger && !isLikeNewUser(rules, user)) || (isKnown && !isProved)) return null;
  await sql.query('insert into spam_senders values ($1, $2, $3, $4) on conflict do nothing', [
    address,
    key,
    isProved,
    inboxOf(address),
  ]);
  return address;
}

/** Deletes the spam that nobody has brought back within `limits.raw_days`, and finishes any deletion that was cut off. */
export async function deleteOldSpam(tracker: Tracker): Promise<void> {
  const old = await tracker.db.query<{ key: string }>(
    `select key from items where hidden = 'spam' and $1 > 0 and hidden_at < now() - make_interval(days => $1)`,
    [tracker.config.limits.raw_days],
  );
  const actor = { username: ADMIN, roles: [], trust: 'admin-key' } as const;
  const keys = old.map(({ key }) => key);
  if (keys.length > 0) await beginDeletions({ tracker, actor, via: 'housekeeping' }, keys);
  await finishDeletions(tracker);
}
