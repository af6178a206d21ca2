/** Keys that are about to expire, and the warnings of that. */

import { hash } from 'node:crypto';
import { publicUrl } from '../config/public-url.js';
import { expiresSoon, NOTICE_DAYS, type UserKey } from '../identity/keys.js';
import { ownKeys } from '../identity/published-keys.js';
import { schemeOf } from '../identity/schemes.js';
import { holderNamed } from '../identity/sealer.js';
import { say } from '../language/words.js';
import { adminAddresses } from '../outgoing/key-notices.js';
import { type Answer, queued } from '../outgoing/outbox.js';
import { runWrites } from '../store/writes.js';
import { staffRoles } from '../tracker/readership.js';
import type { Tracker } from '../tracker/tracker.js';
import { userByName } from '../tracker/users/users.js';

const BATCH = 200;

export interface EndingKey extends Pick<UserKey, 'kind' | 'fingerprint' | 'trust'> {
  username: string;
  expires: Date;
  isStaffs: boolean;
}

/**
 * The keys that count and end within the notice, or have ended, unless their owner has another of that kind and trust
 * that lasts. A customer's `domain` certificate is left out: its renewal counts without anybody's doing.
 */
export async function endingKeys(tracker: Tracker): Promise<EndingKey[]> {
  await dateKeys(tracker);
  return tracker.db.query<EndingKey>(
    `select username, kind, fingerprint, trust, expires, roles && $2 as "isStaffs" from keys join users using (username)
     where expires < $1 and not retired and (trust in ('self-key', 'admin-key') or trust = 'domain' and roles && $2)
       and not exists (
         select from keys as other
         where other.username = keys.username and other.kind = keys.kind and other.trust in (keys.trust, 'admin-key')
           and coalesce(other.expires >= $1, true))
     order by expires, fingerprint`,
    [new Date(Date.now() + NOTICE_DAYS * 86_400_000), staffRoles(tracker)],
  );
}

async function dateKeys(tracker: Tracker): Promise<void> {
  for (let after = ['', '']; ;) {
    const keys = await tracker.db.query<UserKey & { username: string }>(
      `select username, kind, fingerprint, trust, armored, version from keys
       where (username, fingerprint) > ($1, $2) and dated_version is distinct from version and trust not in ('pending', 'revoked')
       order by username, fingerprint limit ${BATCH}`,
      after,
    );
    for (const key of keys) {
      const { expires } = await (
        await schemeOf(key.kind)
      ).describe(await holderNamed(tracker, key.username), key);
      after = [key.username, key.fingerprint];
      await tracker.db.query(
        'update keys set expires = $3, dated_version = version where username = $1 and fingerprint = $2 and version = $4',
        [...after, expires, key.version],
      );
    }
    if (keys.length < BATCH) return;
  }
}

/** Mails each owner once for each end of a key, and the admins for the tracker's own. */
export async function warnOfExpiry(tracker: Tracker): Promise<void> {
  const { db, config } = tracker;
  const site = publicUrl(config);
  const now = new Date();
  await db.query('delete from expiry_notices where expires < $1', [now]);
  for (const { username, kind, fingerprint, trust, expires } of await endingKeys(tracker)) {
    const recipient = expires > now && (await userByName(db.facts, username))?.addresses[0];
    const variables = { kind, fingerprint, trust, expires, url: site && `${site}/account?login` };
    if (recipient)
      await tellOnce(tracker, recipient, {
        template: 'key-expiry',
        subject: say('subject-key-expiry', { tracker: config.tracker.name }),
        variables,
      });
  }
  for (const { kind, fingerprint, expires } of (await ownKeys(config)).filter(expiresSoon)) {
    if (!expires || expires <= now) continue;
    const subject = say('subject-own-key-expiry', { tracker: config.tracker.name });
    for (const recipient of await adminAddresses(tracker, db.facts))
      await tellOnce(tracker, recipient, {
        template: 'own-key-expiry',
        subject,
        variables: { kind, fingerprint, expires },
      });
  }
}

async function tellOnce(
  { db }: Tracker,
  recipient: string,
  content: Answer & { variables: { fingerprint: string; expires: Date } },
): Promise<void> {
  const { fingerprint, expires } = content.variables;
  const mark = hash('sha256', JSON.stringify([content.template, recipient, fingerprint, expires]), 'base64');
  await db.transaction(async (sql) => {
    const isFirst = await sql.query(
      'insert into expiry_notices values ($1, $2) on conflict do nothing returning 1',
      [mark, expires],
    );
    if (isFirst.length > 0) await runWrites(sql, [[queued({ kind: 'answer', recipient, content })]]);
  });
}
