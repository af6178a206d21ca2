import { readBacklog, STUCK_MINUTES } from '../outgoing/backlog.js';
import type { Tracker } from '../tracker/tracker.js';
import type { Visit } from './visit.js';

const BACKLOG_SECONDS = 3;

type Health = [text: string, status: 200 | 503];

/** Anyone may ask, so those who ask at the same time share one look at the database. */
export function healthPage(tracker: Tracker): (visit: Visit) => Promise<Response> {
  let underWay: Promise<Health> | null = null;
  return async (visit) => {
    underWay ??= healthOf(tracker).finally(() => (underWay = null));
    return visit.text(...(await underWay));
  };
}

/**
 * The status says only whether the database answers, as a restart would mend neither a relay nor a full disk. Those
 * are further lines, which have no address and no error text.
 */
async function healthOf(tracker: Tracker): Promise<Health> {
  const isUp = await tracker.db.query('select').then(Boolean, () => false);
  if (!isUp) return ['the database is unavailable\n', 503];
  const troubles = [
    tracker.db.wasFull() ? 'disk full: mail was deferred for lack of space' : null,
    await outboxTrouble(tracker).catch(() => 'outbox unreadable'),
  ];
  return [`${['ok', ...troubles.filter(Boolean)].join('\n')}\n`, 200];
}

async function outboxTrouble({ db, config }: Tracker): Promise<string | null> {
  const { stuck, deferred } = await readBacklog(db, BACKLOG_SECONDS);
  const paused = config.outgoing.paused ? ', as outgoing.paused is on' : '';
  if (stuck > 0) return `outbox stuck: ${stuck} waiting for over ${STUCK_MINUTES} minutes${paused}`;
  return deferred > 0 ? `outbox deferred: ${deferred} waiting after an error` : null;
}
