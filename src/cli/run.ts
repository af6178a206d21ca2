import { isatty } from 'node:tty';
import { CommanderError } from 'commander';
import { exit, exitCodeOf, messageOf } from './exit.js';
import { buildProgram } from './program.js';
import { quietly } from './quiet.js';
import { warn } from './terminal.js';

/** Runs one command line. Any error becomes one line on standard error, and `process.exitCode`. */
export async function runCommand(args: string[]): Promise<void> {
  // Checked before the options are parsed, because a mistake in them must not be printed either.
  const isQuiet = args.includes('deliver') && args.includes('--quiet') && !args.includes('--help');
  await (isQuiet ? quietly(() => parseAndRun(args), args.includes('--json')) : parseAndRun(args));
}

async function parseAndRun(args: string[]): Promise<void> {
  const program = buildProgram();
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : usageExit(program.args);
      return;
    }
    warn(messageOf(error));
    process.exitCode = exitCodeOf(error);
  }
}

/**
 * A mail server bounces a mail if its pipe exits with "usage". A mistyped flag in an aliases file should
 * only delay mail, so a piped `deliver` exits with "try later" instead.
 */
function usageExit(args: string[]): number {
  const isOption = (word = '-'): boolean => word.startsWith('-');
  const at = args.indexOf('deliver');
  const isPipe = at >= 0 && (at === 0 || isOption(args[0])) && isOption(args[at + 1]) && !isatty(0);
  return isPipe ? exit.tryLater : exit.usage;
}
