import { matchesWhere, type Node } from '../../security/grant.js';
import { maySee, passively } from '../permissions.js';
import { userByName } from '../users/users.js';
import { membersOf } from '../values.js';
import type { Proposal } from './change.js';
import type { Context } from './propose.js';

/** Whether the new value of this property could show the item to someone who may not see it now. */
export async function addsReader(
  { rules, read }: Context,
  { draft, values }: Proposal,
  name: string,
): Promise<boolean> {
  const { item, itemClass } = draft;
  if (!item) return false;
  if (itemClass.properties.get(name)?.type === 'user') {
    const named = [values[name]].flat().filter((each) => typeof each === 'string');
    const added = named.filter((username) => !membersOf(item.values[name]).includes(username));
    const users = await Promise.all(added.map((username) => userByName(read, username)));
    return users.some((user) => user && !maySee(rules, passively(user), item));
  }
  const changed: Node = { class: item.class, values };
  return [...rules.security.roles.values()].flat().some(({ name: permission, where = {} }) => {
    const test = where[name];
    if (permission !== 'Access' || test === undefined) return false;
    return matchesWhere({ [name]: test }, '', changed) && !matchesWhere({ [name]: test }, '', item);
  });
}
