import { onTestFinished } from 'vitest';

let ownSteps: (() => unknown)[] | null = null;

/** Runs when the test ends, or when the surrounding `withOwnCleanup` does. The latest step runs first. */
export function whenDone(step: () => unknown) {
  if (ownSteps) ownSteps.push(step);
  else onTestFinished(async () => void (await step()));
}

/** For a test that starts hundreds of trackers, one after another. */
export async function withOwnCleanup<T>(work: () => Promise<T>) {
  const steps = (ownSteps = []);
  try {
    return await work();
  } finally {
    ownSteps = null;
    for (const step of steps.reverse()) await step();
  }
}
