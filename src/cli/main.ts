#!/usr/bin/env node
import { isatty } from 'node:tty';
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

/** A slip in a mail server's aliases file must delay mail, and 64 would bounce it. */
function usageExit(args: string[]): number {
  const isOption = (word = '-'): boolean => word.startsWith('-');
  const at = args.indexOf('deliver');
  const isPipe = at >= 0 && (at === 0 || isOption(args[0])) && isOption(args[at + 1]) && !isatty(0);
  return isPipe ? exit.tryLater : exit.usage;
}

const program = buildProgram();
program
  .parseAsync()
  .catch((error: unknown) => {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : usageExit(program.args);
      return;
    }
    warn(error instanceof Error ? error.message : String(error));
    process.exitCode = exitCodeOf(error);
  })
  // An auditor's timer or connection must not keep a finished command alive.
  .finally(() => process.stdout.write('', () => process.stderr.write('', () => process.exit())));
