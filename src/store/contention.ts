import { setTimeout as sleep } from 'node:timers/promises';
import { Conflict } from './errors.js';

const MOST_ATTEMPTS = 30;

/** The last waiter in line for each thing that was fought over. */
const lines = new Map<string, Promise<unknown>>();

/**
 * The retry loop of optimistic locking: decides and commits, and after a conflict does both again on fresh facts.
 * Attempts that lost a race for the same thing then take turns, or they would keep making each other fail.
 * `likelyContested` names that thing where the conflict does not.
 */
export async function untilSettled<T>(attempt: () => Promise<T>, likelyContested: string): Promise<T> {
  let key: string;
  try {
    return await attempt();
  } catch (error) {
    if (!(error instanceof Conflict)) throw error;
    key = error.contested ?? likelyContested;
  }
  const result = (lines.get(key) ?? Promise.resolve()).then(() => persist(attempt));
  const turn = result.catch(() => undefined).finally(() => lines.get(key) === turn && lines.delete(key));
  lines.set(key, turn);
  return result;
}

async function persist<T>(attempt: () => Promise<T>): Promise<T> {
  for (let attempts = 1; ; attempts++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Conflict) || attempts === MOST_ATTEMPTS) throw error;
      await sleep(Math.random() * attempts * 2);
    }
  }
}
