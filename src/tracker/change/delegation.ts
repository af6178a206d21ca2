import { say } from '../../language/words.js';
import { ANONYMOUS } from '../../security/grant.js';
import type { Facts } from '../../store/lookups.js';
import { wouldBeItem } from '../permissions.js';
import { excerpt, type Refusal } from '../refusals.js';
import { findUser, type User } from '../users/users.js';
import { membersOf } from '../values.js';
import type { Draft, Proposal } from './change.js';
import type { Judge } from './judge.js';

/** An actor without Delegate is refused an item for someone else, and has unregistered addresses dropped. */
export function checkDelegation(draft: Draft, judge: Judge): Draft | Refusal {
  if (!draft.delegation && !draft.unregistered?.size) return draft;
  const { username, trust } = draft.origin.actor;
  const node = draft.item ?? wouldBeItem(draft.itemClass.name, username);
  // Whoever was forwarded a notification has its reply token too, and must not get to add readers.
  const refusal = judge.lacks('Delegate', node, undefined, trust === 'token' ? 'address' : trust);
  if (!refusal) return draft;
  return draft.delegation ? { ...refusal, field: 'for' } : { ...draft, unregistered: undefined };
}

export async function creatorOf(
  facts: Facts,
  { delegation, unregistered, origin }: Draft,
): Promise<string | Refusal> {
  if (!delegation) return origin.actor.username;
  const { customer } = delegation;
  const user = unregistered?.get(customer) ?? (await findUser(facts, customer));
  if (user && !user.retired && user.username !== ANONYMOUS) return user.username;
  const advice = say('name-living-customer');
  return {
    reason: 'bad-value',
    quote: say('not-opened-for', { customer: excerpt(customer) }),
    advice,
    field: 'for',
  };
}

export function newcomersOf({ draft, values }: Proposal): User[] {
  const named = [values.creator, ...membersOf(values.nosy)];
  const users = [...(draft.unregistered?.values() ?? [])].filter(({ username }) => named.includes(username));
  return [...new Map(users.map((user) => [user.username, user])).values()];
}
