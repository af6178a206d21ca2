import { setMaxListeners } from 'node:events';
import { reportUndelivered } from '../acts/undelivered.js';
import type { Config } from '../config/load.js';
import type { Courier } from '../outgoing/couriers/courier.js';
import { maildirPath } from '../outgoing/couriers/maildir.js';
import { openCouriers, sendDue } from '../outgoing/couriers/send-due.js';
import { dropForRemovedWebhooks } from '../outgoing/outbox-admin.js';
import type { Service } from '../tracker/service.js';
import type { Tracker } from '../tracker/tracker.js';
import { inRounds } from './rounds.js';

/** Rows from other processes, and rows whose retry has come due, are found this often. */
const POLL_SECONDS = 1;
/** A removed webhook's events are dropped at once. Another daemon may queue more, until it has reloaded too. */
const DROP_SECONDS = 60;
/** How long a slow relay or webhook may hold up a stopping daemon. */
const DRAIN_SECONDS = 15;

export async function startOutbox(tracker: Tracker): Promise<Service & { hurry: () => void }> {
  const cutOff = new AbortController();
  // Each courier listens for the abort, and each webhook has a courier, so Node's listener limit is lifted.
  setMaxListeners(0, cutOff.signal);
  const start = (couriers: Courier[], own: Tracker): { hurry: () => void; stop: () => Promise<unknown> } => {
    const rounds = couriers.map((courier) =>
      inRounds(tracker.log, 'sending', POLL_SECONDS, (stopping) =>
        sendDue(own, courier, { stopping, cutOff: cutOff.signal }),
      ),
    );
    const upkeep = inRounds(tracker.log, 'looking after the outbox', POLL_SECONDS, upkeepOf(own));
    return {
      hurry: () => rounds.forEach((each) => each.hurry()),
      stop: () =>
        Promise.all([...rounds, upkeep].map((each) => each.stop())).then(() =>
          couriers.forEach((courier) => courier.close?.()),
        ),
    };
  };
  let current = start(await openCouriers(tracker), tracker);
  let retired: Promise<unknown> = Promise.resolve();

  return {
    banner: [['Outgoing', describeOutgoing(tracker.config)]],
    hurry() {
      if (!tracker.config.outgoing.paused) current.hurry();
    },
    async prepare(rules) {
      const reloaded = { ...tracker, ...rules };
      const couriers = await openCouriers(reloaded);
      return () => {
        retired = Promise.all([retired, current.stop()]);
        current = start(couriers, reloaded);
      };
    },
    async stop() {
      const deadline = setTimeout(() => cutOff.abort(), DRAIN_SECONDS * 1000);
      await Promise.all([retired, current.stop()]);
      clearTimeout(deadline);
    },
  };
}

function upkeepOf(tracker: Tracker): () => Promise<void> {
  let droppedAt = -Infinity;
  return async () => {
    await reportUndelivered(tracker);
    if (performance.now() - droppedAt < DROP_SECONDS * 1000) return;
    await dropForRemovedWebhooks(tracker);
    droppedAt = performance.now();
  };
}

function describeOutgoing(config: Config): string {
  const { relay, paused } = config.outgoing;
  const way = relay ? `through ${new URL(relay).host}` : `into the Maildir ${maildirPath(config)}`;
  return paused ? `paused (otherwise ${way})` : way;
}
