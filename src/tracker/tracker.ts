import type { Config } from '../config/load.js';
import type { Security } from '../security/security.js';
import type { Database } from '../store/database.js';
import type { Classes } from './classes.js';
import type { Hooks } from './hooks.js';

type LogLine = (fields: object, message: string) => void;

export interface Log {
  debug: LogLine;
  info: LogLine;
  warn: LogLine;
  error: LogLine;
}

/** All that comes from the configuration. A reload replaces it as a whole. */
export interface Rules {
  config: Config;
  classes: Classes;
  security: Security;
  hooks: Hooks;
}

export interface Tracker extends Rules {
  db: Database;
  log: Log;
}
