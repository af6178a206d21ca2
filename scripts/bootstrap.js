// Lets `npm start` and `npm test` work in a fresh clone: installs and builds whatever is missing or stale.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(...args) {
  const { status } = spawnSync('npm', args, { stdio: ['ignore', 'inherit', 'inherit'] });
  if (status !== 0) process.exit(status ?? 1);
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Postern needs Node 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

// As "prepare", this runs at the end of an install, and before every `npx postern`.
const isPreparing = process.env.npm_lifecycle_event === 'prepare';
if (!isPreparing && changed('node_modules/.package-lock.json') < changed('package-lock.json')) {
  npm('ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}

const sources = ['src', 'scripts'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
);
const inputs = [...sources, 'package.json', 'tsconfig.json', 'node_modules/.package-lock.json'];
if (inputs.some((file) => changed(file) > changed('dist/bin/postern.cjs'))) npm('run', '--silent', 'build');
