import { say, type Sentence } from '../language/words.js';
import { getItem } from '../tracker/query/checked-reads.js';
import { requireOnEverything } from '../tracker/permissions.js';
import { Refused } from '../tracker/refusals.js';
import type { Caller, Tracker } from '../tracker/tracker.js';
import { endpointKey } from './couriers/webhook-pauses.js';
import { DROPPED_BY_HAND } from './deliveries.js';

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
  /** Part of a user name, an address or a webhook's name. */
  to?: string | undefined;
  item?: string | undefined;
  /** Lists only this many rows: the newest of those with an id below `before`. */
  limit?: number | undefined;
  before?: number | undefined;
}

/** Oldest first. */
export async function listOutbox(caller: Caller, filter: OutboxFilter = {}): Promise<OutboxRow[]> {
  const { tracker } = caller;
  requireOnEverything(caller, 'Access');
  const item = filter.item === undefined ? null : await getItem(caller, filter.item);
  const rows = await tracker.db.query<OutboxRow>(
    `select id, kind, recipient, address, state, attempts, created, error,
       case when state = 'pending' then due end as due,
       coalesce((select class || number from items where key = (select item from journal where id = outbox.entry)),
         content #>> '{removal,id}') as item
     from outbox where ($1::text is null or state = $1) and ($3::bigint is null or id < $3)
       and ($4::text is null or strpos(lower(recipient), $4) > 0 or strpos(address, $4) > 0)
       and ($5::text is null or entry = any (array(select id from journal where item = $5)))
     order by id desc limit $2`,
    [filter.state, filter.limit, filter.before, filter.to?.toLowerCase(), item?.key],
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
    checkAllFound(ids, retried, (id) => say('outbox-row-unsent', { id }));
    // The operator has asked for these events to go now, whatever their webhooks said before.
    const told = new Set(retried.filter(({ kind }) => kind === 'webhook').map(({ recipient }) => recipient));
    const endpoints = [...tracker.config.webhooks].flatMap(([name, { url }]) =>
      ids.length === 0 || told.has(name) ? endpointKey(name, url) : [],
    );
    await sql.query('delete from webhook_pauses where endpoint = any ($1)', [endpoints]);
    return retried.length;
  });
}

function checkAllFound(ids: number[], rows: { id: number }[], sought: (id: string) => Sentence): void {
  const found = new Set(rows.map(({ id }) => id));
  const missing = ids.find((id) => !found.has(id));
  if (missing !== undefined) throw new Refused({ reason: 'not-found', quote: sought(String(missing)) });
}

/** Gives up all of these rows, or none. A retry brings one back. Gives their number. */
export async function dropOutbox(caller: Caller, ids: number[]): Promise<number> {
  requireOnEverything(caller, 'Edit');
  return caller.tracker.db.transaction(async (sql) => {
    const dropped = await sql.query<{ id: number }>(
      `update outbox set state = 'dropped', error = $2, due = now(), claim = null, claimed_until = null
       where id = any ($1) and state in ('pending', 'failed') returning id`,
      [ids, DROPPED_BY_HAND],
    );
    checkAllFound(ids, dropped, (id) => say('outbox-row-waiting', { id }));
    return dropped.length;
  });
}

/** No courier would ever take these rows. One that another daemon is trying stays, because that one has the webhook. */
export async function dropForRemovedWebhooks({ db, config, log }: Tracker): Promise<void> {
  const [row] = await db.query<{ count: number }>(
    `with dropped as (
       update outbox set state = 'dropped', error = 'the webhook is no longer in the configuration', due = now()
       where (state = 'pending' or state = 'failed') and kind = 'webhook' and recipient <> all ($1)
         and (claim is null or claimed_until < now())
       returning id)
     select count(*) from dropped having count(*) > 0`,
    [[...config.webhooks.keys()]],
  );
  if (row) log.warn({ events: row.count }, 'dropped the events of a removed webhook');
}
