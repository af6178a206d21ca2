/** Mail about keys that somebody must act on. */

import { publicUrl } from '../config/public-url.js';
import type { UserKey } from '../identity/keys.js';
import { say } from '../language/words.js';
import type { Facts } from '../store/lookups.js';
import type { Write } from '../store/writes.js';
import { rolesWith } from '../tracker/permissions.js';
import type { Rules } from '../tracker/tracker.js';
import { asRecipient } from '../tracker/users/users.js';
import { queued } from './outbox.js';
import { usersNamed } from './recipients.js';

/** The addresses of those who may approve keys. */
export async function adminAddresses(rules: Rules, facts: Facts): Promise<string[]> {
  const users = await usersNamed(
    rules,
    facts,
    rolesWith(rules, 'Edit').filter((role) =>
      rules.security.hasClassPermission(asRecipient({ username: '', roles: [role] }), 'Edit'),
    ),
  );
  return [...new Set(users.flatMap(({ addresses }) => addresses[0] ?? []))];
}

export async function successorNotices(
  rules: Rules,
  facts: Facts,
  username: string,
  successors: UserKey[],
): Promise<Write[]> {
  if (successors.length === 0) return [];
  const site = publicUrl(rules.config);
  const content = {
    template: 'successor',
    subject: say('subject-successor', { username }),
    variables: {
      username,
      keys: successors.map(({ fingerprint, vouchedBy }) => ({ fingerprint, vouchedBy })),
      url: site && `${site}/users?login`,
    },
  };
  return (await adminAddresses(rules, facts)).map((recipient) =>
    queued({ kind: 'answer', recipient, content }),
  );
}
