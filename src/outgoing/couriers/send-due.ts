import { randomUUID } from 'node:crypto';
import type { Tracker } from '../../tracker/tracker.js';
import { attemptAll, type Signals } from './attempt-all.js';
import type { Courier } from './courier.js';
import { jobOf } from './job.js';
import { BATCH, leaseDue } from './leases.js';
import { openLedger } from './ledger.js';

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
