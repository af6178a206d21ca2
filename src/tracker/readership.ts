/** Every "who else would see this?" is answered here. Whether one person may see something, `maySee` says. */

import { say, type Sentence } from '../language/words.js';
import {
  type Actor,
  ANONYMOUS,
  coversProperty,
  type Grant,
  type Holder,
  type Node,
  NOTE,
} from '../security/grant.js';
import type { HeldGrant } from '../security/security.js';
import { trustLevels } from '../security/trust.js';
import type { Facts } from '../store/lookups.js';
import { MODERATION } from './change/change.js';
import type { Values } from './items.js';
import { HISTORY, type ItemPart, maySee, NOTES, rolesWith, TRUST } from './permissions.js';
import type { Rules } from './tracker.js';
import { anonymousUser, asRecipient, type User, userByName } from './users/users.js';
import { membersOf, sameValue } from './values.js';

/** A customer reads the item's messages, and is not staff. */
export type Standing = 'staff' | 'customer' | 'outsider';

export interface Gainers {
  /** Such as "visitors" or "the role Staff". */
  groups: Sentence[];
  /** Those whom the item names, and whom no group accounts for. */
  users: string[];
}

/** All who may see an item, and how much of it. Each is judged as a recipient, so a retired user is no reader. */
export class Readership {
  readonly #rules: Rules;
  readonly #item: Node;

  constructor(rules: Rules, item: Node) {
    this.#rules = rules;
    this.#item = item;
  }

