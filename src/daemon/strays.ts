import { findStrays } from '../tracker/strays/census.js';
import { describeStray } from '../tracker/strays/describe.js';
import type { Tracker } from '../tracker/tracker.js';

/** Logs the items that the configuration no longer fits. It never fails, because they stop no mail. */
export async function warnOfStrays(tracker: Tracker): Promise<void> {
  try {
    for (const stray of await findStrays(tracker)) {
      // People may have typed the values of any other type, and no removal reaches the log.
      const isQuotable = stray.kind !== 'values' || stray.type === 'choice';
      tracker.log.warn({ class: stray.className, items: stray.items }, describeStray(stray, isQuotable));
    }
  } catch (error) {
    tracker.log.warn({ error: String(error) }, 'comparing the items with the configuration failed');
  }
}
