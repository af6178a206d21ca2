import type { Message } from '../mail/message.js';
import type { Write } from '../store/writes.js';
import type { Refusal } from '../tracker/refusals.js';
import type { Tracker } from '../tracker/tracker.js';
import type { Arrival } from './arrival.js';
import type { Examined } from './read.js';
import type { Destination } from './route/destinations.js';

/** One mail for one of our addresses, whether or not it can be read. It gets one row in the mail log. */
export interface Delivery {
  /** The id of its row in the mail log. */
  id: string;
  tracker: Tracker;
  arrival: Arrival;
  destination: Destination;
  /** Runs the `read` step. All deliveries of a mail, and all their attempts, share one result. */
  read: () => Promise<Examined | Refusal>;
  /** What the log row may show of it. */
  message: Message | null;
  /** That nothing has been removed since this attempt began. The record of a fault needs none. */
  premise?: Promise<Write>;
}
