import {
  addKey,
  type JudgedKey,
  type KeySummary,
  listKeys,
  listPendingKeys,
  setKeyTrust,
} from '../../acts/keys.js';
import { english } from '../../language/voice.js';
import { readInput } from '../input.js';
import { type Invocation, withCaller } from '../session.js';
import { printRows } from '../table.js';
import { printJson, warn } from '../terminal.js';

function printKeys(json: boolean, keys: KeySummary[]): void {
  printRows(json, keys, {
    FINGERPRINT: (key) => key.fingerprint,
    TRUST: (key) => key.trust,
    KIND: (key) => key.kind,
    USER: (key) => key.username,
    EXPIRES: (key) => key.expires?.toISOString().slice(0, 10) ?? 'never',
    'USER IDS': ({ userIds, fault, trust, vouchedBy }) =>
      [
        userIds.join(', '),
        fault && `it ${english(fault)}`,
        trust === 'pending' &&
          vouchedBy &&
          `${vouchedBy.fingerprint} vouched for it${vouchedBy.isApproved ? '' : ', and is no longer approved'}`,
      ]
        .filter(Boolean)
        .join('; '),
  });
}

function warnOf(keys: JudgedKey[]): void {
  for (const warning of keys.flatMap(({ warnings }) => warnings)) warn(warning);
}

export async function add(invocation: Invocation, user: string, file: string): Promise<void> {
  const bytes = await readInput(file);
  await withCaller(invocation, async (caller) => {
    const key = await addKey(caller, user, bytes);
    if (invocation.json) printJson(key);
    else printKeys(false, [key]);
    warnOf([key]);
  });
}

export function list(invocation: Invocation, user: string | undefined): Promise<void> {
  return withCaller(invocation, async (caller) => {
    printKeys(invocation.json, await (user === undefined ? listPendingKeys(caller) : listKeys(caller, user)));
  });
}

export function setTrust(
  invocation: Invocation,
  fingerprint: string,
  trust: 'admin-key' | 'revoked',
  user?: string,
): Promise<void> {
  return withCaller(invocation, async (caller) => {
    const keys = await setKeyTrust(caller, fingerprint, trust, user);
    printKeys(invocation.json, keys);
    warnOf(keys);
  });
}
