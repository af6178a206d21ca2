/** Erases a person. Each item is a transaction of its own and the user goes last, so it can be run again after a crash. */
import { inboxOf } from '../outgoing/outbox.js';
import type { Value } from '../security/grant.js';
import { newId } from '../store/ids.js';
import type { Sql } from '../store/pool.js';
import type { Item } from '../tracker/items.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { invalid } from '../tracker/refusals.js';
import type { Rules, Tracker } from '../tracker/tracker.js';
import { setUser, showUser } from '../tracker/users/admin.js';
import type { User } from '../tracker/users/users.js';
import { isEmpty, membersOf } from '../tracker/values.js';
import { type Moderator, removing } from './act.js';
import { blankLogRows, dropRawMails, renewDigests } from './raw-mail.js';
import { replaceInRows } from './replace-in-rows.js';
import { replacedIn, textReplacer } from './replacing.js';
import { scrub } from './scrub.js';
import type { EntryRow } from './scrub-plan.js';

export interface Erased {
  /** The retired user without name or address, who stands in the journal in their place. */
  standIn: string;
  items: number;
}

export async function eraseUser(tracker: Tracker, moderator: Moderator, name: string): Promise<Erased> {
  const { actor } = moderator;
  requireOnEverything(tracker, actor, 'Edit');
  const { username } = await showUser(tracker, actor, name);
  if (username === actor.username) throw invalid('nobody erases themselves', 'Ask another admin.');
  // From here on their mail is refused. This also refuses the built-in users, and the last admin.
  const user = await setUser(tracker, actor, username, { retired: true });
  const standIn = `erased-${newId()}`;
  await tracker.db.query(`insert into users (username, roles, retired) values ($1, '{}', true)`, [standIn]);

  const items = await findTraces(tracker.db, user);
  for (const { key, takesPart, entries, titles } of items) {
    // One word, or a name on an item of strangers, may be someone else's.
    const names = takesPart && /\S\s+\S/.test(user.name) ? [user.name] : [];
    const unwanted = { texts: [...user.addresses, ...names], isWhole: true, entries, titles };
    await scrub(tracker, moderator, key, unwanted, 'erased a person');
  }
  const mails = await mailsNaming(tracker.db, user);
  await renewDigests(
    tracker,
    mails.map(({ id }) => id),
  );
  await removing(tracker, null, async (sql) => {
    for (const { key } of items) await replaceOnItem(tracker, sql, key, username, standIn);
    await dropRawMails(
      sql,
      mails.map(({ id }) => id),
    );
    await blankLogRows(
      sql,
      mails.flatMap(({ id, isTheirs }) => (isTheirs ? id : [])),
      moderator,
    );
    await forget(sql, user, standIn);
  });
  return { standIn, items: items.length };
}

interface Trace {
  key: string;
  takesPart: boolean;
  /** Their own messages. */
  entries: string[];
  /** The titles that they gave it, or an item that was merged into it. */
  titles: string[];
}

