import { randomUUID } from 'node:crypto';
import { openSealer } from '../../identity/sealer.js';
import { defineLookup, type Facts } from '../../store/lookups.js';
import { itemJson } from '../../tracker/items.js';
import { addressOfItem, firstAddressOfItem } from '../../tracker/queues.js';
import type { Tracker } from '../../tracker/tracker.js';
import { anonymousUser, userByAddress, userByName } from '../../tracker/users/users.js';
import { attemptAll, type Signals } from './attempt-all.js';
import { type About, type Courier, type Job, mailedEntryJson, type Row } from './courier.js';
import { BATCH, leaseDue } from './leases.js';
import { openLedger } from './ledger.js';
import { mailCourier } from './mail.js';
import { webhookCouriers } from './webhook.js';

export interface Bounds extends Signals {
  batches?: number;
}

/** Attempts the rows that are due, a batch at a time, until none is left or the other end is unreachable. */
export async function sendDue(tracker: Tracker, courier: Courier, bounds: Bounds): Promise<void> {
  const { stopping, cutOff, batches = Infinity } = bounds;
  for (let done = 0; done < batches && !stopping?.aborted && !tracker.config.outgoing.paused; done++) {
    const [lease, leasedAt] = [randomUUID(), performance.now()];
    const rows = await leaseDue(tracker.db, courier.webhook, lease);
    if (rows.length === 0) return;
    const jobs = await Promise.all(rows.map((row) => jobOf(tracker.db.facts, row)));
    const ledger = openLedger(tracker, lease, jobs, leasedAt);
    const isReachable = await attemptAll(courier, jobs, ledger, bounds);
    await ledger.close(cutOff ?? AbortSignal.timeout(30_000));
    if (!isReachable || jobs.length < BATCH) return;
  }
}

/** Throws if a template, a key or a certificate is bad. */
export async function openCouriers(tracker: Tracker): Promise<Courier[]> {
  return [mailCourier(tracker, await openSealer(tracker)), ...webhookCouriers(tracker)];
}

const aboutEntry = defineLookup<Omit<About, 'theirs'>>(
  `select json_build_object('entry', ${mailedEntryJson}, 'address', ${addressOfItem('journal.item')},
     'firstAddress', case when (select moved_to from items where key = journal.item) is not null then ${firstAddressOfItem('journal.item')} end,
     'item', (select ${itemJson} from items where key = journal.item))
   from journal where id = asked.key`,
);

/** The key is an entry, a blank and a user's name. */
const latestMailOnSameItem = defineLookup<About['theirs']>(
  `select json_build_object('messageId', message_id, 'subject', subject, 'automatic', automatic)
   from mails where id = (
     select mail from journal
     where item = (select item from journal where id = split_part(asked.key, ' ', 1))
       and author = substr(asked.key, strpos(asked.key, ' ') + 1)
       and mail is not null and delegate is null and not internal
     order by position desc limit 1)`,
);

async function jobOf(facts: Facts, row: Row): Promise<Job> {
  const { kind, entry, recipient } = row;
  const isNotification = kind === 'notification';
  const [about, theirs, user, anonymous] = await Promise.all([
    entry ? aboutEntry(facts, entry) : null,
    entry && isNotification ? latestMailOnSameItem(facts, `${entry} ${recipient}`) : null,
    (isNotification ? userByName : userByAddress)(facts, recipient),
    anonymousUser(facts),
  ]);
  return { ...row, about: about && { ...about, theirs }, user, anonymous };
}
