import { ConfigError, unknownName } from '../config/kinds.js';
import type { Config } from '../config/load.js';
import { checkRoleTable } from '../config/oidc.js';
import type { Policy } from '../config/policy.js';
import { loadLanguages } from '../language/languages.js';
import { type Grant, NOTE, type Scalar } from '../security/grant.js';
import { Security } from '../security/security.js';
import { buildClasses, type Classes, type ItemClass } from './classes.js';
import { loadHooks } from './hooks.js';
import { builtInPermissions, HISTORY, TRUST } from './permissions.js';
import { answerTimesOf } from './query/answer-times.js';
import { type ConfiguredFilter, readConfiguredFilter } from './query/configured-filter.js';
import { isRefusal, refusalText } from './refusals.js';
import { type Clock, clockOf } from './time/calendar.js';
import { checkTimedRules } from './timed/timed-rules.js';
import type { Rules } from './tracker.js';
import { parseScalar } from './values.js';

/** Permissions that an older configuration may declare as its own. It must still load. */
const ONCE_FREE_NAMES = ['Delegate', 'Moderate'];

/** Builds classes and roles. A misspelt name would silently grant or deny, so every name is checked. */
export async function readRules(config: Config): Promise<Rules> {
  const layers = [...config.presets, config];
  const classes = buildClasses(layers);
  const security = buildSecurity(config, layers, classes);
  for (const [key, roles] of Object.entries(config.registration)) {
    const unknown = roles.find((role) => !security.roles.has(role));
    if (unknown)
      throw new ConfigError(`registration.${key}: ${unknownName('role', unknown, security.roles.keys())}`);
  }
  if (config.web.oidc) checkRoleTable(config.web.oidc, [...security.roles.keys()]);
  checkDefaults(config, classes);
  const rules = {
    config,
    classes,
    security,
    hooks: await loadHooks(config),
    languages: await loadLanguages(config),
  };
  for (const name of config.webhooks.keys()) webhookFilter(rules, name);
  answerTimesOf(rules);
  await checkTimedRules(rules);
  return rules;
}

export function webhookFilter(rules: Rules, name: string): ConfiguredFilter | null {
  const text = rules.config.webhooks.get(name)?.when;
  return text === undefined ? null : readConfiguredFilter(rules, `webhooks.${name}.when`, text);
}

function buildSecurity({ outgoing }: Config, layers: Policy[], classes: Classes): Security {
  const security = new Security();
  for (const permission of builtInPermissions) security.addPermission(permission);
  for (const [name, description] of layers.flatMap((layer) => [...layer.permissions])) {
    if (ONCE_FREE_NAMES.includes(name)) continue;
    if (security.permissions.has(name)) throw new ConfigError(`permissions.${name} exists already`);
    security.addPermission({ name, description });
  }
  for (const [name, role] of new Map(layers.flatMap((layer) => [...layer.roles]))) {
    security.addRole({ name });
    for (const grant of role.permissions) {
      const key = `roles.${name}`;
      if (!security.permissions.has(grant.name)) {
        throw new ConfigError(
          `${key}: ${unknownName('permission', grant.name, security.permissions.keys())}`,
        );
      }
      // With reply tokens off, no mail has `token` trust. The grant then asks for `domain`, and refusals name that.
      const trust = grant.trust === 'token' && !outgoing.reply_tokens ? 'domain' : grant.trust;
      security.addPermissionToRole(name, { ...checkedGrant(key, grant, classes), trust });
    }
  }
  return security;
}

/** The grant, with the values of its `where` in the form in which items store them. */
function checkedGrant(key: string, grant: Grant, classes: Classes): Grant {
  const concerned =
    grant.class && grant.class !== NOTE ? [classNamed(key, classes, grant.class)] : [...classes.values()];
  const settable = concerned.flatMap((itemClass) => [...itemClass.properties.keys()]);
  if (grant.properties && !['Access', 'Edit'].includes(grant.name))
    throw new ConfigError(`${key}: only Access and Edit are narrowed by properties`);
  const isAccess = grant.name === 'Access';
  if (grant.properties && isAccess && grant.class === NOTE)
    throw new ConfigError(`${key}: Access on notes is not narrowed by properties`);
  checkNames(key, grant.properties ?? [], [
    ...settable,
    'messages',
    'files',
    ...(isAccess ? [TRUST, HISTORY] : []),
  ]);
  if (!grant.where) return grant;

  checkNames(key, Object.keys(grant.where), [...settable, 'creator']);
  const tests = Object.entries(grant.where).map(([name, test]): [string, Scalar] => {
    const holder = concerned.find((itemClass) => itemClass.properties.has(name));
    const isUser = !holder || holder.properties.get(name)?.type === 'user';
    if (isUser) return [name, String(test).toLowerCase()];
    return [name, checkedValue(key, holder, name, String(test))];
  });
  return { ...grant, where: Object.fromEntries(tests) };
}

function checkDefaults(config: Config, classes: Classes): void {
  const { tracker, addresses } = config;
  const clock = clockOf(config);
  classNamed('tracker.default_class', classes, tracker.default_class);
  if (tracker.encrypted_class) classNamed('tracker.encrypted_class', classes, tracker.encrypted_class);
  for (const itemClass of classes.values()) {
    for (const [name, property] of itemClass.properties) {
      if (property.default)
        checkWritten(`classes.${itemClass.name}`, itemClass, name, property.default, clock);
    }
  }
  for (const [address, mapping] of addresses) {
    const key = `addresses."${address}"`;
    const itemClass = classNamed(key, classes, mapping.class ?? tracker.default_class);
    for (const [name, text] of mapping.properties) checkWritten(key, itemClass, name, text, clock);
    if (mapping.closes && itemClass.workflow.closed.length === 0)
      throw new ConfigError(`${key}.closes needs a closed status: set classes.${itemClass.name}.closed`);
  }
}

function checkWritten(key: string, itemClass: ItemClass, name: string, text: string, clock: Clock): void {
  const words = itemClass.properties.get(name)?.multiple ? text.split(',') : [text];
  for (const word of words) checkedValue(key, itemClass, name, word.trim().replace(/^\+/, ''), clock);
}

function checkedValue(key: string, itemClass: ItemClass, name: string, text: string, clock?: Clock): Scalar {
  const property = itemClass.properties.get(name);
  if (!property)
    throw new ConfigError(`${key}: ${unknownName('property', name, itemClass.properties.keys())}`);
  const value = parseScalar(name, property, text, clock);
  if (isRefusal(value)) throw new ConfigError(`${key}: ${refusalText(value)}`);
  return value;
}

function checkNames(key: string, names: readonly string[], known: string[]): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new ConfigError(`${key}: ${unknownName('property', unknown, known)}`);
}

function classNamed(key: string, classes: Classes, name: string): ItemClass {
  const itemClass = classes.get(name);
  if (!itemClass) throw new ConfigError(`${key}: ${unknownName('class', name, classes.keys())}`);
  return itemClass;
}
