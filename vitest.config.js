import { defineConfig } from 'vitest/config';

// These need more than Node, or take long. `npm test` leaves them to .ci/run.
const system = ['test/system/**/*.test.ts'];
// These are about processes: flags, signals, exit codes and crashes. All others run Postern inside the test.
const spawned = ['test/{cli,daemon,faults,store}/**/*.test.ts', 'test/gateway/path.test.ts'];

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
    maxWorkers: '100%',
    projects: [
      project('in-process', { include: ['test/**/*.test.ts'], exclude: [...spawned, ...system] }),
      project('spawned', { include: spawned }, { TEST_SPAWNED: 'yes' }),
      project('system', { include: system }, { TEST_SPAWNED: 'yes' }),
    ],
  },
});
