import { statfs } from 'node:fs/promises';
import { ConfigError } from '../../config/kinds.js';
import { readBacklog, STUCK_MINUTES } from '../../outgoing/backlog.js';
import { findInconsistencies } from '../../store/consistency.js';
import type { Pool, Sql } from '../../store/pool.js';
import { isFull, isSessionShared } from '../../store/probes.js';
import { refused } from '../../tracker/refusals.js';
import type { Rules } from '../../tracker/tracker.js';
import { type CheckResult, okUnless } from './result.js';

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
  if (!server || server.isReadOnly) throw refused('unavailable', 'the database is read-only');
  if (await isFull(db))
    throw refused('unavailable', "the database's disk is full, so mail is deferred until there is space");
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

export async function checkStore(
  { classes, security }: Rules,
  sql: Sql,
  deep: boolean,
): Promise<CheckResult> {
  const faults = await findInconsistencies(sql, deep);
  if (faults.length > 0) throw refused('bad-value', faults.join('; '));
  const strays = await sql.query<{ stray: string }>(
    `select 'items have the class ' || class as stray from counters where class <> all ($1)
     union select 'users have the role ' || role from users, unnest(roles) as role where not retired and role <> all ($2)`,
    [[...classes.keys()], [...security.roles.keys()]],
  );
  return okUnless(
    strays.map(({ stray }) => `${stray}, which is not configured`),
    'consistent',
  );
}

export async function checkQueues(sql: Sql): Promise<CheckResult> {
  const rows = await sql.query<{ what: string; count: number }>(
    `select * from (values
       ('held mails', (select count(*) from mails where outcome = 'held')),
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