  includes(person: User | Holder, part?: ItemPart): boolean {
    return maySee(this.#rules, asRecipient(person), this.#item, part);
  }

  /** Whether anyone could see this part just by registering. Without a part: the messages and their files. */
  isPublic(part?: ItemPart): boolean {
    const parts: ItemPart[] = part ? [part] : ['messages', 'files'];
    return parts.every((each) => maySee(this.#rules, thePublic(this.#rules), this.#item, each));
  }

  /** Staff hold Assign on the item, or read its notes where not everyone does. `staffCondition` says so in SQL. */
  isStaff(person: User | Holder): boolean {
    return (
      this.#rules.security.hasNodePermission(asRecipient(person), 'Assign', this.#item) ||
      (this.includes(person, NOTES) && notesAreForStaff(this.#rules))
    );
  }

  /** Whether staff's answers are meant for this user: anyone but staff, and whoever opened the item. */
  awaitsAnswers(user: User): boolean {
    return user.username === this.#item.values.creator || !this.isStaff(user);
  }

  /** Null stands for someone who is no user. */
  standingOf(user: User | null): Standing {
    if (user && this.isStaff(user)) return 'staff';
    return user && this.includes(user, 'messages') ? 'customer' : 'outsider';
  }

  /** Whether some role shows items of this class without this part. */
  someLack(part: string): boolean {
    return grantsOf(this.#rules, 'Access', this.#item.class).some((grant) => !coversProperty(grant, part));
  }

  dependsOn(property: string): boolean {
    return this.#grants().some(({ where = {} }) => property in where);
  }

  /** The users whom the item names: its creator, those on `nosy`, and any whom a grant finds by `$userid`. */
  named(): string[] {
    const tested = this.#grants().flatMap(({ where = {} }) =>
      Object.keys(where).filter((property) => where[property] === '$userid'),
    );
    const values = ['creator', 'nosy', ...tested].flatMap((property) => this.#item.values[property] ?? []);
    return [...new Set(values.map(String))];
  }

  /** Whether this user would see more of the item once they are on `nosy`. */
  gainsByJoining(user: User): boolean {
    const nosy = [...membersOf(this.#item.values.nosy), user.username];
    const joined = this.#with({ ...this.#item.values, nosy });
    return atEveryTrust(user).some((reader) => this.#showsLess(reader, joined));
  }

  async isWidenedBy(facts: Facts, values: Values): Promise<boolean> {
    const isChanged = (property: string): boolean =>
      !sameValue(values[property], this.#item.values[property]);
    const isDecisive = Object.keys({ ...values, ...this.#item.values }).some(
      (property) => isChanged(property) && this.dependsOn(property),
    );
    return isDecisive && !(await this.covers(facts, this.#with(values)));
  }

  /** Whether everyone sees at least as much of this item as of the other. */
  async covers(facts: Facts, other: Readership, parts?: ItemPart[]): Promise<boolean> {
    const everyone = await everyKindOfReader(this.#rules, facts, [...this.named(), ...other.named()]);
    return !everyone.some((reader) => this.#showsLess(reader, other, parts));
  }

  async equals(facts: Facts, other: Readership): Promise<boolean> {
    return (await this.covers(facts, other)) && other.covers(facts, this);
  }

  /** The parts by which this item and the other are compared. The journal's line stands for all that no grant can name. */
  partsBeside(other: Readership): ItemPart[] {
    return [...new Set([...this.#parts(), ...other.#parts(), MODERATION])];
  }

  /**
   * Who sees one of these parts of the other item, and not of this one. Of a public part only visitors can be new
   * readers, because anyone else had only to register.
   */
  async gainersIn(facts: Facts, other: Readership, parts: ItemPart[]): Promise<Gainers> {
    const { email_roles, web_roles } = this.#rules.config.registration;
    const guarded = parts.filter((part) => !this.isPublic(part));
    const gains = (roles: readonly string[], username = '', among = guarded): boolean =>
      atEveryTrust({ username, roles }).some((reader) => this.#showsLess(reader, other, among));
    const visitor = { username: ANONYMOUS, roles: (await anonymousUser(facts)).roles };
    const visitors = this.#showsLess(visitor, other, parts) ? [say('group-visitors')] : [];
    const everyone = gains(email_roles) || gains(web_roles) ? [say('group-everyone')] : [];
    // What everyone gains is not said again of each role and user.
    const rest = guarded.filter((part) => !other.isPublic(part));
    const roles = rolesWith(this.#rules, 'Access');
    const single = roles.filter((role) => gains([role], '', rest));
    const alone = roles.filter((role) => !single.includes(role));
    const pairs = alone.flatMap((one, index) =>
      alone
        .slice(index + 1)
        .flatMap((another) =>
          gains([one, another], '', rest) ? say('group-two-roles', { one, another }) : [],
        ),
    );
    const named = await namedReaders(this.#rules, facts, [...this.named(), ...other.named()]);
    return {
      groups: [...visitors, ...everyone, ...[...single, ...pairs].map((role) => say('group-role', { role }))],
      users: named.flatMap(({ username, roles: own }) =>
        gains(own, username, rest) && !gains(own, '', rest) ? username : [],
      ),
    };
  }

  #showsLess(reader: Holder, other: Readership, parts = [...this.#parts(), ...other.#parts()]): boolean {
    return parts.some(
      (part) =>
        maySee(this.#rules, reader, other.#item, part) && !maySee(this.#rules, reader, this.#item, part),
    );
  }

  #parts(): ItemPart[] {
    const properties = this.#rules.classes.get(this.#item.class)?.properties.keys() ?? [];
    return ['creator', 'messages', 'files', HISTORY, TRUST, NOTES, ...properties];
  }

  #grants(): Grant[] {
    return [this.#item.class, NOTE].flatMap((name) => grantsOf(this.#rules, 'Access', name));
  }

  #with(values: Values): Readership {
    return new Readership(this.#rules, { ...this.#item, values });
  }
}

/** Whoever has only registered, and has proved nothing. What they may see is public. */
export const thePublic = ({ config }: Rules): Actor => ({
  username: '',
  roles: config.registration.email_roles,
});

export const readersOf = (rules: Rules, item: Node): Readership => new Readership(rules, item);

function grantsOf({ security }: Rules, permission: string, className: string): HeldGrant[] {
  return security.grantsOn({ roles: [...security.roles.keys()] }, permission, className);
}

/**
 * The named users, and an unnamed user with each pair of roles, at every trust. Pairs are enough for any set of roles,
 * because a note takes two grants and everything else one.
 */
async function everyKindOfReader(rules: Rules, facts: Facts, usernames: string[]): Promise<Actor[]> {
  const roles = rolesWith(rules, 'Access');
  const unnamed = roles.flatMap((one, index) =>
    roles.slice(index).map((other) => ({ username: '', roles: [one, other] })),
  );
  return [...(await namedReaders(rules, facts, usernames)), ...unnamed].flatMap(atEveryTrust);
}

function namedReaders(rules: Rules, facts: Facts, usernames: string[]): Promise<Actor[]> {
  return Promise.all(
    [...new Set(usernames)].map(async (username) => ({
      username,
      // The change may register a named user. A retired user counts too, because a retirement can be undone.
      roles: (await userByName(facts, username))?.roles ?? rules.config.registration.email_roles,
    })),
  );
}

/** Readers are compared at each trust, because needing less proof to see a part is also a gain. */
function atEveryTrust({ username, roles }: Pick<Actor, 'username' | 'roles'>): Actor[] {
  return trustLevels.map((trust) => ({ username, roles, trust }));
}

/** A tracker may let everyone read notes. Reading them then makes nobody staff. */
export function notesAreForStaff({ security, config }: Rules): boolean {
  return security.grantsOn({ roles: config.registration.email_roles }, 'Access', NOTE).length === 0;
}

export function staffRoles(rules: Rules): string[] {
  const readingNotes = notesAreForStaff(rules) ? grantsOf(rules, 'Access', NOTE) : [];
  return [...new Set([...rolesWith(rules, 'Assign'), ...readingNotes.map(({ role }) => role)])];
}

/** For a question that is about no one item. */
export function hasStaffRole(rules: Rules, { roles }: Pick<Holder, 'roles'>): boolean {
  return staffRoles(rules).some((role) => roles.includes(role));
}
