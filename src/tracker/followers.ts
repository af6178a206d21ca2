import { ANONYMOUS, type Node, type Recipient } from '../security/grant.js';
import { defineLookup, type Facts } from '../store/lookups.js';
import { withNosy } from './change/workflow.js';
import { parseDesignator } from './classes.js';
import { findItem, type Item, type Values } from './items.js';
import { changesAfterOpening } from './journal.js';
import { assigneePermission, rolesWith } from './permissions.js';
import type { Rules, Tracker } from './tracker.js';
import { asRecipient, type User, usersByRole } from './users/users.js';
import { membersOf, showValue } from './values.js';

/** A limit, because a chain of `superseder` links can be a cycle. */
const MOST_SUCCESSORS = 10;

const everOnNosy = defineLookup<string[]>(
  `select json_agg(distinct username) from ${changesAfterOpening('asked.key', 'nosy')},
     jsonb_array_elements_text(jsonb_path_query_array(change, '$.from[*]')) as username`,
);

/** Those who have left `nosy`, or were taken off it. Nothing but their own mail or a command puts them back. */
export async function leaversOf(facts: Facts, item: Item): Promise<string[]> {
  const nosy = membersOf(item.values.nosy);
  return ((await everOnNosy(facts, item.key)) ?? []).filter((username) => !nosy.includes(username));
}

export async function successorsOf({ classes }: Rules, facts: Facts, values: Values): Promise<Item[]> {
  const successors: Item[] = [];
  for (let next = values.superseder; next && successors.length < MOST_SUCCESSORS;) {
    const designator = parseDesignator(classes, showValue(next));
    const item = designator && (await findItem(facts, designator));
    if (item) successors.push(item);
    next = item?.values.superseder;
  }
  return successors;
}

/** Where anyone can be assigned, a menu of every user would make each page as slow as the tracker is large. */
const MOST_BESIDES_STAFF = 500;

function someUsers({ db }: Tracker, roles: string[]): Promise<Recipient[]> {
  return db.query(
    `select username, roles, 'not asked' as trust from users where roles && $1 and not retired and username <> $2
     order by username limit ${MOST_BESIDES_STAFF}`,
    [roles, ANONYMOUS],
  );
}

export async function assignableUsers(tracker: Tracker, item: Node): Promise<string[]> {
  const permission = assigneePermission(tracker);
  const found = await Promise.all([
    ...rolesWith(tracker, 'Assign').map((role) => usersByRole(tracker.db.facts, role)),
    permission === 'Assign' ? [] : someUsers(tracker, rolesWith(tracker, permission)),
  ]);
  const users = found.flatMap<User | Recipient>((some) => some ?? []);
  // A grant may require that the user be the assignee or on `nosy`, so each is judged as if already assigned.
  const assignable = users.filter((user) =>
    tracker.security.hasNodePermission(asRecipient(user), permission, {
      ...item,
      values: withNosy({ ...item.values, assignedto: user.username }, [user.username]),
    }),
  );
  return [...new Set(assignable.map(({ username }) => username))].sort();
}
