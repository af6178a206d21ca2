import { setTimeout as sleep } from 'node:timers/promises';
import { Conflict } from './errors.js';

const MOST_ATTEMPTS = 30;

/** The last waiter in line for each thing that was fought over. */
const lines = new Map<string, Promise<unknown>>();

/**
 * Decides and commits, and on a conflict does both again on fresh facts. Those that lost a race for the
 * same thing go on one at a time, or a crowd would keep knocking each other out.
 */
export async function untilSettled<T>(attempt: () => Promise<T>, contested: () => string): Promise<T> {
  try {
    return await attempt();
  } catch (error) {
    if (!(error instanceof Conflict)) throw error;
  }
  const key = contested();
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
