import { expect, onTestFinished, test, vi } from 'vitest';
import { inConvoys } from '../../src/intake/convoy.js';

test('a lone mail goes at once; under load mails wait for company, but not for long', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const started = [];
  const receive = inConvoys(() => new Promise((finish) => started.push(finish)));
  async function arrive(count: number) {
    for (let each = 0; each < count; each++) void receive({});
    await vi.advanceTimersByTimeAsync(0);
    return started.length;
  }
  async function finishAll() {
    await vi.advanceTimersByTimeAsync(5);
    for (const finish of started.splice(0)) finish([]);
    await vi.advanceTimersByTimeAsync(0);
  }

  expect(await arrive(1)).toBe(1);
  await arrive(7);
  await finishAll();
  expect([await arrive(3), await arrive(1)]).toEqual([0, 4]);
  await finishAll();

  expect(await arrive(1)).toBe(0);
  await finishAll();
  expect(await arrive(1)).toBe(1);
});
