/** Erases a person. The user goes last, so an erasure that is cut off can be run again. */

import { standardAnswersOf } from '../gateway/standard-answers/load.js';
import { say } from '../language/words.js';
import { inboxOf } from '../outgoing/outbox.js';
import { ANONYMOUS } from '../security/grant.js';
import { newId } from '../store/ids.js';
import type { Sql } from '../store/pool.js';
import { turnBackUncommitted } from '../store/removals.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { invalid, Refused } from '../tracker/refusals.js';
import type { Caller, Tracker } from '../tracker/tracker.js';
import { setUser, showUser } from '../tracker/users/admin.js';
import { ADMIN, type User } from '../tracker/users/users.js';
import type { Manner } from './act.js';
import { carryOut, removing } from './carry-out.js';
import { clearItem, type Removal } from './clear-item.js';
import { allTables, typed } from './columns.js';
import { finishDeletions } from './delete.js';
import { describeMessages, describeWords } from './describe.js';
import { addStandIn, formerNamesOf, namesOf, type Person } from './person.js';
import type { Plan } from './plan.js';
import { keysOf } from './plan-item.js';
import { blankLogRows, dropRawMails, listMails, mailStep } from './raw-mail.js';
import { type Report, Tally } from './report.js';
import { horizonOf, sweep } from './sweep.js';

/** New mail may keep mentioning the address, and must not hold up the erasure for ever. */
const MOST_PASSES = 4;

/** The tables that say whom to look for. */
const KNOWN_FROM = ['former_names', 'addresses', 'users'];

export interface Erased extends Report {
  /** Null for a dry run. */
  standIn: string | null;
  items: number;
}

interface Erasure extends Removal {
  tracker: Tracker;
  person: Person;
  /** The keys of the items that held something. */
  items: Set<string>;
}

export async function eraseUser(
  caller: Caller,
  name: string,
  { dryRun = false }: Manner = {},
): Promise<Erased> {
  const { tracker, actor } = caller;
  requireOnEverything(caller, 'Edit');
  const user = await showUser(caller, name);
  if (user.username === actor.username) throw invalid(say('erase-self'), say('erase-self-advice'));
  if ([ADMIN, ANONYMOUS].includes(user.username))
    throw invalid(say('erase-built-in', { username: user.username }));

  const person: Person = {
    ...(dryRun ? { ...user, standIn: 'erased' } : await begin(caller, user)),
    formerNames: await formerNamesOf(tracker.db, user.username),
  };
  const erasure: Erasure = {
    tracker,
    person,
    caller,
    dryRun,
    line: say('journal-erased'),
    tally: new Tally(),
    items: new Set(),
  };
  // Each pass after the first searches what was written during the one before.
  for (let [passes, horizon] = [1, null as string | null]; ; passes++) {
    const next = await horizonOf(tracker);
    const hasFound = await pass(erasure, horizon);
    if (dryRun || ((!hasFound || passes >= MOST_PASSES) && (await finish(erasure)))) break;
    if (passes >= 2 * MOST_PASSES) throw new Refused({ reason: 'busy', advice: say('erase-outrun') });
    horizon = next;
  }
  return {
    standIn: dryRun ? null : person.standIn,
    items: erasure.items.size,
    ...erasure.tally.report(dryRun),
  };
}

/** Retires the user, so that their mail is refused from now on, even mail that is decided but not yet committed. */
async function begin(caller: Caller, { username }: User): Promise<User & Pick<Person, 'standIn'>> {
  const { tracker } = caller;
  const user = await setUser(caller, username, { retired: true });
  const [row] = await tracker.db.query<{ standIn: string }>(
    'update users set retired = true, stand_in = coalesce(stand_in, $2) where username = $1 returning stand_in as "standIn"',
    [username, `erased-${newId()}`],
  );
  if (!row) throw new Refused({ reason: 'not-found', quote: say('erase-gone', { username }) });
  await turnBackUncommitted(tracker.db);
  await finishDeletions(tracker);
  return { ...user, ...row };
}

