import { say } from '../language/words.js';
import type { Facts } from '../store/lookups.js';
import type { Change } from '../tracker/change/change.js';
import { readersOf } from '../tracker/readership.js';
import type { Rules } from '../tracker/tracker.js';
import { type User, userByName, usersByName } from '../tracker/users/users.js';
import { membersOf, showValue } from '../tracker/values.js';
import { hearersOf, isReachable } from './recipients.js';

/**
 * Whether the change is an answer that nobody is sent. Colleagues do not count when staff answer a customer. `copied`
 * are those in To and Cc, who got the answer straight from its author.
 */
export async function reachesNobody(
  rules: Rules,
  facts: Facts,
  { draft, values, newcomers }: Change,
  copied: (User | null)[] = [],
): Promise<boolean> {
  const { item, message, internal, isGesture, quiet, origin } = draft;
  if (!item || !message || internal || isGesture || quiet) return false;
  const node = { class: item.class, values };
  const readers = readersOf(rules, node);
  const isByStaff = readers.isStaff(origin.actor);
  // Adding to one's own report answers nobody.
  if (values.creator === origin.actor.username && !isByStaff) return false;

  const nosy = membersOf(values.nosy).filter((username) => username !== origin.actor.username);
  const creator = item.opener ?? (await userByName(facts, showValue(values.creator)));
  if (creator && nosy.includes(creator.username) && isReachable(rules, creator, node)) return false;

  const isToCustomer = isByStaff && creator !== null && !readers.isStaff(creator);
  const counts = (user: User | null): boolean => !user || !isToCustomer || !readers.isStaff(user);
  const told = isByStaff ? nosy : [...(await hearersOf(rules, facts, item, node)).keys()];
  const others = told.filter((username) => username !== origin.actor.username);
  const reached = [...(await usersByName(facts, others)), ...newcomers].filter((user) =>
    isReachable(rules, user, node),
  );
  return ![...reached, ...copied].some(counts);
}

export const REACHES_NOBODY = say('remark-reaches-nobody');
