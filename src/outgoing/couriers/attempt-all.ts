import { addAbortListener } from 'node:events';
import type { Attempt, Courier, Job, Send } from './courier.js';
import type { Ledger } from './ledger.js';

export interface Signals {
  /** No further row is begun. */
  stopping?: AbortSignal;
  /** The rows under way are waited for no longer. */
  cutOff?: AbortSignal;
}

const AHEAD = 2;

const failure = (error: unknown): Attempt => ({ state: 'pending', error: String(error) });

/** Sends the rows of one batch, and enters what became of them. False if the other end is unreachable. */
export async function attemptAll(
  courier: Courier,
  jobs: Job[],
  ledger: Ledger,
  { stopping, cutOff }: Signals,
): Promise<boolean> {
  const underWay = new Set<Job>();
  let outage: Attempt | undefined;
  const mayGo = (job: Job): boolean => !stopping?.aborted && !cutOff?.aborted && ledger.holds(job);

  /** Stays ahead of the sending, so that no connection idles while the database is asked. */
  function* prepareAhead(): Generator<[Job, Promise<Send | Attempt>]> {
    const ahead: [Job, Promise<Send | Attempt>][] = [];
    for (const job of jobs) {
      if (!mayGo(job)) continue;
      ahead.push([job, outage ? Promise.resolve(outage) : courier.prepare(job).catch(failure)]);
      if (ahead.length > courier.concurrency * AHEAD) yield* ahead.splice(0, 1);
    }
    yield* ahead;
  }

  const waiting = prepareAhead();
  async function work(): Promise<void> {
    for (const [job, preparing] of waiting) {
      const prepared = await preparing;
      if (!mayGo(job)) continue;
      underWay.add(job);
      const attempt =
        typeof prepared === 'function'
          ? (outage ?? (await prepared(() => ledger.holds(job)).catch(failure)))
          : prepared;
      if (attempt.unreachable) outage = { state: 'pending', error: attempt.error, untried: true };
      underWay.delete(job);
      ledger.enter(job, attempt);
    }
  }

  await untilAborted(Promise.all(Array.from({ length: courier.concurrency }, work)), cutOff);
  for (const job of underWay)
    ledger.enter(job, { state: 'pending', error: 'broken off before an answer came' });
  return outage === undefined;
}

function untilAborted(work: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const listener = signal && addAbortListener(signal, resolve);
    work.then(resolve, reject).finally(() => listener?.[Symbol.dispose]());
  });
}