/** Says whether it found anything. */
async function pass(erasure: Erasure, horizon: string | null): Promise<boolean> {
  const { tracker, person, caller, dryRun, tally, items } = erasure;
  let hasFound = false;
  async function remove(plan: Plan): Promise<void> {
    tally.add(plan);
    hasFound ||= plan.steps.length > 0;
    if (!dryRun) await carryOut(tracker, plan.steps, { by: caller.actor.username });
  }
  const cleared = new Set<string>();
  async function clear(key: string, takesPart: boolean): Promise<void> {
    if (cleared.has(key)) return;
    cleared.add(key);
    const target = takesPart
      ? await describeTheirs(tracker, key, person)
      : describeWords(tracker, key, { names: mailboxesOf(person) });
    if (!(await clearItem(erasure, { ...target, person }))) return;
    if (!takesPart && !items.has(key)) tally.add({ steps: [], kept: [await mentioning(tracker, key)] });
    items.add(key);
    hasFound = true;
  }

  for (const { key } of await itemsNaming(tracker.db, person)) await clear(key, true);
  const own = await listMails(tracker.db, 'coalesce(owner, username) = any ($1)', [namesOf(person)]);
  await remove({ steps: own.map((mail) => mailStep(mail, { isBlanked: true })), kept: [] });
  for await (const { items: keys, plan } of sweep(tracker, person, horizon)) {
    for (const key of keys) await clear(key, false);
    await remove(plan);
  }
  return hasFound;
}

function itemsNaming(sql: Sql, { username, addresses }: Person): Promise<{ key: string }[]> {
  return sql.query(
    `select item as key from journal
     where $1 in (author, delegate) or author = $3 and claimed_address = any ($2) or strpos(changes::text, to_json($1)::text) > 0
     union select key from items where strpos(properties::text, to_json($1)::text) > 0
     order by key`,
    [username, addresses, ANONYMOUS],
  );
}

async function describeTheirs(
  tracker: Tracker,
  key: string,
  person: Person,
): ReturnType<typeof describeMessages> {
  const { username, addresses } = person;
  return describeMessages(tracker, await keysOf(tracker.db, key), {
    isRemoved: ({ author, claimedAddress }) =>
      author === username || (author === ANONYMOUS && addresses.includes(claimedAddress ?? '')),
    withTitles: true,
    areTitlesPrinted: standardAnswersOf(tracker).names.length > 0,
    names: [...addresses, ...realNamesOf(person)],
  });
}

function realNamesOf({ name, formerNames }: Person): string[] {
  return [...new Set([name, ...formerNames.map((former) => former.name)].flatMap(spellingsOf))];
}

/** "Meier, Petra" is also "Petra Meier", and in a file's name "Petra_Meier". One word alone may be someone else's. */
function spellingsOf(name: string): string[] {
  const plain = name.split(',').reverse().join(' ').trim();
  const words = plain.split(/\s+/);
  if (words.length < 2) return [];
  return [name, plain, words.join('_'), `${words.at(-1) ?? ''}, ${words.slice(0, -1).join(' ')}`];
}

/** On an item in which the person took no part, the name may be a namesake's unless it stands beside the address. */
function mailboxesOf(person: Person): string[] {
  const named = realNamesOf(person).flatMap((each) => [each, `"${each}"`]);
  return person.addresses.flatMap((address) => [address, ...named.map((each) => `${each} <${address}>`)]);
}

async function mentioning({ db }: Tracker, key: string): Promise<Plan['kept'][number]> {
  const { id } = await keysOf(db, key);
  const why = say('kept-had-address');
  return { kind: 'item', id, item: id, about: '', why, entry: null };
}

/** Deletes the user. False if an item has come to name them again. */
async function finish({ tracker, person, caller }: Erasure): Promise<boolean> {
  const { username, addresses, standIn, formerNames } = person;
  const aliases = formerNames.flatMap(({ alias }) => alias ?? []);
  const names = [...namesOf(person), ...aliases, ...addresses.map(inboxOf)];
  async function deleteRows(sql: Sql, isWanted: (table: string) => boolean): Promise<void> {
    for (const [table, { ofPerson }] of allTables)
      if (ofPerson && isWanted(table))
        await sql.query(`delete from ${table} where ${typed(ofPerson, 'text', 'text[]')}`, [username, names]);
  }
  // Most rows go first, while mail does not have to wait.
  await removing(tracker, (sql) => deleteRows(sql, (table) => !KNOWN_FROM.includes(table)));
  return removing(tracker, async (sql) => {
    await turnBackUncommitted(sql);
    const named = await sql.query(
      `select from items where properties @> jsonb_build_object('creator', $1::text) or properties @> jsonb_build_object('nosy', array[$1])`,
      [username],
    );
    if (named.length > 0) return false;
    const late = await listMails(sql, 'sender = any ($2) and coalesce(owner, username) = any ($1)', [
      namesOf(person),
      addresses,
    ]);
    await dropRawMails(
      sql,
      late.map(({ id }) => id),
    );
    await blankLogRows(
      sql,
      late.map(({ id }) => id),
      caller.actor.username,
    );
    await addStandIn(sql, person);
    await sql.query('update unfinished_deletions set author = $2 where author = $1', [username, standIn]);
    await deleteRows(sql, () => true);
    return true;
  });
}
