import { reaches, type Trust } from './trust.js';

export const ANONYMOUS = 'anonymous';

/** Not a class of items: the name under which internal notes are granted. */
export const NOTE = 'note';

export type Scalar = string | number | boolean;

/** A property's value. Users stand as their user names, items as their designators. */
export type Value = Scalar | null | readonly string[];

/** A permission as a role holds it. Each further field narrows it. */
export interface Grant {
  name: string;
  class?: string | undefined;
  where?: Readonly<Record<string, Scalar>> | undefined;
  properties?: readonly string[] | undefined;
  trust?: Trust | undefined;
}

export interface Actor {
  username: string;
  roles: readonly string[];
  /** What this act proves. Without it, `address`. */
  trust?: Trust;
  /** @internal Keeps a stored user from passing for an actor: a retired one still has roles, which grant nothing. */
  retired?: never;
}

export type ProvedActor = Actor & { trust: Trust };

/**
 * Someone who is mailed or assigned. That is no act and proves nothing, so a grant's `trust` does not narrow it.
 * The compiler takes a recipient nowhere for an actor.
 */
export interface Recipient {
  username: string;
  roles: readonly string[];
  trust: 'not asked';
  /** @internal */
  retired?: never;
}

/** Whoever a grant is asked about. */
export type Holder = Actor | Recipient;

export interface Node {
  class: string;
  values: Readonly<Record<string, Value>>;
  /** True for the would-be item of a creation. */
  isNew?: boolean;
  /** Set for spam, and for what is deleted or merged. No grant but Moderate then holds on it. */
  hidden?: string | null;
}

/**
 * The value that a `where` test asks for, or undefined if nothing can match. All unknown senders are
 * `anonymous`, so that name on a stored item does not show that the item is this sender's.
 */
export function wantedValue(test: Scalar, username: string, isNew = false): Scalar | undefined {
  if (test !== '$userid') return test;
  return username === ANONYMOUS && !isNew ? undefined : username;
}

export function matchesWhere(where: Grant['where'], username: string, node: Node): boolean {
  return Object.entries(where ?? {}).every(([property, test]) => {
    const wanted = wantedValue(test, username, node.isNew);
    const value = node.values[property];
    return wanted !== undefined && (Array.isArray(value) ? value.includes(wanted) : value === wanted);
  });
}

export function coversProperty(grant: Grant, property: string | undefined): boolean {
  return property === undefined || (grant.properties?.includes(property) ?? true);
}

export function isProved(grant: Grant, { trust = 'address' }: Holder): boolean {
  return trust === 'not asked' || reaches(trust, grant.trust ?? 'address');
}

export function describeGrant(grant: Grant): string {
  const tests = Object.entries(grant.where ?? {}).map(([property, test]) => `${property}=${String(test)}`);
  return [
    grant.name,
    grant.class && `on ${grant.class}`,
    grant.properties && `(${grant.properties.join(', ')})`,
    tests.length > 0 && `where ${tests.join(' and ')}`,
    grant.trust && `at ${grant.trust} trust`,
  ]
    .filter(Boolean)
    .join(' ');
}
