import { unknownName } from '../config/kinds.js';
import { say, type Sentence, verbatim } from '../language/words.js';
import { normalizeAddress } from '../mail/people/addresses.js';
import { type Holder, NOTE } from '../security/grant.js';
import type { Ruling } from '../security/security.js';
import type { Trust } from '../security/trust.js';
import { describeRuling } from '../tracker/change/judge.js';
import { parseDesignator } from '../tracker/classes.js';
import { requireOnEverything, wouldBeItem } from '../tracker/permissions.js';
import { getClass, getItem } from '../tracker/query/checked-reads.js';
import { toJudge } from '../tracker/query/sight.js';
import { excerpt, invalid, refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { showUser } from '../tracker/users/admin.js';
import { warningAboutRoles } from '../tracker/users/anonymous.js';
import { actingAt, asRecipient, findUser, type User } from '../tracker/users/users.js';

export { joinUsers } from '../moderation/join.js';
export { resumeMail } from '../outgoing/bounces.js';
export { addUser, listUsers, setUser, showUser } from '../tracker/users/admin.js';
export { readRules } from '../tracker/rules.js';
export { describeGrant } from '../security/grant.js';

export function addressOf(text: string): string {
  const address = normalizeAddress(text.trim());
  if (!address) throw invalid(say('the-address', { address: excerpt(text) }), say('write-address'));
  return address;
}

/** A second user whom an admin names in a field. A mistyped name is then a bad value, and not a missing page. */
export async function namedUser(caller: Caller, name: string): Promise<User> {
  requireOnEverything(caller, 'Access');
  const user = await findUser(caller.tracker.db.facts, name);
  if (!user) throw invalid(say('no-such-user', { name: excerpt(name) }));
  return user;
}

/** What an admin should confirm before giving these roles: every visitor holds those of `anonymous`. */
export async function warningBeforeRoles(
  caller: Caller,
  name: string,
  roles?: string[],
): Promise<Sentence | null> {
  requireOnEverything(caller, 'Edit');
  return warningAboutRoles(caller.tracker, await showUser(caller, name), roles);
}

export interface Question {
  user: string;
  permission: string;
  /** A class or a designator. */
  target: string | undefined;
  trust: Trust;
  property?: string;
}

export async function askWhether(caller: Caller, question: Question): Promise<Ruling & { reason: string }> {
  const names = [...caller.tracker.security.permissions.keys()];
  const permission = names.find((name) => name.toLowerCase() === question.permission.toLowerCase());
  if (!permission)
    throw refused('not-found', verbatim(unknownName('permission', question.permission, names)));
  const user = await showUser(caller, question.user);
  const asking = permission === 'Assign' ? asRecipient(user) : actingAt(user, question.trust);
  const ruling = await rule(caller, asking, { ...question, permission });
  const reason = user.retired
    ? `${user.username} is retired`
    : describeRuling(ruling, user.username, question.trust);
  return { ...ruling, reason };
}

async function rule(
  caller: Caller,
  asking: Holder,
  { permission, target, property }: Question,
): Promise<Ruling> {
  const { tracker } = caller;
  const { security, classes } = tracker;
  if (target === undefined || target === NOTE)
    return security.ruleOnClass(asking, permission, target, property);
  if (parseDesignator(classes, target, tracker.config.tracker.default_class)) {
    const item = toJudge(await getItem(caller, target));
    const access = security.ruleOnNode(asking, 'Access', item);
    // Changing an item takes Access as well.
    return permission === 'Edit' && !access.allowed
      ? access
      : security.ruleOnNode(asking, permission, item, property);
  }
  const { name } = getClass(tracker, target);
  if (permission !== 'Edit') return security.ruleOnClass(asking, permission, name, property);
  // Edit on a class is the right to create an item. It is judged on the item that the user would create.
  return security.ruleOnNode(asking, permission, wouldBeItem(name, asking.username), property);
}
