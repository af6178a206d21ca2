import { Unavailable } from './errors.js';

interface Waiting<Job, Result> {
  job: Job;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

export interface Batching<Job, Result> {
  /** Does all the jobs or none. They share the result. */
  run(jobs: Job[]): Promise<Result>;
  /** Two jobs with an exclusion key in common never share a batch. */
  exclusions?(job: Job): string[];
  most: number;
}

/**
 * Lets concurrent jobs share one round trip, which for writes is group commit. A lone job starts at once: batches form
 * only from what arrives while the one before is under way.
 */
export function batched<Job, Result>(batching: Batching<Job, Result>): (job: Job) => Promise<Result> {
  let queue: Waiting<Job, Result>[] = [];
  let running = false;

  function takeBatch(): Waiting<Job, Result>[] {
    const taken = new Set<string>();
    const batch: typeof queue = [];
    const rest: typeof queue = [];
    for (const waiting of queue) {
      const exclusions = batching.exclusions?.(waiting.job) ?? [];
      const fits = batch.length < batching.most && !exclusions.some((key) => taken.has(key));
      (fits ? batch : rest).push(waiting);
      if (fits) for (const key of exclusions) taken.add(key);
    }
    queue = rest;
    return batch;
  }

  async function settle(batch: Waiting<Job, Result>[]): Promise<void> {
    try {
      const result = await batching.run(batch.map(({ job }) => job));
      for (const waiting of batch) waiting.resolve(result);
    } catch (error) {
      if (batch.length === 1 || error instanceof Unavailable) {
        for (const waiting of batch) waiting.reject(error);
        return;
      }
      // The batch is halved and retried until the job that caused the failure fails alone.
      const half = batch.length >> 1;
      await settle(batch.slice(0, half));
      await settle(batch.slice(half));
    }
  }

  async function drain(): Promise<void> {
    while (queue.length > 0) await settle(takeBatch());
    running = false;
  }

  return (job) =>
    new Promise((resolve, reject) => {
      queue.push({ job, resolve, reject });
      if (running) return;
      running = true;
      setImmediate(() => void drain());
    });
}

/** Packs things in order. A batch has at most `count` of them, and more than `bytes` only if it has just one. */
export function inBatches<T extends { size: number }>(
  all: T[],
  most = { bytes: 2 * 1024 * 1024, count: 500 },
): T[][] {
  const batches: T[][] = [];
  let room = 0;
  for (const each of all) {
    if (batches.at(-1)?.length === most.count || each.size > room || batches.length === 0) {
      batches.push([]);
      room = most.bytes;
    }
    batches.at(-1)?.push(each);
    room -= each.size;
  }
  return batches;
}
