import type { Sql } from '../store/pool.js';

export const PAUSED_BY_BOUNCES = 'mail to this address is paused after repeated bounces';

/** By then a row has been tried six times, or should have been. */
export const STUCK_MINUTES = 5;

export interface Backlog {
  pending: number;
  oldestSeconds: number;
  /** Pending rows that met an error. */
  deferred: number;
  /** Pending rows past `STUCK_MINUTES`, whether they meet errors or nobody tries them. */
  stuck: number;
  /** The error of the deferred row that was queued last. */
  error: string | null;
}

/** Comes from the database, so that it shows a hung sender in any process. */
export async function readBacklog(sql: Sql, seconds?: number): Promise<Backlog> {
  const [backlog] = await sql.query<Backlog>({
    text: `select count(*) as pending, coalesce(extract(epoch from now() - min(created)), 0)::float as "oldestSeconds",
             count(*) filter (where error <> $1) as deferred,
             count(*) filter (where error is distinct from $1
               and least(created, due) < now() - interval '${STUCK_MINUTES} minutes') as stuck,
             (select error from outbox where state = 'pending' and error <> $1 order by created desc limit 1) as error
           from outbox where state = 'pending'`,
    values: [PAUSED_BY_BOUNCES],
    seconds,
  });
  return backlog as Backlog;
}
