import type { Rules } from './tracker.js';

export interface Service {
  /** Rows of the start-up text, such as `['SMTP', '127.0.0.1:2525']`. */
  banner: [string, string][];
  /** Checks new rules and throws if they are bad. Nothing changes until the result is called. */
  prepare?: (rules: Rules) => Promise<() => void> | (() => void);
  /** Lets work under way finish. */
  stop(): Promise<void>;
}
