/** Who holds what, as docs/permissions.md says. */

export const LEVELS = ['address', 'self-key', 'token', 'domain', 'admin-key'];
export const highest = (...levels: string[]) => LEVELS.findLast((level) => levels.includes(level))!;

export interface Grant {
  name: string;
  class?: string;
  where?: Record<string, string>;
  properties?: string[];
  trust?: string;
}

export interface Policy {
  roles: Record<string, Grant[]>;
  /** Those of someone who has just registered. */
  newRoles: string[];
  tokens: boolean;
}

/** Someone who reads or acts, at the trust that they have proved. */
export interface Person {
  name: string;
  roles: string[];
  trust: string;
}

export interface Thing {
  class: string;
  values: Record<string, string | string[] | undefined>;
}

function provedGrants({ roles, tokens }: Policy, person: Person, permission: string) {
  const needed = ({ trust = 'address' }: Grant) => (trust === 'token' && !tokens ? 'domain' : trust);
  return person.roles
    .flatMap((role) => roles[role])
    .filter((grant) => grant.name === permission && highest(needed(grant), person.trust) === person.trust);
}

export function holds(policy: Policy, person: Person, permission: string, thing: Thing, property?: string) {
  const matches = ([name, wanted]: [string, string]) =>
    wanted === '$userid'
      ? person.name !== 'anonymous' && [thing.values[name]].flat().includes(person.name)
      : [thing.values[name]].flat().includes(wanted);
  return provedGrants(policy, person, permission).some(
    (grant) =>
      (grant.class ?? thing.class) === thing.class &&
      (!property || (grant.properties?.includes(property) ?? true)) &&
      Object.entries(grant.where ?? {}).every(matches),
  );
}

/** On every item of a class, or without one on everything. */
export function holdsOnAll(policy: Policy, person: Person, permission: string, className?: string) {
  return provedGrants(policy, person, permission).some(
    (grant) => !grant.where && !grant.properties && (grant.class ?? className) === className,
  );
}

/** `part` is a property, `messages`, `files`, `history` or `notes`. Without it: anything of the thing. */
export function sees(policy: Policy, person: Person, thing: Thing, part?: string): boolean {
  if (part === 'notes')
    return sees(policy, person, thing) && holds(policy, person, 'Access', { ...thing, class: 'note' });
  return holds(policy, person, 'Access', thing, part);
}

export const newcomer = ({ newRoles }: Policy): Person => ({
  name: 'a newcomer',
  roles: newRoles,
  trust: 'address',
});

export const someRoleLacksHistory = ({ roles }: Policy, className: string) =>
  Object.values(roles)
    .flat()
    .some(
      (grant) =>
        grant.name === 'Access' &&
        grant.class === className &&
        grant.properties?.includes('history') === false,
    );
