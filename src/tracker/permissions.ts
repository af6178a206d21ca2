import { say } from '../language/words.js';
import { type Holder, type Node, NOTE } from '../security/grant.js';
import type { Permission } from '../security/security.js';
import type { Item } from './items.js';
import { Refused } from './refusals.js';
import type { Caller, Rules } from './tracker.js';

export const EMAIL_REGISTRATION = 'Email Registration';
export const WEB_ACCESS = 'Web Access';
export const WEB_REGISTRATION = 'Web Registration';

export const builtInPermissions: Permission[] = [
  { name: 'Access', description: 'read an item, and receive mail about it' },
  { name: 'Edit', description: 'create an item; together with Access, change one' },
  { name: 'Assign', description: 'be the value of assignedto' },
  { name: 'Delegate', description: 'open an item for someone else, and add an unknown address to nosy' },
  { name: 'Moderate', description: 'remove and merge items, mark spam, and release held mail' },
  { name: EMAIL_REGISTRATION, description: 'held by anonymous: an unknown sender becomes a user' },
  { name: WEB_ACCESS, description: 'use the web pages' },
  { name: WEB_REGISTRATION, description: 'held by anonymous: a visitor may register on the web' },
];

/** What a narrowed Access can name besides properties, messages and files. */
export const TRUST = 'trust';
export const HISTORY = 'history';

/** An item's internal notes. A symbol, because an operator may give a property any name. */
export const NOTES = Symbol('notes');

/** A property, `messages`, `files`, or one of the three above. */
export type ItemPart = string | typeof NOTES;

/** Whether someone may see this part of the item, or without a part anything of it. That includes who opened it. */
export function maySee(rules: Rules, who: Holder, item: Node, part?: ItemPart): boolean {
  if (part === NOTES) return maySee(rules, who, item) && maySee(rules, who, notesOn(item));
  return rules.security.hasNodePermission(who, 'Access', item, part === 'creator' ? undefined : part);
}

export function knowsOf(rules: Rules, actor: Holder, item: Node, property: string): boolean {
  return (
    maySee(rules, actor, item, property) || rules.security.hasNodePermission(actor, 'Edit', item, property)
  );
}

/** A grant on notes may be narrowed by the values of the item that they are on. */
export function notesOn(item: Node): Node {
  return { ...item, class: NOTE };
}

/** Users, keys, the mail log and the outbox are for those who hold the permission on everything. */
export function requireOnEverything({ tracker, actor }: Caller, permission: 'Access' | 'Edit'): void {
  const ruling = tracker.security.ruleOnClass(actor, permission);
  if (ruling.allowed) return;
  const { needs } = ruling;
  const { username, trust } = actor;
  throw new Refused({
    reason: 'not-permitted',
    quote: needs
      ? say('lacks-on-everything-at', { username, permission, trust })
      : say('lacks-on-everything', { username, permission }),
    ...(needs && { advice: say('needs-trust', { needs }), needs }),
  });
}

/** What it takes to be the value of `assignedto`. Being assignable does not by itself make someone staff. */
export function assigneePermission({ config }: Rules): 'Access' | 'Assign' {
  return config.tracker.assignable === 'anyone' ? 'Access' : 'Assign';
}

export const assignableRoles = (rules: Rules): string[] => rolesWith(rules, assigneePermission(rules));

export function canTakeWork(
  rules: Rules,
  { roles, retired }: { roles: readonly string[]; retired: boolean },
): boolean {
  return !retired && assignableRoles(rules).some((role) => roles.includes(role));
}

/** Spam as a moderator sees it: like any other item. For anyone else it stays hidden. */
export function revealed(rules: Rules, actor: Holder, item: Item): Item {
  const isRevealed = item.hidden === 'spam' && rules.security.hasNodePermission(actor, 'Moderate', item);
  return isRevealed ? { ...item, hidden: null } : item;
}

/** Held and refused mail belongs to no item yet, so it is for those who moderate the default class. */
export function moderatesMail({ security, config }: Rules, actor: Holder): boolean {
  return security.hasClassPermission(actor, 'Moderate', config.tracker.default_class);
}

/** The roles with a grant of this permission, however narrow. */
export function rolesWith({ security }: Rules, permission: string): string[] {
  return [...security.roles].flatMap(([role, grants]) =>
    grants.some(({ name }) => name === permission) ? role : [],
  );
}

export function wouldBeItem(className: string, username: string): Node {
  return { class: className, values: { creator: username, nosy: [username] }, isNew: true };
}
