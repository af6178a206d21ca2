import { ConfigError } from '../config/kinds.js';
import { Conflict, Unavailable } from '../store/errors.js';
import { TooHeavy } from '../threads/too-heavy.js';
import { reasons, Refused } from '../tracker/refusals.js';

/** From sysexits.h. */
export const exit = {
  usage: 64,
  badData: 65,
  noSuchThing: 66,
  software: 70,
  cannotCreate: 73,
  tryLater: 75,
  notPermitted: 77,
  configuration: 78,
} as const;

/** Ends a command with one line and an exit code. */
export class Failure extends Error {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

export function exitCodeOf(error: unknown): number {
  if (error instanceof Failure) return error.code;
  if (error instanceof Refused) return reasons[error.refusal.reason].exit;
  if (error instanceof TooHeavy) return exit.badData;
  if (error instanceof ConfigError) return exit.configuration;
  return error instanceof Unavailable || error instanceof Conflict ? exit.tryLater : exit.software;
}
