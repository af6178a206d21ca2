import { isatty } from 'node:tty';
import { verbatim } from '../../language/words.js';
import { requireOnEverything } from '../../tracker/permissions.js';
import { refused, Refused } from '../../tracker/refusals.js';
import { envelopeOf, type EnvelopeOptions } from '../deliver/envelope.js';
import { exitCodeOfResult, fileMail, type Filing, report } from '../deliver/filing.js';
import { refuseRoundupHome } from '../deliver/roundup-home.js';
import { exit, exitCodeOf, messageOf } from '../exit.js';
import { type Invocation, sendingAfter, withCaller } from '../session.js';
import { warn } from '../terminal.js';

interface DeliverOptions extends EnvelopeOptions {
  dryRun?: boolean;
  quiet?: boolean;
}

export async function deliver(
  invocation: Invocation,
  files: string[],
  options: DeliverOptions,
): Promise<void> {
  const { dryRun = false } = options;
  const session: typeof sendingAfter = dryRun ? withCaller : sendingAfter;
  await refuseRoundupHome(files, dryRun || isatty(0) ? 'usage' : 'unavailable');
  const run = (): Promise<number> =>
    session(
      invocation,
      async (caller) => {
        const [{ tracker }, { json }] = [caller, invocation];
        requireOnEverything(caller, 'Edit');
        const via = files.length > 0 ? 'file' : 'pipe';
        const filing: Filing = {
          tracker,
          json,
          dryRun,
          envelope: { via, ...(await envelopeOf(tracker, options)) },
        };
        return via === 'pipe'
          ? deliverPiped(filing)
          : (await import('../deliver/files.js')).deliverFiles(filing, files);
      },
      { isAwaited: files.length === 0, isQuiet: options.quiet },
    );
  const isForMailServer = files.length === 0 && !dryRun && !isatty(0);
  process.exitCode = await (isForMailServer ? delayingOnFault(invocation, run) : run());
}

async function deliverPiped(filing: Filing): Promise<number> {
  const result = await fileMail(filing, { name: 'standard input', open: () => process.stdin });
  if (result instanceof Refused && result.refusal.reason !== 'bad-value') throw result;
  report(filing, result);
  return exitCodeOfResult(result);
}

/**
 * Postfix bounces a mail if its pipe exits with 64, 70 or Node's own 1, and Exim on 78 as well. Both keep the
 * mail on 75. So every fault of ours, even a crash, exits with 75.
 */
async function delayingOnFault({ as }: Invocation, run: () => Promise<number>): Promise<number> {
  process.exitCode = exit.tryLater;
  process.on('uncaughtException', (error) => {
    warn(String(error));
    process.exit(exit.tryLater);
  });
  try {
    return await run();
  } catch (error) {
    // Only a person passes --as, never a mail server, so "not permitted" can be reported as it is.
    if (as !== undefined && exitCodeOf(error) === exit.notPermitted) throw error;
    throw refused('unavailable', verbatim(messageOf(error)));
  }
}
