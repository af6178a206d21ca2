/** Makes one user of two who are one person. It is one transaction, so a join that is cut off has changed nothing. */

import { saveKey, type UserKey } from '../identity/keys.js';
import { schemeOf } from '../identity/schemes.js';
import { say } from '../language/words.js';
import { idAt } from '../store/ids.js';
import type { Sql } from '../store/pool.js';
import { turnBackUncommitted } from '../store/removals.js';
import { digestOf } from '../store/tokens.js';
import { runWrites } from '../store/writes.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { invalid } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { showUser } from '../tracker/users/admin.js';
import { appendAddresses, lockUser, saveUser } from '../tracker/users/changes.js';
import { revokeAllTokens, signOutEverywhere } from '../tracker/users/sign-out.js';
import { ADMIN } from '../tracker/users/users.js';
import type { Manner } from './act.js';
import { removing } from './carry-out.js';
import { type JoinPlan, planJoin } from './join-plan.js';
import { renameInHistory, renameInRest, type Renaming } from './join-rows.js';

/** A row gets its id when its mail arrives, which is before its commit, and by the clock of another host. */
const LATEST_MILLISECONDS = 3600_000;

export interface Joined extends JoinPlan {
  /** A checksum of both users and their keys, as the plan found them. */
  state: string;
}

interface JoinManner extends Manner {
  /** The `state` that the admin was shown. If it is another by now, the join is refused. */
  seen?: string | undefined;
}

export async function joinUsers(
  caller: Caller,
  fromName: string,
  intoName: string,
  { dryRun = false, seen }: JoinManner = {},
): Promise<Joined> {
  const { tracker, actor } = caller;
  requireOnEverything(caller, 'Edit');
  const [from, into] = [await showUser(caller, fromName), await showUser(caller, intoName)];
  const renaming = { from: from.username, into: into.username };
  if (from.username === actor.username && ![ADMIN, into.username].includes(from.username))
    throw invalid(say('join-own-user'), say('join-own-user-advice'));
  if (dryRun) return tracker.db.transaction((sql) => lockAndPlan(sql, caller, renaming));

  const joined = await removing(tracker, async (sql) => {
    const plan = await lockAndPlan(sql, caller, renaming);
    if (seen !== undefined && seen !== plan.state)
      throw invalid(say('join-changed'), say('join-changed-advice'));
    const since = idAt(Date.now() - LATEST_MILLISECONDS, 0);
    await renameInHistory(sql, tracker, renaming);
    await turnBackUncommitted(sql);
    await moveAccount(sql, plan);
    await renameInRest(sql, tracker, renaming, since);
    return plan;
  });
  tracker.log.info({ ...renaming, by: actor.username, gainedRoles: joined.gainedRoles }, 'joined two users');
  return joined;
}

async function lockAndPlan(sql: Sql, { tracker }: Caller, { from, into }: Renaming): Promise<Joined> {
  // As in every change by an admin, this lock comes first, so that none can deadlock with another.
  await lockUser(sql, ADMIN);
  const plan = planJoin(tracker, await lockUser(sql, from), await lockUser(sql, into));
  const keys = await sql.query(
    'select username, fingerprint, trust from keys where username in ($1, $2) order by 1, 2',
    [from, into],
  );
  return { ...plan, state: digestOf(JSON.stringify([plan.from, plan.into, keys])).toString('hex') };
}

/** What takes more than a new name. The sessions and API tokens of `from` end, because they were made with other rights. */
async function moveAccount(sql: Sql, { from, into, user }: JoinPlan): Promise<void> {
  await signOutEverywhere(sql, from);
  await revokeAllTokens(sql, from.username);
  await appendAddresses(sql, into.username, from.addresses);
  await saveUser(sql, into, user);
  await mergeSharedKeys(sql, { from: from.username, into: into.username });
  await sql.query(
    `insert into former_names (username, alias, name) values ($1, $2, $3)
     on conflict (alias) do update set username = excluded.username, name = excluded.name`,
    [into.username, from.username.includes('@') ? null : from.username, from.name],
  );
}

const KEY_RANKS = ['pending', 'self-key', 'domain', 'admin-key', 'revoked'];

/** A key that both have keeps what either copy knows. A revocation wins, and else the higher trust. */
async function mergeSharedKeys(sql: Sql, { from, into }: Renaming): Promise<void> {
  const pairs = await sql.query<{ own: UserKey; copy: UserKey }>(
    `delete from keys as copy using keys as own
     where copy.username = $1 and own.username = $2 and copy.fingerprint = own.fingerprint
     returning to_json(own) as own, to_json(copy) as copy`,
    [from, into],
  );
  for (const { own, copy } of pairs) {
    const scheme = await schemeOf(own.kind);
    const trust = KEY_RANKS.indexOf(copy.trust) > KEY_RANKS.indexOf(own.trust) ? copy.trust : own.trust;
    await runWrites(sql, [[saveKey(into, await scheme.merge({ ...own, trust }, copy))]]);
  }
}
