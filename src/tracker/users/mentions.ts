/** The settings that name a user. They go on naming them after a retirement or a join. */

import type { Facts } from '../../store/lookups.js';
import type { Rules } from '../tracker.js';
import { findListedUser, type User, usersByRole } from './users.js';

export interface Mention {
  /** Such as `tracker.announce_to`. */
  setting: string;
  /** A user name or an address, as the operator wrote it. In `announce_to` also a role. */
  written: string;
  kind: 'announcement' | 'default' | 'webhook' | 'grant';
}

export function mentionsIn(rules: Rules): Mention[] {
  const { config, classes, security } = rules;
  const naming = (kind: Mention['kind'], setting: string, names: string[] = []): Mention[] =>
    names.map((written) => ({ kind, setting, written }));
  const isUser = (property: string, className?: string): boolean =>
    [...classes.values()].some(
      ({ name, properties }) => name === (className ?? name) && properties.get(property)?.type === 'user',
    );
  return [
    ...naming('announcement', 'tracker.announce_to', config.tracker.announce_to),
    ...[...config.addresses].flatMap(([address, mapping]) => [
      ...naming('announcement', `addresses."${address}".announce_to`, mapping.announce_to),
      ...[...mapping.properties]
        .filter(([property]) => isUser(property, mapping.class ?? config.tracker.default_class))
        .flatMap(([property, text]) =>
          naming('default', `addresses."${address}".properties.${property}`, text.split(',')),
        ),
    ]),
    ...[...classes.values()].flatMap(({ name, properties }) =>
      [...properties]
        .filter(([, { type }]) => type === 'user')
        .flatMap(([property, { default: text }]) =>
          naming('default', `classes.${name}.properties.${property}.default`, text?.split(',')),
        ),
    ),
    ...[...config.webhooks].flatMap(([name, { user }]) => naming('webhook', `webhooks.${name}.user`, [user])),
    ...[...security.roles].flatMap(([role, grants]) =>
      grants.flatMap(({ where = {} }) =>
        Object.entries(where)
          .filter(([property, test]) => test !== '$userid' && (property === 'creator' || isUser(property)))
          .flatMap(([, test]) => naming('grant', `roles.${role}`, [String(test)])),
      ),
    ),
  ];
}

export const namesRole = ({ security }: Rules, { kind, written }: Mention): boolean =>
  kind === 'announcement' && security.roles.has(written);

/** Those that name this user, or a role that nobody else has. */
export async function mentionsOf(rules: Rules, facts: Facts, user: User): Promise<Mention[]> {
  async function isTheirs(mention: Mention): Promise<boolean> {
    if (!namesRole(rules, mention))
      return (await findListedUser(facts, mention.written))?.username === user.username;
    if (!user.roles.includes(mention.written)) return false;
    const holders = (await usersByRole(facts, mention.written)) ?? [];
    return holders.every(({ username }) => username === user.username);
  }
  const mentions = mentionsIn(rules);
  const verdicts = await Promise.all(mentions.map(isTheirs));
  return mentions.filter((_mention, index) => verdicts[index]);
}
