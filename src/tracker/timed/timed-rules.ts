/** The `[rules]` tables, and as whom they act. */

import { ConfigError, unknownName } from '../../config/kinds.js';
import type { RuleSettings } from '../../config/rules.js';
import { verbatim } from '../../language/words.js';
import type { ProvedActor } from '../../security/grant.js';
import { Security } from '../../security/security.js';
import type { ItemClass } from '../classes.js';
import { getClass } from '../query/checked-reads.js';
import { type ConfiguredFilter, readConfiguredFilter } from '../query/configured-filter.js';
import { boundsOf, isPeriod } from '../query/periods.js';
import { readTimeTest } from '../query/time-filters.js';
import { holdersOf, timeNames, valueTestAsWritten } from '../query/value-filters.js';
import { isRefusal, type Refusal, refusalText } from '../refusals.js';
import { clockOf } from '../time/calendar.js';
import type { Caller, Rules, Tracker } from '../tracker.js';
import { applyText } from '../values.js';

export interface TimedRule extends Omit<RuleSettings, 'when'> {
  name: string;
  when: ConfiguredFilter;
}

/** In the file's order. */
export function timedRulesOf(rules: Rules): TimedRule[] {
  return [...rules.config.rules].map(([name, settings]) => ({
    ...settings,
    name,
    when: readConfiguredFilter(rules, `rules.${name}.when`, settings.when),
  }));
}

export async function checkTimedRules(rules: Rules): Promise<void> {
  for (const rule of timedRulesOf(rules)) {
    const key = `rules.${rule.name}`;
    const writes = rule.set.size > 0 || rule.tell.length > 0 || Boolean(rule.message ?? rule.note);
    if (!writes && !rule.delete)
      throw new ConfigError(`${key} needs one of set, message, note, tell and delete`);
    if (writes && rule.delete) throw new ConfigError(`${key}.delete goes with no other action`);
    const [, command] = /^ {0,3}(\/(?:answer|move))(?![^\s:])/im.exec(rule.message ?? '') ?? [];
    if (command)
      throw new ConfigError(
        `${key}.message would mail its ${command} line as it stands; a rule runs no commands`,
      );
    if (asksForMe(rules, rule.when))
      throw new ConfigError(`${key}.when: a rule is no user, so "me" and the view "mine" name nobody`);
    if (rule.delete && !hasAge(rules, rule.when))
      throw new ConfigError(`${key}.delete needs an age in its when, such as "activity=..-104w"`);

    const { className } = rule.when;
    const classes = className ? [getClass(rules, className)] : [...rules.classes.values()];
    const faults = await Promise.all(classes.map((itemClass) => faultOfValues(rules, rule, itemClass)));
    if (!faults.includes(null)) throw new ConfigError(`${key}.set: ${faults[0] ?? ''}`);
  }
}

function asksForMe(rules: Rules, { view, values }: ConfiguredFilter): boolean {
  const holdsUsers = (name: string): boolean => holdersOf(rules, name).some(({ type }) => type === 'user');
  return (
    view?.toLowerCase() === 'mine' ||
    Object.entries(values).some(
      ([name, text]) => holdsUsers(name) && /(?:^|,)\s*-?\s*me\s*(?:,|$)/i.test(text),
    )
  );
}

/** Whether the filter passes only items whose `activity`, `creation` or some date lies before a time in the past. */
function hasAge(rules: Rules, { values }: ConfiguredFilter): boolean {
  const now = new Date();
  const endsInPast = (wanted: unknown): boolean =>
    isPeriod(wanted) && (boundsOf(wanted, clockOf(rules.config, now)).last ?? now) < now;
  return Object.entries(values).some(([name, text]) => {
    const time = timeNames(rules).find((each) => each === name);
    if (time === 'waiting_since' || time === 'answer_due') return false;
    const { wanted } = time ? readTimeTest(rules, time, text) : valueTestAsWritten(rules, name, text);
    return wanted.length > 0 && wanted.every(endsInPast);
  });
}

/** Users and items come and go, so their names are looked up only when the rule acts. */
async function faultOfValues(
  { config }: Rules,
  { set }: TimedRule,
  { properties }: ItemClass,
): Promise<string | null> {
  for (const [name, text] of set) {
    const property = properties.get(name);
    if (!property) return unknownName('property', name, properties.keys());
    const value = await applyText(name, property, null, text, anyoneButMe, clockOf(config));
    if (isRefusal(value)) return refusalText(value);
    if (name === 'title' && value === null) return 'a title cannot be empty';
  }
  return null;
}

const anyoneButMe = (word: string): Promise<string | Refusal> =>
  Promise.resolve(
    word.toLowerCase() === 'me'
      ? { reason: 'bad-value', text: verbatim('A rule is no user, so "me" names nobody.') }
      : word,
  );

/** No user can be given it, because only a rule's own copy of the roles has it. */
const RULE_ROLE = '(rule)';

/** A rule is no user, and its name has a blank, which no user's may. It may read and change every item. */
export function ruleCaller(tracker: Tracker, { name }: TimedRule): Caller {
  const security = new Security();
  for (const permission of tracker.security.permissions.values()) security.addPermission(permission);
  const own = ['Access', 'Edit', 'Assign'].map((permission) => ({ name: permission, role: RULE_ROLE }));
  for (const [role, grants] of new Map(tracker.security.roles).set(RULE_ROLE, own)) {
    security.addRole({ name: role });
    for (const grant of grants) security.addPermissionToRole(role, grant);
  }
  const actor: ProvedActor = { username: `rule ${name}`, roles: [RULE_ROLE], trust: 'admin-key' };
  return { tracker: { ...tracker, security }, actor, via: 'rule' };
}
