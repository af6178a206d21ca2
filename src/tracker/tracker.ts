import type { Config } from '../config/load.js';
import type { Languages } from '../language/languages.js';
import type { Voice } from '../language/voice.js';
import { ANONYMOUS, type ProvedActor } from '../security/grant.js';
import type { Security } from '../security/security.js';
import type { Database } from '../store/database.js';
import type { Write } from '../store/writes.js';
import type { Classes } from './classes.js';
import type { Hooks } from './hooks.js';

type LogLine = (fields: object, message: string) => void;

export interface Log {
  debug: LogLine;
  info: LogLine;
  warn: LogLine;
  error: LogLine;
}

export interface Rules {
  config: Config;
  classes: Classes;
  security: Security;
  hooks: Hooks;
  languages: Languages;
}

export interface Tracker extends Rules {
  db: Database;
  log: Log;
}

export type Via = 'mail' | 'roundup' | Caller['via'];

/** Who asks for something on a page, through the API or by a command, or a rule, or the daemon on its own behalf. */
export interface Caller {
  tracker: Tracker;
  actor: ProvedActor;
  via: 'web' | 'api' | 'cli' | 'rule' | 'housekeeping';
  /** The network address of a request. */
  client?: string;
  /** The offered language that a visitor's browser asks for. */
  language?: string | undefined;
  /** How the pages speak to this person. It is chosen once, when their session is looked up. */
  voice?: Voice;
  /** Committed with a change to items, to record that this request has acted, and on which item first. */
  receipt?: (itemKey: string | null) => Write;
}

/** Whom limits count against: the user, or for a visitor the client. */
export function personOf({ actor, client = ANONYMOUS }: Caller): string {
  return actor.username === ANONYMOUS ? client : actor.username;
}
