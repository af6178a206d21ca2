import { warnOfExpiry } from '../acts/key-expiry.js';
import { keepHouse } from '../gateway/log/housekeeping.js';
import { receive } from '../gateway/receive.js';
import { Connections } from '../intake/clients.js';
import { startMailboxes } from '../intake/imap/service.js';
import type { Intake } from '../intake/intake.js';
import { configuredListeners, startListener } from '../intake/smtp/listeners.js';
import { remindModerators } from '../moderation/reminder.js';
import { deleteOldSpam } from '../moderation/spam.js';
import { indexingRound } from '../tracker/query/search-index.js';
import type { Service } from '../tracker/service.js';
import type { Tracker } from '../tracker/tracker.js';
import { startWeb } from '../web/server.js';
import { watchClock } from './clock.js';
import { logReceipt } from './log.js';
import { startOutbox } from './outbox.js';
import { inRounds } from './rounds.js';
import { startRules } from './rules.js';

const HOUSEKEEPING_SECONDS = 3600;
const INDEXING_SECONDS = 0.5;

/**
 * Starts the daemon's parts one by one, and keeps the mails being filed in `underWay`. SMTP starts last,
 * so a health check that reaches it knows that everything runs.
 */
export async function* startServices(
  tracker: Tracker,
  underWay: Set<Promise<unknown>>,
): AsyncGenerator<Service> {
  yield await watchClock(tracker);
  const outbox = await startOutbox(tracker);
  yield outbox;
  yield {
    banner: [],
    ...inRounds(tracker.log, 'housekeeping', HOUSEKEEPING_SECONDS, async () => {
      await keepHouse(tracker);
      await deleteOldSpam(tracker);
      await remindModerators(tracker);
      await warnOfExpiry(tracker);
    }),
  };
  yield {
    banner: [],
    ...inRounds(tracker.log, 'indexing', INDEXING_SECONDS, indexingRound(tracker)),
  };
  yield startRules(tracker);

  const intake: Intake = {
    tracker,
    connections: new Connections(),
    openMailboxes: new Set(),
    budget: { used: 0, limit: () => tracker.config.limits.bytes_in_flight },
    async receive(arrival) {
      const work = receive(tracker, arrival);
      underWay.add(work);
      const receipts = await work.finally(() => underWay.delete(work));
      for (const receipt of receipts) logReceipt(tracker.log, arrival, receipt);
      outbox.hurry();
      return receipts;
    },
  };
  const { metrics } = tracker.config;
  if (metrics.listen) yield await (await import('./metrics.js')).startMetrics(intake, metrics.listen);
  yield await startWeb(intake);
  yield startMailboxes(intake);
  for (const listener of configuredListeners(tracker.config).reverse())
    yield await startListener(intake, listener);
}
