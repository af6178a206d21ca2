/** Work that is still waiting when `signal` aborts leaves the line, and the signal's reason is thrown. */
export type Turns = <T>(key: string, work: () => Promise<T>, signal?: AbortSignal) => Promise<T>;

type Waiting = Set<() => void>;

/** A semaphore for each key: at most this much work runs under one key, and the rest waits in order. */
export function takingTurns(most: number): Turns {
  const lines = new Map<string, { running: number; waiting: Waiting }>();
  return async (key, work, signal) => {
    const line = lines.get(key) ?? { running: 0, waiting: new Set() };
    lines.set(key, line);
    if (line.running < most) line.running++;
    else await untilCalled(line.waiting, signal);
    try {
      return await work();
    } finally {
      const [next] = line.waiting;
      if (next && line.waiting.delete(next)) next();
      else if (--line.running === 0) lines.delete(key);
    }
  };
}

function untilCalled(waiting: Waiting, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    waiting.add(resolve);
    signal?.addEventListener('abort', () => waiting.delete(resolve) && reject(signal.reason as Error));
  });
}
