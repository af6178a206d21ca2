import type { Log } from '../tracker/tracker.js';

export interface Rounds {
  hurry: () => void;
  stop: () => Promise<void>;
}

/** Does some work now and then again and again, one round at a time. A round that fails is logged. */
export function inRounds(
  log: Log,
  what: string,
  seconds: number,
  work: (signal: AbortSignal) => Promise<void>,
): Rounds {
  const stopping = new AbortController();
  let hurries = 0;
  let wake = (): void => undefined;
  let lastError = '';

  async function round(): Promise<void> {
    const error = await work(stopping.signal).then(() => '', String);
    // The same error is logged once, or an outage would add a line every second.
    if (error && error !== lastError) log.warn({ error }, `${what} failed`);
    lastError = error;
  }

  async function run(): Promise<void> {
    while (!stopping.signal.aborted) {
      const seen = hurries;
      await round();
      if (hurries !== seen) continue;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, seconds * 1000);
        wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
  }

  function hurry(): void {
    hurries++;
    wake();
  }

  const running = run();
  return {
    hurry,
    stop() {
      stopping.abort();
      hurry();
      return running;
    },
  };
}
