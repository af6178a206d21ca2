import { defineConfig } from 'vitest/config';

// Tests that need more than Node are a project of their own, which .ci/run adds.
const system = 'test/system/**/*.test.ts';

const shared = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  expect: { poll: { timeout: 30_000, interval: 25 } },
};

export default defineConfig({
  test: {
    globalSetup: 'test/support/postgres.ts',
    maxWorkers: '100%',
    projects: [
      { test: { ...shared, name: 'node', include: ['test/**/*.test.ts'], exclude: [system] } },
      { test: { ...shared, name: 'system', include: [system] } },
    ],
  },
});
