/** Checks values that the operator gives for every mail. A mistake in them would turn every sender away. */

import type { Envelope } from '../gateway/arrival.js';
import { verbatim } from '../language/words.js';
import { ANONYMOUS } from '../security/grant.js';
import { parseDesignator } from '../tracker/classes.js';
import { findItem } from '../tracker/items.js';
import { assigneePermission } from '../tracker/permissions.js';
import { getClass } from '../tracker/query/checked-reads.js';
import { invalid, orThrow, quoted } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import { findUser } from '../tracker/users/users.js';
import { clockOf } from '../tracker/time/calendar.js';
import { applyText, type LinkResolver } from '../tracker/values.js';

export type OperatorValue = NonNullable<Envelope['assignments']>[number];

export async function validOperatorValue(
  tracker: Tracker,
  assignment: OperatorValue,
): Promise<OperatorValue> {
  const { property: name, text, className } = assignment;
  const classes = className === undefined ? [...tracker.classes.values()] : [getClass(tracker, className)];
  const holders = classes.flatMap(({ name: holder, properties }) => {
    const property = properties.get(name);
    return property ? { holder, property } : [];
  });
  if (holders.length === 0) {
    const known = classes.flatMap(({ properties }) => [...properties.keys()]);
    throw invalid(
      verbatim(`the property ${quoted(name)}`),
      verbatim(`The properties: ${[...new Set(known)].join(', ')}.`),
    );
  }
  for (const { holder, property } of holders) {
    const resolve =
      property.type === 'user'
        ? existingUser(tracker, name)
        : existingItem(tracker, property.class ?? holder);
    orThrow(await applyText(name, property, undefined, text, resolve, clockOf(tracker.config)));
  }
  return assignment;
}

function existingUser(tracker: Tracker, property: string): LinkResolver {
  const { db, security } = tracker;
  const needed = assigneePermission(tracker);
  return async (text) => {
    if (text.toLowerCase() === 'me') return text;
    const user = await findUser(db.facts, text);
    if (!user || user.username === ANONYMOUS)
      return { reason: 'not-found', quote: verbatim(`the user ${quoted(text)}`) };
    // Mail passes over a retired user, and `check` warns of that.
    if (user.retired) return text;
    // A grant may hold for some items only, so this is surely a mistake only if the user has no such grant at all.
    const grants = user.roles.flatMap((role) => security.roles.get(role) ?? []);
    const isUnassignable = property === 'assignedto' && !grants.some(({ name }) => name === needed);
    return isUnassignable
      ? { reason: 'not-permitted', quote: verbatim(`${text} does not hold ${needed}`) }
      : text;
  };
}

function existingItem({ db, classes }: Tracker, className: string): LinkResolver {
  return async (text) => {
    const designator = parseDesignator(classes, text, className);
    const item = designator?.class === className && (await findItem(db.facts, designator));
    return item ? text : { reason: 'not-found', quote: verbatim(`the ${className} ${quoted(text)}`) };
  };
}
