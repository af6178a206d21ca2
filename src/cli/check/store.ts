import { statfs } from 'node:fs/promises';
import { ConfigError } from '../../config/kinds.js';
import { HELD_COUNT } from '../../gateway/log/held.js';
import { verbatim } from '../../language/words.js';
import { readBacklog, STUCK_MINUTES } from '../../outgoing/backlog.js';
import { clockDisagreement } from '../../store/clock.js';
import { findInconsistencies } from '../../store/consistency.js';
import type { Pool, Sql } from '../../store/pool.js';
import { isFull, isSessionShared } from '../../store/probes.js';
import { countItemsAhead } from '../../tracker/items-ahead.js';
import { refused } from '../../tracker/refusals.js';
import { findStrays } from '../../tracker/strays/census.js';
import { describeStray } from '../../tracker/strays/describe.js';
import type { Rules, Tracker } from '../../tracker/tracker.js';
import { type CheckResult, ok, okUnless } from './result.js';

/** Free space for fewer than this many mails of the largest size is a warning. Each is written to the WAL too. */
const ROOM_FOR_MAILS = 5;

/** Runs before the database is opened, because opening migrates it. Other connection faults are reported then. */
export async function checkPooler({ config }: Rules): Promise<void> {
  if (config.database.url && (await isSessionShared(config.database.url).catch(() => false)))
    throw new ConfigError('database.url leads to a pooler that is not in session mode');
}

export async function checkDatabase({ config }: Rules, db: Pool): Promise<CheckResult> {
  const [server] = await db.query<{ version: string; syncs: boolean; isReadOnly: boolean }>(
    `select split_part(current_setting('server_version'), ' ', 1) as version, current_setting('fsync')::boolean as syncs,
            current_setting('transaction_read_only')::boolean as "isReadOnly"`,
  );
  if (!server || server.isReadOnly) throw refused('unavailable', verbatim('the database is read-only'));
  if (await isFull(db))
    throw refused(
      'unavailable',
      verbatim("the database's disk is full, so mail is deferred until there is space"),
    );
  const free = config.database.url ? Infinity : await freeBytes(config.dataDir);
  return okUnless(
    [
      !server.syncs && 'fsync is off, so a power cut can lose accepted mail',
      free < ROOM_FOR_MAILS * config.limits.message_bytes &&
        `only ${Math.floor(free / 2 ** 20)} MiB are free for ${config.dataDir}`,
    ],
    `${config.database.url ? '' : 'embedded '}Postgres ${server.version}, schema ${config.database.schema}`,
  );
}

async function freeBytes(folder: string): Promise<number> {
  const { bavail, bsize } = await statfs(folder);
  return bavail * bsize;
}

export async function checkStore({ security }: Rules, sql: Sql, deep: boolean): Promise<CheckResult> {
  const faults = await findInconsistencies(sql, deep);
  if (faults.length > 0) throw refused('bad-value', verbatim(faults.join('; ')));
  const unknown = await sql.query<{ role: string }>(
    'select distinct role from users, unnest(roles) as role where not retired and role <> all ($1) order by role',
    [[...security.roles.keys()]],
  );
  return okUnless(
    unknown.map(({ role }) => `users have the role ${role}, which is not configured`),
    'consistent',
  );
}

/** A warning for each class or property that stored items no longer fit, or else one line that all do. */
export async function checkItems(tracker: Tracker): Promise<Record<string, CheckResult>> {
  const strays = await findStrays(tracker);
  if (strays.length === 0) return { items: ok('all fit the configuration') };
  return Object.fromEntries(
    strays.map((stray) => [
      ['items', stray.className, ...(stray.kind === 'class' ? [] : [stray.property])].join('.'),
      { status: 'warning', detail: describeStray(stray) },
    ]),
  );
}

export async function checkClock(sql: Sql): Promise<CheckResult> {
  const ahead = await countItemsAhead(sql);
  return okUnless(
    [
      (await clockDisagreement(sql)) ?? false,
      ahead > 0 && `items that are dated in the future, because a clock was ahead or is behind: ${ahead}`,
    ],
    "it agrees with the database's",
  );
}

export async function checkQueues(sql: Sql): Promise<CheckResult> {
  const rows = await sql.query<{ what: string; count: number }>(
    `select * from (values
       ('held mails', (${HELD_COUNT})),
       ('outbox rows that failed', (select count(*) from outbox where state = 'failed')),
       ('outbox rows that have waited an hour',
        (select count(*) from outbox where state = 'pending' and created < now() - interval '1 hour')),
       ('messages that have waited an hour to be indexed',
        (select count(*) from unindexed where queued < now() - interval '1 hour'))
     ) as queues(what, count) where count > 0`,
  );
  const { stuck, deferred, error } = await readBacklog(sql);
  return okUnless(
    [
      ...rows.map(({ what, count }) => `${what}: ${count}`),
      stuck > 0 && `outbox rows stuck for ${STUCK_MINUTES} minutes: ${stuck}`,
      deferred > 0 && `outbox rows that wait after an error: ${deferred} (${error ?? ''})`,
    ],
    'nothing is held or stuck',
  );
}
