import { classLabel, type Fill, propertyLabel, say } from '../../language/words.js';
import { describeGrant, type Holder, type Node } from '../../security/grant.js';
import type { Ruling } from '../../security/security.js';
import type { Trust } from '../../security/trust.js';
import type { Refusal } from '../refusals.js';
import type { Rules } from '../tracker.js';

export interface Judge {
  lacks(permission: string, node: Node, property?: string, trust?: Trust): Refusal | null;
}

/** Asks the security model for one actor, and notes each question and answer. A refusal calls the actor `who`. */
export function judgeFor(
  { security }: Rules,
  actor: Holder,
  explanation: string[],
  who: Fill = actor.username,
): Judge {
  return {
    lacks(permission, node, property, proved) {
      const trust = actor.trust === 'not asked' ? actor.trust : (proved ?? actor.trust ?? 'address');
      const ruling = security.ruleOnNode({ ...actor, trust }, permission, node, property);
      const line = `${permission} on ${node.class}${property ? ` (${property})` : ''}: ${describeRuling(ruling, actor.username, trust)}`;
      if (!explanation.includes(line)) explanation.push(line);
      if (ruling.allowed) return null;
      const wanted = property
        ? say('permission-on-property', {
            permission,
            class: node.class,
            property,
            label: propertyLabel(property),
          })
        : say('permission-on-class', { permission, class: node.class, label: classLabel(node.class) });
      const advice = ruling.needs
        ? say('lacks-trust', { wanted, needs: ruling.needs, trust })
        : say('lacks-permission', { who, wanted });
      return {
        reason: 'not-permitted',
        advice,
        field: property,
        ...(ruling.needs ? { needs: ruling.needs } : { lacksGrant: true }),
      };
    },
  };
}

export const tokenAddsNoReader: Refusal = {
  reason: 'not-permitted',
  advice: say('token-adds-no-reader'),
  needs: 'domain',
};

export function describeRuling(ruling: Ruling, username: string, trust: string): string {
  if (ruling.allowed) return `granted by role ${ruling.grant.role}: ${describeGrant(ruling.grant)}`;
  return ruling.needs ? `needs ${ruling.needs} trust, not ${trust}` : `no role of ${username} grants it`;
}
