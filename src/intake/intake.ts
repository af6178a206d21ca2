import type { Receive } from '../gateway/receive.js';
import type { Tracker } from '../tracker/tracker.js';
import type { Connections } from './clients.js';

/** Bounds the bytes of all the mails that a process holds at once. */
export interface Budget {
  used: number;
  limit(): number;
}

export interface Intake {
  tracker: Tracker;
  receive: Receive;
  budget: Budget;
  connections: Connections;
  openMailboxes: Set<string>;
}
