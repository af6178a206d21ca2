import { expect, test } from 'vitest';
import { debianPostgres, execute } from './servers.js';

test(
  "the main job, rival daemons, backups and search pass on Debian's Postgres 15",
  { timeout: 900_000 },
  async () => {
    const { url } = await debianPostgres();
    const files = [
      'test/gateway/path.test.ts',
      'test/system/faults/rivals.test.ts',
      'test/system/backup.test.ts',
      'test/web/search.test.ts',
    ];
    const { stdout } = await execute('node_modules/.bin/vitest', ['run', '--reporter=json', ...files], {
      env: { PATH: process.env.PATH, TEST_DATABASE_URL: url },
    }).catch((failure) => failure);

    const tests = JSON.parse(stdout).testResults.flatMap((file) => file.assertionResults);
    expect(tests.filter(({ status }) => status !== 'passed')).toEqual([]);
    expect(tests.length).toBeGreaterThan(files.length);
  },
);
