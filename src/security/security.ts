import { coversProperty, type Grant, type Holder, isProved, matchesWhere, type Node, NOTE } from './grant.js';
import { reaches, type Trust } from './trust.js';

export interface Permission {
  name: string;
  description?: string;
}

export interface Role {
  name: string;
  description?: string;
}

export interface HeldGrant extends Grant {
  role: string;
}

/** A refusal names the lowest trust at which the answer would have been yes, if there is one. */
export type Ruling = { allowed: true; grant: HeldGrant } | { allowed: false; needs: Trust | null };

/** Roles and their permissions. Whatever no role grants is denied. */
export class Security {
  readonly #permissions = new Map<string, Permission>();
  readonly #roles = new Map<string, HeldGrant[]>();

  addPermission(permission: Permission): void {
    if (this.#permissions.has(permission.name)) {
      throw new Error(`The permission "${permission.name}" exists already`);
    }
    this.#permissions.set(permission.name, permission);
  }

  addRole(role: Role): void {
    if (this.#roles.has(role.name)) throw new Error(`The role "${role.name}" exists already`);
    this.#roles.set(role.name, []);
  }

  addPermissionToRole(role: string, permission: string | Grant): void {
    const grant = typeof permission === 'string' ? { name: permission } : permission;
    const grants = this.#roles.get(role);
    if (!grants) throw new Error(`There is no role "${role}"`);
    if (!this.#permissions.has(grant.name)) throw new Error(`There is no permission "${grant.name}"`);
    grants.push({ ...grant, role });
  }

  /**
   * Whether the actor holds the permission on every item of the class, or without a class on
   * everything. A grant with `where` does not count.
   */
  hasClassPermission(actor: Holder, permission: string, className?: string, property?: string): boolean {
    return this.ruleOnClass(actor, permission, className, property).allowed;
  }

  /** Whether the actor holds the permission on this item: for the property, or else for any. */
  hasNodePermission(actor: Holder, permission: string, node: Node, property?: string): boolean {
    return this.ruleOnNode(actor, permission, node, property).allowed;
  }

  /** @internal */
  ruleOnClass(actor: Holder, permission: string, className?: string, property?: string): Ruling {
    const fitting = this.grantsOn(actor, permission, className).filter(
      (grant) => !grant.where && (className ? coversProperty(grant, property) : !grant.properties),
    );
    return rule(fitting, actor);
  }

  /** @internal */
  ruleOnNode(actor: Holder, permission: string, node: Node, property?: string): Ruling {
    if (node.hidden && permission !== 'Moderate') return rule([], actor);
    const fitting = this.grantsOn(actor, permission, node.class).filter(
      (grant) => coversProperty(grant, property) && matchesWhere(grant.where, actor.username, node),
    );
    return rule(fitting, actor);
  }

  /** @internal */
  grantsOn(actor: Pick<Holder, 'roles'>, permission: string, className?: string): HeldGrant[] {
    const found: HeldGrant[] = [];
    for (const role of actor.roles) {
      for (const grant of this.#roles.get(role) ?? []) {
        if (grant.name === permission && covers(grant, className)) found.push(grant);
      }
    }
    return found;
  }

  /** @internal */
  get roles(): ReadonlyMap<string, readonly HeldGrant[]> {
    return this.#roles;
  }

  /** @internal */
  get permissions(): ReadonlyMap<string, Permission> {
    return this.#permissions;
  }
}

/** A grant without a class is on every class. But Access that names what it shows does not show notes. */
function covers(grant: Grant, className: string | undefined): boolean {
  if (grant.class !== undefined) return grant.class === className;
  return !(className === NOTE && grant.name === 'Access' && grant.properties);
}

function rule(fitting: HeldGrant[], actor: Holder): Ruling {
  const grant = fitting.find((candidate) => isProved(candidate, actor));
  if (grant) return { allowed: true, grant };
  let needs: Trust | null = null;
  for (const { trust } of fitting) if (trust && (!needs || reaches(needs, trust))) needs = trust;
  return { allowed: false, needs };
}