/** A regular expression of Postgres's for any of these addresses, as a whole. Without one, it matches nothing. */
function patternOf(addresses: string[]): string {
  const escaped = addresses.map((address) => address.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return escaped.length > 0 ? `(^|[^[:alnum:].])(${escaped.join('|')})($|[^[:alnum:]])` : 'a^';
}

function findTraces(sql: Sql, { username, addresses }: User): Promise<Trace[]> {
  return sql.query(
    `with theirs as (
       select item, id, position, changes, text,
         author = $1 or claimed_address = any ($2) as wrote,
         delegate = $1 or strpos(changes::text, to_json($1::text)::text) > 0 as named,
         concat_ws(' ', text, full_text, subject, changes) ~* $3 as mentioned
       from journal)
     select item as key, coalesce(bool_or(wrote or named), false) as "takesPart",
       coalesce(array_agg(id) filter (where wrote and text is not null), '{}') as entries,
       array_remove(coalesce(array_agg(jsonb_path_query_first(changes, '$[*] ? (@.property == "title").to') #>> '{}') filter (where wrote), '{}'), null) as titles
     from theirs where wrote or named or mentioned group by item`,
    [username, addresses, patternOf(addresses)],
  );
}

/** Their own mail, and others' that has their address in a header or a quotation. */
function mailsNaming(sql: Sql, { username, addresses }: User): Promise<{ id: string; isTheirs: boolean }[]> {
  return sql.query(
    `select id, coalesce(username = $1, sender = any ($2), false) as "isTheirs" from mails
     where username = $1 or sender = any ($2) or split_part(id, '-', 1) in (
       select key from blobs where length(key) < 64 and encode(bytes, 'escape') ~* $3)`,
    [username, addresses, patternOf(addresses)],
  );
}

/** They leave every list of users. As an item's creator, and in its history, the stand-in takes their place. */
async function replaceOnItem(
  { classes }: Rules,
  sql: Sql,
  key: string,
  username: string,
  standIn: string,
): Promise<void> {
  const [item] = await sql.query<Pick<Item, 'class' | 'values'>>(
    'select class, properties as values from items where key = $1 for update',
    [key],
  );
  if (!item) return;
  const namesUser = (name: string): boolean =>
    name === 'creator' || (classes.get(item.class)?.properties.get(name)?.type ?? 'user') === 'user';
  const renamed = (value: Value): Value => replacedIn(value, (text) => (text === username ? standIn : text));
  const values = Object.entries(item.values).flatMap(([name, value]): [string, Value][] => {
    if (name === 'creator' || !namesUser(name)) return [[name, name === 'creator' ? renamed(value) : value]];
    const rest = Array.isArray(value) ? membersOf(value).filter((member) => member !== username) : value;
    return rest === username || isEmpty(rest) ? [] : [[name, rest]];
  });
  await sql.query('update items set properties = $2, version = version + 1 where key = $1', [
    key,
    JSON.stringify(Object.fromEntries(values)),
  ]);

  const entries = await sql.query<Pick<EntryRow, 'id' | 'changes'>>(
    'select id, changes from journal where item = $1 and strpos(changes::text, to_json($2::text)::text) > 0',
    [key, username],
  );
  for (const { id, changes } of entries) {
    const replaced = changes.map((change) =>
      namesUser(change.property) ? { ...change, from: renamed(change.from), to: renamed(change.to) } : change,
    );
    await sql.query('update journal set changes = $2 where id = $1', [id, JSON.stringify(replaced)]);
  }
}

async function forget(sql: Sql, { username, addresses }: User, standIn: string): Promise<void> {
  const names = [username, ...addresses];
  await sql.query(
    `with entries as (
       update journal set
         author = case when author = $1 then $3 else author end,
         author_name = case when author = $1 then null else author_name end,
         fingerprint = case when author = $1 then null else fingerprint end,
         delegate = case when delegate = $1 then $3 else delegate end
       where $1 in (author, delegate)),
     ids as (delete from threads where sender = any ($2)),
     unsent as (delete from outbox where recipient = any ($2) or address = any ($2)),
     counts as (delete from tallies where regexp_replace(key, '.* ', '') = any ($2 || $4::text[])),
     links as (delete from sign_in_links where holder = any ($2)),
     marks as (delete from spam_senders where address = any ($2)),
     signed_out as (delete from sessions where username = $1),
     own_keys as (delete from keys where username = $1)
     delete from addresses where username = $1`,
    [username, names, standIn, addresses.map(inboxOf)],
  );
  await sql.query('delete from users where username = $1', [username]);

  const replace = textReplacer(addresses, true);
  const mentions = (table: string): string =>
    `exists (select from unnest($1::text[]) as name where strpos(lower(${table}::text), name) > 0)`;
  for (const [table, columns] of Object.entries({
    mails: ['subject', 'explanation', 'envelope'],
    outbox: ['error', 'content'],
    threads: ['commands'],
  }))
    await replaceInRows(sql, replace, { table, columns, where: mentions(table) }, [addresses]);
}
