import fc from 'fast-check';
import { expect, test } from 'vitest';
import { histories, type History, play } from './history.js';

const { SIMULATION_RUNS = '6', SIMULATION_SEED = '1', SIMULATION_SHRINK = 'yes' } = process.env;
const firstSeed = SIMULATION_SEED === 'new' ? Date.now() % 2 ** 31 : Number(SIMULATION_SEED);
const seeds = Array.from({ length: Number(SIMULATION_RUNS) }, (_each, index) => firstSeed + index);

const SHRINKING_SECONDS = 240;

/** The shortest history found that still breaks the promise which this seed's history breaks first. */
async function shrunk(seed: number, promise: number) {
  const holds = async (history: History) =>
    !(await play(history)).violations.some((each) => each.promise === promise);
  const { counterexample } = await fc.check(fc.asyncProperty(histories, holds), {
    seed,
    numRuns: 1,
    unbiased: true,
    skipAllAfterTimeLimit: SHRINKING_SECONDS * 1000,
  });
  return counterexample?.[0];
}

let hasShrunk = SIMULATION_SHRINK === 'no';

test.each(seeds)(
  'the history of seed %i keeps the promises',
  async (seed) => {
    let [history] = fc.sample(histories, { seed, numRuns: 1, unbiased: true });
    let { story, violations: faults } = await play(history);
    if (faults.length > 0 && !hasShrunk) {
      hasShrunk = true;
      history = (await shrunk(seed, faults[0].promise)) ?? history;
      const shorter = await play(history);
      if (shorter.violations.length > 0) ({ story, violations: faults } = shorter);
    }
    const report = [
      ...faults.map(({ promise, text }) => `Promise ${promise}: ${text}`),
      `The tracker: ${JSON.stringify(history.tracker)}`,
      ...story,
      `To replay it: SIMULATION_SEED=${seed} SIMULATION_RUNS=1 npm run test:simulation`,
    ];
    expect(faults.length, `\n${report.join('\n')}\n`).toBe(0);
  },
  2 * SHRINKING_SECONDS * 1000,
);
