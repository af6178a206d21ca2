#!/usr/bin/env node
import { CommanderError } from 'commander';
import { exit, exitCodeOf } from './exit.js';
import { buildProgram } from './program.js';
import { warn } from './terminal.js';

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  warn(`cannot write the output: ${error.message}`);
  process.exitCode = exit.software;
});

buildProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : exit.usage;
      return;
    }
    warn(error instanceof Error ? error.message : String(error));
    process.exitCode = exitCodeOf(error);
  })
  // An auditor's timer or connection must not keep a finished command alive.
  .finally(() => process.stdout.write('', () => process.stderr.write('', () => process.exit())));
