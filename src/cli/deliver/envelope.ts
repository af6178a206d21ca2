import type { Envelope } from '../../gateway/arrival.js';
import { parseAssignments } from '../../gateway/syntax/assignments.js';
import { ANONYMOUS } from '../../security/grant.js';
import { parseDesignator } from '../../tracker/classes.js';
import { findItem } from '../../tracker/items.js';
import { getClass } from '../../tracker/query/checked-reads.js';
import { invalid, orThrow, quoted, Refused } from '../../tracker/refusals.js';
import type { Tracker } from '../../tracker/tracker.js';
import { findUser } from '../../tracker/users/users.js';
import { applyText, type LinkResolver } from '../../tracker/values.js';
import { exit, Failure } from '../exit.js';

export interface EnvelopeOptions {
  class?: string;
  set?: string[];
  to?: string[];
  from?: string;
  archive?: boolean;
}

type Assignment = NonNullable<Envelope['assignments']>[number];

/** Checks `-c` and `-S` before any mail is read. The gateway would blame the sender for the operator's typo. */
export async function envelopeOf(tracker: Tracker, options: EnvelopeOptions): Promise<Omit<Envelope, 'via'>> {
  const { class: name, set = [], to = [], from, archive } = options;
  return {
    from: from === 'MAILER-DAEMON' || from === '<>' ? '' : from,
    recipients: to,
    className: name && (await checked('-c', () => getClass(tracker, name).name)),
    assignments: await checked('-S', () =>
      Promise.all(set.flatMap(parse).map((each) => valid(tracker, each))),
    ),
    archive,
  };
}

async function checked<T>(option: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof Refused ? new Failure(exit.usage, `${option}: ${error.message}`) : error;
  }
}

function parse(text: string): Assignment[] {
  const { assignments, fault } = parseAssignments(text);
  if (fault) throw new Refused({ ...fault, advice: 'Write it as [CLASS.]PROPERTY=VALUE[;...].' });
  return assignments.map(({ property, text: value }) => {
    const dot = property.indexOf('.');
    return {
      property: property.slice(dot + 1),
      text: value,
      className: dot < 0 ? undefined : property.slice(0, dot),
    };
  });
}

async function valid(tracker: Tracker, assignment: Assignment): Promise<Assignment> {
  const { property: name, text, className } = assignment;
  const classes = className === undefined ? [...tracker.classes.values()] : [getClass(tracker, className)];
  const holders = classes.flatMap(({ name: holder, properties }) => {
    const property = properties.get(name);
    return property ? { holder, property } : [];
  });
  if (holders.length === 0) {
    const known = classes.flatMap(({ properties }) => [...properties.keys()]);
    throw invalid(`the property ${quoted(name)}`, `The properties: ${[...new Set(known)].join(', ')}.`);
  }
  for (const { holder, property } of holders) {
    const resolve =
      property.type === 'user'
        ? existingUser(tracker, name)
        : existingItem(tracker, property.class ?? holder);
    orThrow(await applyText(name, property, undefined, text, resolve));
  }
  return assignment;
}

function existingUser({ db, security }: Tracker, property: string): LinkResolver {
  return async (text) => {
    if (text.toLowerCase() === 'me') return text;
    const user = await findUser(db.read, text);
    if (!user || user.retired || user.username === ANONYMOUS)
      return { reason: 'not-found', quote: `the user ${quoted(text)}` };
    // A grant may hold for some items only, so this is surely a mistake only if the user has no such grant at all.
    const grants = user.roles.flatMap((role) => security.roles.get(role) ?? []);
    const isUnassignable = property === 'assignedto' && !grants.some(({ name }) => name === 'Assign');
    return isUnassignable ? { reason: 'not-permitted', quote: `${text} does not hold Assign` } : text;
  };
}

function existingItem({ db, classes }: Tracker, className: string): LinkResolver {
  return async (text) => {
    const designator = parseDesignator(classes, text, className);
    const item = designator?.class === className && (await findItem(db.read, designator));
    return item ? text : { reason: 'not-found', quote: `the ${className} ${quoted(text)}` };
  };
}
