import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// These need more than Node, or take long. `npm test` leaves them to .ci/run.
const system = ['test/system/**/*.test.ts'];
// The system tests run these once more, with each command as a process.
const commands = ['test/cli/**/*.test.ts'];

const project = (name, files, env = {}) => ({
  test: {
    name,
    ...files,
    env: { TZ: 'UTC', ...env },
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
    // Node itself loads the built code, as it does for an operator.
    server: { deps: { external: [/\/dist\//] } },
  },
});

export default defineConfig({
  test: {
    globalSetup: 'test/support/postgres.ts',
    // A test spends half its time waiting for a socket or a timer.
    maxWorkers: 2 * availableParallelism(),
    projects: [
      project('node', { include: ['test/**/*.test.ts'], exclude: system }),
      project('system', { include: [...system, ...commands] }, { TEST_SPAWNED: 'yes' }),
      project('record-release', { include: ['test/upgrade/record.ts'] }),
    ],
  },
});
