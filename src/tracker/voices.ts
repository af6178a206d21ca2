/** In which language, and how plainly, each reader is spoken to. */

import { choiceLabel, classLabel, distinct, type Label, propertyLabel } from '../language/words.js';
import type { Listener, Voice } from '../language/voice.js';
import { ANONYMOUS, type Holder, type Node } from '../security/grant.js';
import { hasStaffRole, readersOf, thePublic } from './readership.js';
import type { Caller, Rules } from './tracker.js';
import { asRecipient, type User } from './users/users.js';

type Person = Pick<Holder, 'username' | 'roles'> & Partial<Pick<User, 'language'>>;

/**
 * A customer is no staff, and sees only some items of the class, such as their own. The users of a public tracker see
 * all, and work with its commands and names. A stranger is spoken to as they would be after registering.
 */
export function listenerOf(rules: Rules, person: Person, about?: Node | string): Listener {
  const { username, roles } = person;
  const joining = username === ANONYMOUS ? thePublic(rules).roles : [];
  const reader = asRecipient({ username, roles: [...roles, ...joining] });
  const isStaff =
    typeof about === 'object' ? readersOf(rules, about).isStaff(reader) : hasStaffRole(rules, reader);
  const className = (typeof about === 'object' ? about.class : about) ?? rules.config.tracker.default_class;
  return isStaff || rules.security.hasClassPermission(reader, 'Access', className) ? 'insider' : 'customer';
}

/** The person's own language, else the first of the others that is set, else the tracker's. */
export function voiceFor(
  rules: Rules,
  person: Person,
  about?: Node | string,
  ...others: (string | null | undefined)[]
): Voice {
  return rules.languages.voice(listenerOf(rules, person, about), person.language, ...others);
}

export function labelsOf({ classes }: Rules): Label[] {
  const labels = [...classes.values()].flatMap(({ name, properties }) => [
    classLabel(name),
    ...[...properties].flatMap(([property, { values = [] }]) => [
      propertyLabel(property),
      ...values.map((value) => choiceLabel(property, value)),
    ]),
  ]);
  return distinct(labels);
}

/** Before the session is known, as when the database is down, the browser's language counts. */
export function voiceOf({ tracker, actor, language, voice }: Caller): Voice {
  return voice ?? voiceFor(tracker, actor, undefined, language);
}
