import { askWhether, describeGrant, type Question, readRules } from '../../acts/users.js';
import { loadConfig } from '../../config/load.js';
import { exit } from '../exit.js';
import { type Invocation, withCaller } from '../session.js';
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

export function can(invocation: Invocation, question: Question): Promise<void> {
  return withCaller(invocation, async (caller) => {
    const answer = await askWhether(caller, question);
    if (invocation.json) printJson(answer);
    else print(`${answer.allowed ? 'yes' : 'no'}: ${answer.reason}`);
    if (!answer.allowed) process.exitCode = exit.notPermitted;
  });
}
