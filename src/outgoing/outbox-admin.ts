import { requireOnEverything } from '../tracker/permissions.js';
import { Refused } from '../tracker/refusals.js';
import type { Caller } from '../tracker/tracker.js';
import { endpointKey } from './couriers/webhook-pauses.js';

export const outboxStates = ['pending', 'sent', 'failed', 'bounced', 'dropped'] as const;

export interface OutboxRow {
  id: number;
  kind: string;
  recipient: string;
  address: string | null;
  item: string | null;
  state: (typeof outboxStates)[number];
  attempts: number;
  created: Date;
  /** When a pending row is tried next. */
  due: Date | null;
  error: string | null;
}

export interface OutboxFilter {
  state?: string | undefined;
  /** Lists only this many rows: the newest of those with an id below `before`. */
  limit?: number | undefined;
  before?: number | undefined;
}

/** Oldest first. */
export async function listOutbox(caller: Caller, filter: OutboxFilter = {}): Promise<OutboxRow[]> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Access');
  const rows = await tracker.db.query<OutboxRow>(
    `select id, kind, recipient, address, state, attempts, created, error,
       case when state = 'pending' then due end as due,
       (select class || number from items where key = (select item from journal where id = outbox.entry)) as item
     from outbox where ($1::text is null or state = $1) and ($3::bigint is null or id < $3)
     order by id desc limit $2`,
    [filter.state, filter.limit, filter.before],
  );
  return rows.reverse();
}

/** Makes rows due now: the given ones, or else all that wait or have failed. Gives their number. */
export async function retryOutbox(caller: Caller, ids: number[]): Promise<number> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Edit');
  return tracker.db.transaction(async (sql) => {
    const retried = await sql.query<Pick<OutboxRow, 'id' | 'kind' | 'recipient'>>(
      `update outbox set state = 'pending', due = now()
       where case when $1::bigint[] = '{}' then state in ('pending', 'failed') else id = any ($1) and state <> 'sent' end
       returning id, kind, recipient`,
      [ids],
    );
    const missing = ids.find((id) => !retried.some((row) => row.id === id));
    if (missing !== undefined)
      throw new Refused({ reason: 'not-found', quote: `an unsent outbox row ${missing}` });
    // The operator has asked for these events to go now, whatever their webhooks said before.
    const told = new Set(retried.filter(({ kind }) => kind === 'webhook').map(({ recipient }) => recipient));
    const endpoints = [...tracker.config.webhooks].flatMap(([name, { url }]) =>
      ids.length === 0 || told.has(name) ? endpointKey(name, url) : [],
    );
    await sql.query('delete from webhook_pauses where endpoint = any ($1)', [endpoints]);
    return retried.length;
  });
}
