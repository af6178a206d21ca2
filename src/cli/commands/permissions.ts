import { unknownName } from '../../config/kinds.js';
import { loadConfig } from '../../config/load.js';
import { readRules } from '../../daemon/rules.js';
import { describeGrant, type Holder, NOTE } from '../../security/grant.js';
import type { Ruling } from '../../security/security.js';
import type { Trust } from '../../security/trust.js';
import { describeRuling } from '../../tracker/change/judge.js';
import { parseDesignator } from '../../tracker/classes.js';
import { wouldBeItem } from '../../tracker/permissions.js';
import { getClass, getItem } from '../../tracker/query/checked-reads.js';
import { toJudge } from '../../tracker/query/sight.js';
import { refused } from '../../tracker/refusals.js';
import { showUser } from '../../tracker/users/admin.js';
import { actingAt, asRecipient } from '../../tracker/users/users.js';
import { exit } from '../exit.js';
import { type Invocation, reading, type Session } from '../session.js';
import { print, printJson } from '../terminal.js';

export async function listRoles(invocation: Invocation): Promise<void> {
  const { security } = await readRules(loadConfig(invocation));
  const roles = [...security.roles].map(([name, grants]) => ({
    name,
    permissions: grants.map((grant) => ({ ...grant, role: undefined })),
  }));
  if (invocation.json) return printJson(roles);
  for (const { name, permissions } of roles)
    print(name, ...permissions.map((grant) => `  ${describeGrant(grant)}`));
}

interface Question {
  user: string;
  permission: string;
  /** A class or a designator. */
  target: string | undefined;
  trust: Trust;
  property?: string;
}

export function can(invocation: Invocation, question: Question): Promise<void> {
  return reading(invocation, async (session) => {
    const { tracker, actor, json } = session;
    const names = [...tracker.security.permissions.keys()];
    const permission = names.find((name) => name.toLowerCase() === question.permission.toLowerCase());
    if (!permission) throw refused('not-found', unknownName('permission', question.permission, names));
    const user = await showUser(tracker, actor, question.user);
    const asking = actingAt(user, question.trust);
    const ruling = await rule(session, permission === 'Assign' ? asRecipient(user) : asking, {
      ...question,
      permission,
    });
    const reason = user.retired
      ? `${user.username} is retired`
      : describeRuling(ruling, user.username, question.trust);
    if (json) printJson({ ...ruling, reason });
    else print(`${ruling.allowed ? 'yes' : 'no'}: ${reason}`);
    if (!ruling.allowed) process.exitCode = exit.notPermitted;
  });
}

async function rule(
  { tracker, actor }: Session,
  asking: Holder,
  { permission, target, property }: Question,
): Promise<Ruling> {
  const { security, classes } = tracker;
  if (target === undefined || target === NOTE)
    return security.ruleOnClass(asking, permission, target, property);
  if (parseDesignator(classes, target, tracker.config.tracker.default_class)) {
    const item = toJudge(await getItem(tracker, actor, target));
    const access = security.ruleOnNode(asking, 'Access', item);
    // Changing an item takes Access as well.
    return permission === 'Edit' && !access.allowed
      ? access
      : security.ruleOnNode(asking, permission, item, property);
  }
  const { name } = getClass(tracker, target);
  if (permission !== 'Edit') return security.ruleOnClass(asking, permission, name, property);
  // Edit on a class is the right to create an item. It is judged on the item that the user would create.
  return security.ruleOnNode(asking, permission, wouldBeItem(name, asking.username), property);
}
