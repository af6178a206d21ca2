/** Whatever `anonymous` holds, everyone on the internet holds. */

import { type Fill, say, type Sentence, series } from '../../language/words.js';
import { ANONYMOUS, NOTE } from '../../security/grant.js';
import type { Rules } from '../tracker.js';
import type { User } from './users.js';

/** Rights that are meant for a team. Reading and opening items is not among them: a public tracker gives that. */
export function teamRightsOf({ security }: Rules, roles: readonly string[]): Fill[] {
  const holds = (permission: string, className?: string): boolean =>
    security.grantsOn({ roles }, permission, className).length > 0;
  const holdsAnywhere = (permission: string): boolean =>
    roles.some((role) => security.roles.get(role)?.some(({ name }) => name === permission));
  const onEverything = (permission: string): boolean =>
    security.hasClassPermission({ username: ANONYMOUS, roles, trust: 'not asked' }, permission);
  return [
    onEverything('Edit') && say('right-edit-everything'),
    onEverything('Access')
      ? say('right-access-everything')
      : holds('Access', NOTE) && say('right-access-notes'),
    ...['Moderate', 'Delegate', 'Assign'].filter(holdsAnywhere),
  ].filter((right) => right !== false);
}

/** What an admin should confirm before a user gets these roles. Null unless `anonymous` would gain one. */
export function warningAboutRoles(rules: Rules, user: User, roles: string[] = []): Sentence | null {
  const isHeld = (role: string): boolean =>
    user.roles.some((held) => held.toLowerCase() === role.toLowerCase());
  const added = [...rules.security.roles.keys()].filter(
    (role) =>
      role !== 'Anonymous' &&
      !isHeld(role) &&
      roles.some((each) => each.toLowerCase() === role.toLowerCase()),
  );
  if (user.username !== ANONYMOUS || added.length === 0) return null;
  const rights = teamRightsOf(rules, added);
  const gained = series('and', added);
  return rights.length > 0
    ? say('anonymous-gains-rights', { roles: gained, rights: series('commas', rights) })
    : say('anonymous-gains', { roles: gained });
}
