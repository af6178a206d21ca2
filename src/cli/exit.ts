import { TooHeavy } from '../threads/pool.js';
import { reasons, refusalOf, refusalText } from '../tracker/refusals.js';

/** From sysexits.h. Each refusal's own is in the table of reasons. */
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

export function exitCodeOf(error: unknown): number {
  return reasons[refusalOf(error).reason].exit;
}

/** An operator is told more than a visitor: the error's own words. */
export function messageOf(error: unknown): string {
  if (error instanceof TooHeavy) return refusalText(refusalOf(error));
  return error instanceof Error ? error.message : String(error);
}
